// A policy as a file, in format 1, which docs/multistage.md describes. Every later release must read it.
//
// Cuts are stored in the model's own sense and by the names of its columns, so they can be used without stodec.
import { concatenated } from "../../model/algebra.js";
import { StodecError } from "../../model/errors.js";
import { type Model, signOf } from "../../model/model.js";
import { relaxed } from "../../model/rewriting/relax.js";
import { graphObstacles, stageGraph } from "../../model/stages/graph.js";
import { differenceFrom, type Fingerprint, fingerprintOf } from "./fingerprint.js";
import type { PolicyCuts } from "./tasks.js";

const FORMAT = 1;
const KIND = "stodec policy";

interface SavedFuture {
  /** From 1. */
  readonly stage: number;
  readonly after: string;
  readonly states: readonly string[];
  /** What the rest of the objective cannot beat, if anything is known. */
  readonly limit: number | null;
  /** Each is a constant and then a slope for each state. The rest of the objective is no better than any of them. */
  readonly cuts: readonly number[][];
  /** Likewise, and none may be above 0. */
  readonly feasibilityCuts: readonly number[][];
}

interface SavedPolicy {
  readonly format: number;
  readonly kind: string;
  readonly model: string;
  readonly relax: boolean;
  readonly fingerprint: Fingerprint;
  readonly futures: readonly SavedFuture[];
}

export async function policyText(model: Model, { cuts, floors }: PolicyCuts, relax: boolean): Promise<string> {
  const { futures, programs } = stageGraph(model);
  const sign = signOf(model);
  const saved = futures.flatMap(({ stage, after, successors }, f): SavedFuture[] => {
    if (stage < 0 || successors.length === 0) return [];
    const states = programs[stage].passed.map((j) => model.columns[j].name);
    const size = states.length;
    const all = Array.from({ length: cuts[f].length / (size + 2) }, (_, k) => cuts[f].subarray(k * (size + 2)));
    const rows = (weight: number, factor: number) =>
      all
        .filter((cut) => cut[size + 1] === weight)
        .map((cut) => [cut[size], ...cut.subarray(0, size)].map((value) => factor * value));
    const limit = Number.isFinite(floors[f]) ? sign * floors[f] : null;
    return [{ stage: stage + 1, after, states, limit, cuts: rows(1, sign), feasibilityCuts: rows(0, 1) }];
  });
  const head = { format: FORMAT, kind: KIND, model: model.name, relax, fingerprint: await fingerprintOf(model) };
  const lines = saved.map((future) => JSON.stringify(future)).join(",\n");
  return `${JSON.stringify(head).slice(0, -1)},"futures":[\n${lines}\n]}\n`;
}

function parsed(text: string, refuse: (why: string) => never): SavedPolicy {
  let saved: SavedPolicy | null = null;
  try {
    saved = JSON.parse(text);
  } catch {
    refuse("this is not a policy, or it is cut short: it is not valid JSON");
  }
  if (saved?.kind !== KIND) return refuse("this is not a policy");
  if (saved.format > FORMAT) refuse(`this policy has format ${saved.format}, from a later version of stodec`);
  const { stages } = saved.fingerprint ?? {};
  const isWhole = [stages, saved.futures].every((list) => Array.isArray(list) && list.every(Boolean));
  return saved.format === FORMAT && isWhole ? saved : refuse("this policy is damaged");
}

/** The cuts, and the model that they are for: the one given, or its relaxation. */
export async function readPolicy(
  given: Model,
  text: string,
  file: string,
): Promise<{ model: Model; cuts: PolicyCuts }> {
  const refuse = (why: string): never => {
    throw new StodecError(`${why}. Make one for this model with solve --policy.`, { file });
  };
  const saved = parsed(text, refuse);
  const model = saved.relax === true ? relaxed(given) : given;
  const difference = (await differenceFrom(saved.fingerprint, model)) ?? graphObstacles(model)[0]?.text;
  if (difference) refuse(`this policy is for another model, "${saved.model}": ${difference}`);

  const { futures, programs } = stageGraph(model);
  const sign = signOf(model);
  const byPlace = new Map(saved.futures.map((future) => [`${future.stage} ${future.after}`, future]));
  const read = futures.map(({ stage, after, successors }) => {
    if (stage < 0 || successors.length === 0) return { floor: 0, cuts: new Float64Array(0), causes: [] };
    const damaged = () => refuse(`this policy is damaged in its cuts for stage ${stage + 1}`);
    const { states, limit, cuts, feasibilityCuts } = byPlace.get(`${stage + 1} ${after}`) ?? damaged();
    if (![states, cuts, feasibilityCuts].every(Array.isArray) || !(limit === null || Number.isFinite(limit))) damaged();
    const order = programs[stage].passed.map((j) => states.indexOf(model.columns[j].name));
    if (order.includes(-1) || order.length !== states.length) damaged();
    const own = (weight: number, factor: number) => (cut: number[]) =>
      Array.isArray(cut) && cut.length === order.length + 1 && cut.every(Number.isFinite)
        ? Float64Array.from([...order.map((k) => factor * cut[k + 1]), factor * cut[0], weight])
        : damaged();
    const cause = `At stage ${stage + 1} ("${model.stages[stage].name}") no decision keeps every later outcome feasible.`;
    return {
      floor: limit === null ? -Infinity : sign * limit,
      cuts: concatenated([...feasibilityCuts.map(own(0, 1)), ...cuts.map(own(1, sign))]),
      causes: feasibilityCuts.map(() => cause),
    };
  });
  return {
    model,
    cuts: {
      floors: read.map(({ floor }) => floor),
      cuts: read.map(({ cuts }) => cuts),
      causes: read.map(({ causes }) => causes),
    },
  };
}
