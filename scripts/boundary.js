// Writes the TypeScript side of the WASM boundary from the core's source: the signatures that assembly/index.ts
// exports, and the numbers of assembly/status.ts. The compiler's own bindings would take seconds, and know no enum.
import fs from "node:fs";

const entry = new URL("../assembly/index.ts", import.meta.url);
const target = new URL("../src/engines/wasm/exports.generated.ts", import.meta.url);

const read = (file) => fs.readFileSync(file, "utf8").replace(/\/\/.*|\/\*[\s\S]*?\*\//g, "");

const FUNCTION = /^export function (\w+)\(([^)]*)\): ([^{]+?) \{/;
const PASSED_ON = /^export (?:\*|\{([^}]*)\}) from "(.+)";/;
const PLAIN = { void: "void", bool: "boolean", i32: "number", u32: "number", f32: "number", f64: "number" };

function typeOf(name) {
  if (name in PLAIN) return PLAIN[name];
  if (name === "Status") return "number";
  if (/^(usize$|[A-Z])/.test(name)) return "Address";
  throw new Error(`The type "${name}" cannot cross the WASM boundary.`);
}

function signature([, name, parameters, result]) {
  const typed = [...parameters.matchAll(/(\w+): ([^,\r\n]+)/g)].map(([, each, type]) => `${each}: ${typeOf(type)}`);
  // WASM returns a bool as 0 or 1.
  return `${name}(${typed.join(", ")}): ${result === "bool" ? "0 | 1" : typeOf(result)};`;
}

/** Of the functions that a file exports or passes on; with `names`, of those alone. */
function signaturesOf(file, names) {
  const statements = read(file).split(/^(?=export )/m);
  return statements.flatMap((text) => {
    const [own, passed] = [FUNCTION.exec(text), PASSED_ON.exec(text)];
    if (names) return own && names.includes(own[1]) ? [signature(own)] : [];
    if (own) return [signature(own)];
    if (passed) return signaturesOf(new URL(`${passed[2]}.ts`, file), passed[1]?.match(/\w+/g));
    if (text.startsWith("export ")) throw new Error(`${file}: only functions cross the WASM boundary.`);
    return [];
  });
}

const statuses = [...read(new URL("status.ts", entry)).matchAll(/(\w)(\w*) = (\d+)/g)].map(
  ([, initial, rest, number]) => ({ name: initial.toLowerCase() + rest, number }),
);

const text = `// Written by scripts/boundary.js from assembly/index.ts and assembly/status.ts. Edit those.

/** Of an object or an array in the instance's memory. */
export type Address = number;

export const WasmStatus = { ${statuses.map(({ name, number }) => `${name}: ${number}`).join(", ")} } as const;
export type WasmVerdict = keyof typeof WasmStatus;

const VERDICTS: Record<number, WasmVerdict> = { ${statuses.map(({ name, number }) => `${number}: "${name}"`).join(", ")} };
export const verdictOf = (status: number): WasmVerdict => VERDICTS[status];

export interface WasmExports {
  readonly memory: WebAssembly.Memory;
  ${signaturesOf(entry).join("\n  ")}
}
`;

// A file that keeps its time causes no rebuild.
if (!fs.existsSync(target) || fs.readFileSync(target, "utf8") !== text) fs.writeFileSync(target, text);
