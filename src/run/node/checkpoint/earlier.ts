// What other builds left in a checkpoint. Only their replications are used: everything else is quick to do again, and
// its meaning is tied to the build.
//
// A stored replication stands for the replication with the same stream of random numbers, so no stream counts twice.
// Where it is not known which streams the stored ones drew, those still to do take streams that none of them can have.
import type { Draw, Task } from "../../../job/tasks.js";
import { isSample, type ReplicationTask } from "../../../methods/sample/task.js";
import type { Model } from "../../../model/model.js";
import { relaxed } from "../../../model/rewriting/relax.js";
import { modelDigest } from "../model-digest.js";
import { digest, pack } from "../packing.js";
import type { Fingerprint } from "./entry.js";
import { doubtAbout } from "./trust.js";
import { type Drawn, firstRound, releasedKey, type Stored, wasPossible } from "./unnamed.js";

export interface Run {
  readonly fingerprint: Fingerprint;
  /** As the user gave it. */
  readonly model: Model;
  /** Its replications, by any build. */
  readonly stored: readonly Stored[];
  /** Gathers why work was not reused. */
  readonly doubts: Set<string>;
}

/** Finished replications lie among the first ones, less at most about this many that were under way. */
const UNDER_WAY = 64;

/** A sample that is solved under cuts from elsewhere is a step in mending one decision, and serves no other. */
export function isReplication(task: Task): task is Drawn {
  const { draw, start } = task as Partial<ReplicationTask>;
  return Boolean(draw) && start !== undefined && !start?.feasibilityCuts.length;
}

const sorted = (fields: object = {}) =>
  Object.entries(fields)
    .filter(([, value]) => value != null && value !== false)
    .sort(([a], [b]) => (a < b ? -1 : 1));

/** A field that is not listed here may change what is solved, so it sets its replication apart wherever it is set. */
const USUAL_FIELDS = ["kind", "draw", "view", "samples", "guardsSupport", "start", "engine", "tolerance", "optimality"];
const furtherFields = (task: Drawn) => sorted(task).filter(([name]) => !USUAL_FIELDS.includes(name));
const isPlain = (task: Drawn) => wasPossible(task) && furtherFields(task).length === 0;

const redrawn = (task: Drawn, change: Partial<Draw>): Drawn => ({ ...task, draw: { ...task.draw, ...change } });

/** The replications that other builds stored for one model. */
export class EarlierWork {
  private readonly modelHash: string;
  private readonly named = new Map<string, Stored[]>();
  private readonly unnamed = new Map<string, Stored>();
  /** For each kind of replication, the stored ones whose streams are not known. */
  private readonly pools = new Map<string, Stored[]>();

  constructor(
    private readonly model: Model,
    private readonly run: Run,
  ) {
    this.modelHash = modelDigest(model, run.fingerprint.command);
    for (const entry of run.stored) {
      const { replication, edition, key } = entry;
      if (replication) this.named.set(replication, [...(this.named.get(replication) ?? []), entry]);
      else if (!edition) this.unnamed.set(key, entry);
    }
  }

  /** Stored entries hold this name, so it must never change. It leaves out what only steers the solving. */
  nameOf(task: Drawn): string {
    const isGuarded = !isSample(task) || task.guardsSupport;
    const engine = task.start ? "core" : "highs";
    const sample = [this.modelHash, sorted(task.view), sorted(task.draw)];
    return digest(pack([...sample, task.kind, engine, isGuarded, ...furtherFields(task)]));
  }

  /** The task to run if nothing is stored for `task`. */
  substitute(task: Drawn): Drawn {
    return this.poolFor(task).length > 0 ? redrawn(task, { purpose: `${task.draw.purpose}, resumed` }) : task;
  }

  /** `isPooled` if the entry may be of another stream than the task's. */
  find(task: Drawn): { entry: Stored; isPooled: boolean } | undefined {
    const pooled = this.poolFor(task)[task.draw.index];
    if (pooled) return { entry: pooled, isPooled: true };
    const own = this.substitute(task);
    // With a gap to reach, the size of a round's samples is the build's own choice.
    const hasSize = ({ outline }: Stored) =>
      !isSample(own) || this.run.fingerprint.settings.gap != null || outline.samples === own.samples;
    const entry = [...(this.named.get(this.nameOf(own)) ?? []), this.byKey(own)].find(
      (each) => each && each.fingerprint.build !== this.run.fingerprint.build && hasSize(each) && this.trusts(each),
    );
    return entry && { entry, isPooled: false };
  }

  private trusts({ edition = 0, outline }: Stored): boolean {
    const doubt = doubtAbout(this.model, edition, outline);
    if (doubt) this.run.doubts.add(doubt);
    return !doubt;
  }

  /** A model that this build derives from the user's may have other columns or units. */
  private isUsersModel(): boolean {
    const { command, settings } = this.run.fingerprint;
    return this.modelHash === modelDigest(settings.relax ? relaxed(this.run.model) : this.run.model, command);
  }

  private byKey(task: Drawn): Stored | undefined {
    const [any] = this.unnamed.values();
    return any && isPlain(task) ? this.unnamed.get(releasedKey(any.fingerprint, this.modelHash, task)) : undefined;
  }

  private poolFor(task: Drawn): Stored[] {
    if (this.unnamed.size === 0 || !isPlain(task)) return [];
    const kind = `${this.nameOf(redrawn(task, { index: 0 }))} ${isSample(task) && task.samples}`;
    const pool = this.pools.get(kind) ?? this.gather(task);
    this.pools.set(kind, pool);
    return pool;
  }

  /** None if any stream is known to be taken, and none unless all are sound: the sound ones alone are no fair sample. */
  private gather(task: Drawn): Stored[] {
    const all = [...this.unnamed.values()];
    if (!all.every((entry) => this.trusts(entry)) || !this.isUsersModel()) return [];
    const pool = firstRound(all, this.model, task);
    for (let index = 0; index < pool.length + UNDER_WAY; index++) {
      const sibling = redrawn(task, { index });
      const taken = this.named.get(this.nameOf(sibling)) ?? [];
      if (this.byKey(sibling) || taken.some(({ outline }) => !isSample(task) || outline.samples === task.samples)) {
        return [];
      }
    }
    return pool;
  }
}
