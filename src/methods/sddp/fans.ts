// How each state spreads over time under a policy. One state is a column in each stage, under a name of its own there.
import { GRACE, type Job } from "../../job/job.js";
import type { StateFan } from "../../job/result.js";
import type { Model } from "../../model/model.js";
import { stagePrograms } from "../../model/stages/programs.js";
import type { Path, PolicyCuts, Sample, SimulationTask } from "./tasks.js";

const LEVELS = [0.05, 0.25, 0.5, 0.75, 0.95];
const TASKS = { count: 4, paths: 50 };
const MOST_STATES = 24;

function commonStart(names: readonly string[]): string {
  let length = 0;
  while (length < names[0].length && names.every((name) => name[length] === names[0][length])) length++;
  return names[0].slice(0, length).replace(/[\s_@.,([-]+\d*$/, "");
}

/** Columns are matched by place where every stage passes on equally many, and otherwise by name less its last number. */
export function stateSeries(model: Model): { name: string; columns: number[] }[] {
  const own = stagePrograms(model)
    .map(({ passed }, t) => passed.filter((j) => model.columns[j].stage === t))
    .filter((states) => states.length > 0);
  const isEven = own.every(({ length }) => length === own[0].length);
  const groups = new Map<string, number[]>();
  for (const states of own) {
    for (const [place, j] of states.entries()) {
      let key = isEven ? String(place) : model.columns[j].name.replace(/\d+(\D*)$/, "$1");
      if (groups.get(key)?.some((other) => model.columns[other].stage === model.columns[j].stage)) key += ` ${place}`;
      groups.set(key, [...(groups.get(key) ?? []), j]);
    }
  }
  const series = [...groups.values()].slice(0, MOST_STATES).map((columns) => {
    const names = columns.map((j) => model.columns[j].name);
    return { name: commonStart(names) || names[0], columns };
  });
  const isShared = (name: string) => series.filter((each) => each.name === name).length > 1;
  return series.map(({ name, columns }) => ({ name: isShared(name) ? model.columns[columns[0]].name : name, columns }));
}

/** The first stage's columns and the states of the fans, ascending. */
export function keptColumns(model: Model): Int32Array {
  const first = [...model.columns.keys()].filter((j) => model.columns[j].stage === 0);
  return Int32Array.from(new Set([...first, ...stateSeries(model).flatMap(({ columns }) => columns)])).sort();
}

/** `kept` are the columns whose values the paths hold. */
export function fansOf(model: Model, kept: Int32Array, paths: readonly Path[]): StateFan[] {
  const fans = stateSeries(model).map(({ name, columns }) => ({
    name,
    stages: columns.flatMap((j) => {
      const at = kept.indexOf(j);
      const values = Float64Array.from(paths, (path) => path.values[at])
        .filter(Number.isFinite)
        .sort();
      const quantiles = LEVELS.map((level) => values[Math.round(level * (values.length - 1))] + 0);
      return values.length > 0 ? [{ stage: model.columns[j].stage + 1, column: model.columns[j].name, quantiles }] : [];
    }),
  }));
  return fans.filter(({ stages }) => stages.length > 0);
}

/** The fans, and the fresh paths that they were drawn from. */
export async function stateFans(job: Job, policy: PolicyCuts, sample: Sample) {
  const columns = keptColumns(job.model);
  const count = job.stopped() ? TASKS.paths / 5 : TASKS.paths;
  const tasks = Array.from({ length: TASKS.count }, (_, index): SimulationTask => {
    const paths = { seed: sample.seed, sampling: sample.sampling, purpose: "sddp fans", index };
    return { kind: "sddpSimulation", policy, sample, paths, count, columns };
  });
  const results = await job.runner.run(tasks, { until: () => job.stopped(GRACE) !== null, onDone() {} });
  const paths = results.flatMap((result) => result.paths);
  return { states: fansOf(job.model, columns, paths), paths };
}
