// Whole problems with a planted first stage, written as LP files whose names and order give no hint of it.
import { uniformInt } from "pure-rand/distribution/uniformInt";
import { xoroshiro128plus } from "pure-rand/generator/xoroshiro128plus";

/**
 * Every problem is feasible and bounded: its rows hold at a planted point, and its columns have bounds.
 * `copies` is "none", "star" or "chain". `spanning` rows have columns of every block. With `hasPrivate`, a first-stage
 * column is in a first-stage row alone.
 */
export function planted({
  seed,
  blocks = 6,
  copies = "none",
  spanning = 0,
  sense = "min",
  integers = false,
  hasPrivate = false,
}) {
  const generator = xoroshiro128plus(seed);
  const between = (low, high) => uniformInt(generator, low, high);
  const pick = (items) => items[between(0, items.length - 1)];
  const shuffled = (items) =>
    items
      .map((item) => [between(0, 2 ** 30), item])
      .sort((a, b) => a[0] - b[0])
      .map(([, item]) => item);
  const [columns, rows] = [[], []];
  const column = (at = between(1, 5), integer = false) => {
    const made = { at, integer, cost: between(-9, 9), lower: at - between(0, 4), upper: at + between(1, 6) };
    columns.push(made);
    return made;
  };
  const row = (members, kind = pick(["<=", ">=", "<=", ">=", "="])) => {
    const terms = [...new Set(members)].map((member) => [member, pick([-3, -2, -1, 1, 2, 3]) + between(1, 9) / 16]);
    const room = { "<=": 1, ">=": -1, "=": 0 }[kind] * between(1, 4);
    rows.push({ terms, kind, rhs: terms.reduce((sum, [{ at }, value]) => sum + at * value, room) });
  };
  const times = (count, make) => Array.from({ length: count }, (_, k) => make(k));

  const linking = times(between(2, 4), (k) => column(undefined, integers && k === 0));
  const own = hasPrivate ? [column()] : [];
  row([...linking, ...own], "<=");
  const sets = [...linking, ...own].map((each) => [each]);
  const members = times(blocks, () => {
    const first = linking.map((original, k) => {
      if (copies === "none") return original;
      const copy = column(original.at, original.integer);
      const other = copies === "star" ? original : sets[k].at(-1);
      const size = pick([1, -1, 2]);
      rows.push({
        terms: [
          [copy, size],
          [other, -size],
        ],
        kind: "=",
        rhs: 0,
      });
      sets[k].push(copy);
      return copy;
    });
    const later = times(between(8, 16), (k) => column(undefined, integers && k === 0));
    // A ring keeps the block in one piece.
    for (const [k, each] of later.entries())
      row([each, later[(k + 1) % later.length], ...(between(0, 2) ? [] : [pick(later)])], pick(["<=", ">="]));
    for (const each of first)
      for (let k = between(1, 2); k > 0; k--) row([each, pick(later), pick(later)], pick(["<=", ">="]));
    row([pick(first), later[1], later[3], later[5]]);
    return later;
  });
  for (let k = 0; k < spanning; k++)
    row([pick(linking), ...members.flatMap((later) => times(between(1, 2), () => pick(later)))]);

  const problem = { sense, columns: shuffled(columns), rows: shuffled(rows) };
  for (const [j, each] of problem.columns.entries()) each.name = `x${j}`;
  for (const [i, each] of problem.rows.entries()) each.name = `c${i}`;
  return { ...problem, firstStage: sets.map((set) => set.map(({ name }) => name)), text: lpText(problem) };
}

function lpText({ sense, columns, rows }) {
  const sum = (terms) => terms.map(([{ name }, value]) => `${value < 0 ? "" : "+"}${value} ${name}`).join(" ");
  const integers = columns.filter(({ integer }) => integer).map(({ name }) => ` ${name}`);
  return [
    sense,
    ` obj: ${sum(columns.map((column) => [column, column.cost]))}`,
    "st",
    ...rows.map(({ name, terms, kind, rhs }) => ` ${name}: ${sum(terms)} ${kind} ${rhs}`),
    "bounds",
    ...columns.map(({ name, lower, upper }) => ` ${lower} <= ${name} <= ${upper}`),
    ...(integers.length > 0 ? ["general", ...integers] : []),
    "end\n",
  ].join("\n");
}
