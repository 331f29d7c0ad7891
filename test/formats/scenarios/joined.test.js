// Folders in which anything may differ between files, against HiGHS on the files side by side.
import fc from "fast-check";
import loadHighs from "highs";
import { expect, it } from "vitest";
import { convert, readModel, solve } from "../../../src/index.js";
import { scratchFolder } from "../../support/scratch.js";
import { nonants, save } from "./support.js";

const highs = await loadHighs({ print() {}, printErr() {} });
const COLUMNS = ["a", "b", "c", "d", "e", "f"];
const small = (min, max) => fc.integer({ min, max });
const some = (item, length) => fc.array(item, { minLength: length, maxLength: length });

// The origin is feasible and every column is bounded, so there is always an optimum.
const column = fc.record({ cost: small(-5, 3), lower: small(-2, 0), upper: small(1, 6) });
const row = fc.record({
  terms: some(fc.oneof(fc.constant(0), fc.constant(0), small(-2, 3)), COLUMNS.length),
  kind: fc.constantFrom("<=", "<=", "<=", ">=", "=", "range", "absent"),
  room: small(0, 6),
});
const program = fc.record({ columns: some(column, COLUMNS.length), rows: some(row, 4), constant: small(0, 2) });
const scenario = fc.record({
  own: program,
  keeps: some(fc.oneof(fc.constant(true), fc.boolean()), COLUMNS.length + 4),
  lacksF: fc.boolean(),
  weight: small(1, 4),
  branch: small(0, 1),
});

const sum = (terms) => terms.map(([value, name]) => `${value < 0 ? "-" : "+"} ${Math.abs(value)} ${name}`).join(" ");

/** The lines of one scenario. HiGHS gets a range as two rows. */
function linesOf(base, { own, keeps, lacksF }, nameOf, suffix) {
  const count = COLUMNS.length - (lacksF ? 1 : 0);
  const columns = base.columns.map((one, j) => (keeps[j] ? one : own.columns[j])).slice(0, count);
  const rows = base.rows.flatMap((one, i) => {
    const { terms, kind, room } = keeps[COLUMNS.length + i] ? one : own.rows[i];
    const left = sum(terms.slice(0, count).flatMap((value, j) => (value ? [[value, nameOf(j)]] : [])));
    if (kind === "absent" || left === "") return [];
    if (kind !== "range") return `r${i}${suffix}: ${left} ${kind} ${{ "<=": room, ">=": -room, "=": 0 }[kind]}`;
    return suffix
      ? [`l${i}${suffix}: ${left} >= -1`, `u${i}${suffix}: ${left} <= ${room}`]
      : `r${i}: -1 <= ${left} <= ${room}`;
  });
  return { columns: columns.map((one, j) => ({ ...one, name: nameOf(j) })), rows };
}

it("reaches the optimum of the joined files, also through SMPS", async () => {
  const property = fc.asyncProperty(program, some(scenario, 4), fc.boolean(), async (base, scenarios, isDeep) => {
    const total = scenarios.reduce((all, { weight }) => all + weight, 0);
    const [files, costs, rows] = [{}, new Map(), []];
    let constant = 0;
    for (const [s, one] of scenarios.entries()) {
      const p = one.weight / total;
      const alone = linesOf(base, one, (j) => COLUMNS[j], "");
      const objective = `${sum(alone.columns.map(({ cost, name }) => [cost, name]))} + ${one.own.constant}`;
      const bounds = alone.columns.map(({ lower, name, upper }) => `${lower} <= ${name} <= ${upper}`);
      files[`s${s}.lp`] = ["min", `obj: ${objective}`, "st", ...alone.rows, "bounds", ...bounds, "end"].join("\n");
      files[`s${s}_nonants.json`] = nonants(p, {
        ROOT: ["a", "b"],
        ...(isDeep && { [`ROOT_${one.branch}`]: ["c", "d"] }),
      });

      const copy = linesOf(base, one, (j) => `x${j}_${j < 2 ? 0 : j < 4 && isDeep ? one.branch : s}`, `_${s}`);
      rows.push(...copy.rows);
      for (const { name, cost, lower, upper } of copy.columns) {
        costs.set(name, (costs.get(name) ?? 0) + p * cost);
        rows.push(`lo${name}_${s}: ${name} >= ${lower}`, `up${name}_${s}: ${name} <= ${upper}`);
      }
      constant += p * one.own.constant;
    }
    const objective = sum([...costs].map(([name, cost]) => [cost, name]));
    const free = [...costs.keys()].map((name) => `${name} free`);
    const joined = highs.solve(["min", `obj: ${objective}`, "st", ...rows, "bounds", ...free, "end"].join("\n"));
    expect(joined.Status).toBe("Optimal");

    const model = await readModel(save(scratchFolder(), files));
    const to = scratchFolder();
    await convert(model, { to });
    for (const one of [model, await readModel(to)]) {
      const result = await solve(one, { method: "exact", threads: 1 });
      expect(result.objective.mean).toBeCloseTo(joined.ObjectiveValue + constant, 5);
    }
  });
  await fc.assert(property, { seed: 1, numRuns: 30, endOnFailure: true });
});
