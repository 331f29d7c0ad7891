import { expect, it } from "vitest";
import { convert } from "../../../src/api/convert.js";
import { readSmps } from "../../../src/api/read.js";
import { log10Scenarios } from "../../../src/model/scenarios.js";
import { scratchFolder } from "../../support/scratch.js";
import { describeWithCorpus, readCorpusList } from "../../support/shared.js";
import { essence } from "./fixtures.js";
import { readListed, refusal } from "./support.js";

const CAUSES = {
  "pgp2-normal": /PGP2.st2:7: .*"DNODE2" has two distributions/,
  synth: /synth.sto:7: .*no bound type/,
  capacq: /capacq.tim:3: column "K1" .* Did you mean "k1"/,
  sslp3: /SSLP3.sto:3: .*SCENARIOS section has no SC line/,
  "dakota-cc": /dakota-cc.sto:2: CHANCE is not supported/,
  "dakota-icc": /dakota-icc.sto:2: ICC is not supported/,
};

describeWithCorpus("the public corpus", () => {
  it.each(readCorpusList("reference.json"))("reads $name as listed, and again after writing it", async (listed) => {
    const model = await readListed(listed);
    const count = (items, first) => items.filter(({ stage }) => (stage === 0) === first).length;
    const size = (first) => ({ rows: count(model.rows, first), columns: count(model.columns, first) });
    const integers = model.columns.filter(({ integer }) => integer);
    const scenarios = log10Scenarios(model);
    expect(listed).toMatchObject({
      stages: model.stages.length,
      sense: model.sense,
      firstStage: size(true),
      secondStage: size(false),
      randomElements: model.listedRandomEntries,
      integer: { first: count(integers, true), second: count(integers, false) },
      quadratic: model.quadratic.length > 0,
      log10Scenarios: scenarios === null ? null : expect.closeTo(scenarios, 3),
    });

    const to = scratchFolder();
    await convert(model, { to });
    const copy = await readSmps(to);
    const stages = model.stages.map(({ name }) => ({ name: name.replace(" ", "_") }));
    expect(essence(copy)).toEqual({ ...essence(model), stages });
    expect(copy.warnings).toEqual([]);
  });

  it.each(readCorpusList("refused.json"))("refuses $name for its true cause", async (listed) => {
    expect((await refusal(readListed(listed))).message).toMatch(CAUSES[listed.name]);
  });
});
