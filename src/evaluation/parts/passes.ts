// A pass solves every instance at one decision. Its batches are fixed by the sizes of the parts, and each instance
// starts from its own last basis, so the results are the same wherever and in whatever order the batches run.
import type { Run, RunResult } from "../../engines/wasm/parts.js";
import { clamp, total } from "../../model/algebra.js";
import type { Model } from "../../model/model.js";
import type { Instances } from "../../model/rewriting/blocks-instances.js";
import { partsOf } from "../../model/rewriting/blocks-parts.js";
import type { PassResult, PassTask } from "./pass-task.js";

/** A pass has about this many batches, within these limits on the summed size of a batch's instances. */
const BATCHES = 32;
const BATCH_SIZE = { least: 30_000, most: 2_000_000 };
/** The most numbers that the bases may take. Past that, the instances of a run share one basis. */
const MOST_BASIS_NUMBERS = 2 ** 26;

/** Instances `first ≤ s < first + count` of a part. */
export interface Stretch {
  readonly part: number;
  readonly first: number;
  readonly count: number;
}

export type Solved = Stretch & Omit<RunResult, "bases">;

export class Passes {
  /** By stretch. */
  bases: (Int32Array | null)[];
  private readonly stretches: Stretch[] = [];
  private readonly batchSize: number;
  private readonly sharesBases: boolean;

  constructor(
    private readonly model: Model,
    private readonly instances: readonly Instances[],
    private readonly run: (tasks: readonly PassTask[]) => Promise<PassResult[]>,
    private readonly withDuals = false,
  ) {
    const parts = partsOf(this.model);
    const work = total(parts.map(({ size }, p) => size * instances[p].count));
    this.batchSize = clamp(work / BATCHES, BATCH_SIZE.least, BATCH_SIZE.most);
    this.sharesBases = total(parts.map(({ rows }, p) => 2 * rows.length * instances[p].count)) > MOST_BASIS_NUMBERS;
    for (const [part, { count }] of instances.entries()) {
      const most = Math.ceil(count / Math.ceil((count * parts[part].size) / this.batchSize));
      for (let first = 0; first < count; first += most)
        this.stretches.push({ part, first, count: Math.min(most, count - first) });
    }
    this.bases = this.stretches.map(() => null);
  }

  /** In the order of parts and instances; `null` if the run was stopped. */
  async at(x: Float64Array): Promise<Solved[] | null> {
    if (this.bases.includes(null) && !(await this.seed(x))) return null;
    const results = await this.solve(x, this.stretches, this.bases, this.withDuals);
    if (!results) return null;
    return results.map(({ bases, ...result }, k) => {
      const stretch = this.stretches[k];
      this.bases[k] = bases;
      return { ...stretch, ...result };
    });
  }

  /** Of all instances of one shape, only the first is solved from scratch. The others start from its basis. */
  private async seed(x: Float64Array): Promise<boolean> {
    const parts = partsOf(this.model);
    const shapeOf = (p: number) => `${parts[p].rows.length} ${parts[p].columns.length} ${parts[p].reach}`;
    const shapes = new Map<string, { part: number; instances: number }>();
    for (const { part, count } of this.stretches) {
      const shape = shapes.get(shapeOf(part)) ?? { part, instances: 0 };
      shape.instances += count;
      shapes.set(shapeOf(part), shape);
    }
    const firsts = [...shapes.values()].flatMap(({ part, instances }) =>
      instances > 1 ? [{ part, first: 0, count: 1 }] : [],
    );
    const results = await this.solve(x, firsts, [], false);
    if (!results) return false;
    const seeds = new Map(firsts.map(({ part }, k) => [shapeOf(part), results[k].bases]));
    this.bases = this.stretches.map(({ part }) => seeds.get(shapeOf(part)) ?? null);
    return true;
  }

  private async solve(x: Float64Array, stretches: readonly Stretch[], bases: Run["bases"][], withDuals: boolean) {
    const parts = partsOf(this.model);
    const tasks: (PassTask & { runs: Run[] })[] = [];
    let room = 0;
    for (const [k, { part, first, count }] of stretches.entries()) {
      const { entries, size } = parts[part];
      if (room < (size * count) / 2) {
        tasks.push({ kind: "pass", x, runs: [], withDuals, sharesBases: this.sharesBases });
        room = this.batchSize;
      }
      room -= size * count;
      const values = this.instances[part].values.slice(first * entries.length, (first + count) * entries.length);
      tasks[tasks.length - 1].runs.push({ part, count, values, bases: bases[k] ?? null });
    }
    const runs = (await this.run(tasks)).flatMap((result) => result.runs);
    return runs.length === stretches.length ? runs : null;
  }
}
