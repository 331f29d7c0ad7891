// Files as editors and operating systems save them.
import { gzipSync } from "node:zlib";
import { expect, it } from "vitest";
import { essence, FIXTURES, fixtureText } from "./fixtures.js";
import { readTexts } from "./support.js";

const mapTexts = (texts, change) => Object.fromEntries(Object.entries(texts).map(([key, text]) => [key, change(text)]));
const KEYWORDS =
  /^(?:[A-Z]{3,}(?= |$)| [A-Z]{1,2}(?= +\S))|\b(?:DISCRETE|UNIFORM|NORMAL|CONSTANT|LINTR|ADD|MULTIPLY|MAX|(?:IM|EX)PLICIT|ROOT)\b|'\w+'/gm;

const ENCODINGS = {
  "a byte-order mark": (text) => `\uFEFF${text}`,
  "UTF-16": (text) => Buffer.from(`\uFEFF${text}`, "utf16le"),
  "big-endian UTF-16": (text) => Buffer.from(`\uFEFF${text}`, "utf16le").swap16(),
  "UTF-16 without a mark": (text) => Buffer.from(text, "utf16le"),
  gzip: (text) => gzipSync(text),
  CRLF: (text) => text.replaceAll("\n", "\r\n"),
  CR: (text) => text.replaceAll("\n", "\r"),
  "Ctrl-Z and no final newline": (text) => `${text.trimEnd()}\x1a`,
  "blank lines and trailing blanks": (text) => `\n${text.replaceAll("\n", "  \n\n \t\n")}`,
};
const LAYOUTS = {
  tabs: (text) => text.replace(/ +/g, "\t"),
  "no indentation": (text) => text.replace(/^ +/gm, ""),
  "indented headers": (text) => text.replace(/^(?!\*)/gm, "  "),
};

async function expectSame(name, change) {
  const texts = fixtureText(name);
  const [clean, changed] = [await readTexts(texts), await readTexts(mapTexts(texts, change))];
  expect(essence(changed)).toEqual(essence(clean));
  expect(changed.warnings).toHaveLength(clean.warnings.length);
}

it.each(Object.entries(ENCODINGS))("reads the same model with %s", async (_, change) => {
  for (const name of FIXTURES) await expectSame(name, change);
});

it.each(Object.entries(LAYOUTS))("reads the same free-format model with %s", async (_, change) => {
  for (const name of ["plant", "pysp", "tree"]) await expectSame(name, change);
});

it("reads keywords in lower case", async () => {
  for (const name of ["plant", "spaced"])
    await expectSame(name, (text) => text.replace(KEYWORDS, (word) => word.toLowerCase()));
});

it("matches a name across files in different encodings, and says which it guessed", async () => {
  const texts = mapTexts(fixtureText("plant"), (text) => text.replaceAll("STOCK", "CAFÉ_€"));
  const model = await readTexts({ ...texts, cor: Buffer.from(texts.cor.replaceAll("€", "\x80"), "latin1") });
  expect(model.columns[1].name).toBe("CAFÉ_€");
  expect(model.warnings).toEqual([expect.stringMatching(/m\.cor: .*Windows-1252/)]);
});
