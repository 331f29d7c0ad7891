// A folder of finished tasks, one file each, named by a hash of the run's fingerprint, the task's model and the task.
//
// Each entry carries the fingerprint, so the folder has no index that could be lost or fall out of step, and a result of
// this build is only ever used for the very task that gave it. For those of other builds, see checkpoint-earlier.ts.
import { readFile, rm, stat } from "node:fs/promises";
import type { ReplicationResult } from "../../../evaluation/method-result.js";
import { disk, writeWhole } from "../../../formats/text/index.js";
import type { Task } from "../../../job/tasks.js";
import { StodecError } from "../../../model/errors.js";
import type { Model } from "../../../model/model.js";
import type { TaskResult } from "../../executor.js";
import type { Store, Subject } from "../../runner.js";
import { modelDigest } from "../model-digest.js";
import { digest, pack } from "../packing.js";
import { EarlierWork, isReplication } from "./earlier.js";
import { entryText, type Fingerprint, FORMAT, type Header, parseEntry } from "./entry.js";
import { differences, fingerprintOf } from "./owner.js";
import { EDITION, outlineOf } from "./trust.js";
import type { Stored } from "./unnamed.js";

const ENTRY = /^[0-9a-f]{64}\.task$/;
/** What `writeWhole` leaves when it is killed, and the age after which no process is still writing it. */
const UNFINISHED = /^\.stodec-.*\.tmp$/;
const ABANDONED_MS = 600_000;

const OTHER_DATA = "The model's data have changed, or that build read its files differently.";

const counted = (count: number): string => `${count.toLocaleString("en-US")} ${count === 1 ? "entry" : "entries"}`;

export class Checkpoint {
  /** Tasks that were not run again. */
  reused = 0;
  private readonly damaged = new Set<string>();
  private writeFailure?: string;
  private readonly stored: Stored[] = [];
  private readonly otherBuilds = new Set<string>();
  /** The keys of their entries that were used, and why others were not. */
  private readonly adopted = new Set<string>();
  private readonly doubts = new Set<string>();
  private hasNewSamples = false;

  private constructor(
    private readonly folder: string,
    private readonly fingerprint: Fingerprint,
    private readonly given: Model,
    private readonly names: Set<string>,
    private readonly notify: (text: string) => void,
  ) {}

  /** Refuses a folder that holds another run's work before anything in it is changed. */
  static async open(folder: string, subject: Subject, asked: object, notify: (text: string) => void) {
    const models = subject.models();
    const fingerprint = fingerprintOf(subject, models);
    await disk.makeFolder(folder);
    const names = await disk.listFolder(folder);
    const entries = new Set(names.filter((name) => ENTRY.test(name)).sort());
    const checkpoint = new Checkpoint(folder, fingerprint, models[0], entries, notify);
    await checkpoint.survey(asked);
    await disk.checkWritable(disk.paths.join(folder, "new.task")).catch((error) => {
      throw error instanceof StodecError
        ? new StodecError(error.message.replace(disk.paths.join(folder, "new.task"), folder))
        : error;
    });
    for (const name of names.filter((name) => UNFINISHED.test(name))) {
      const path = disk.paths.join(folder, name);
      const removeIfOld = async () => Date.now() - (await stat(path)).mtimeMs > ABANDONED_MS && rm(path);
      await removeIfOld().catch(() => {});
    }
    if (entries.size > 0) notify(`Resuming from ${folder}, which has ${counted(entries.size)}.`);
    if (checkpoint.doubts.has(OTHER_DATA))
      notify(`Work that another build of stodec left there is done again. ${OTHER_DATA}`);
    return checkpoint;
  }

  private async read(name: string) {
    const entry = parseEntry(await readFile(disk.paths.join(this.folder, name), "utf8").catch(() => ""));
    if (entry && (entry.format > FORMAT || name === `${entry.key}.task`)) return entry;
    this.damaged.add(name);
    return undefined;
  }

  /**
   * Two runs that began together in an empty folder have both written there, and either may resume. Once this build has
   * written there, its own entries say whose the folder is.
   */
  private async survey(asked: object): Promise<void> {
    const now = this.fingerprint;
    const verdicts = { own: [] as string[][], others: [] as string[][] };
    for (const name of this.names) {
      const entry = await this.read(name);
      if (!entry) continue;
      const { result, ...header } = entry;
      const found = differences(header, now, asked);
      const isOwn = header.fingerprint?.build === now.build;
      verdicts[isOwn ? "own" : "others"].push(found);
      if (found.length > 0) continue;
      if (!isOwn) this.otherBuilds.add(header.fingerprint.build);
      if (header.fingerprint.model !== now.model) this.doubts.add(OTHER_DATA);
      else if (header.replication || (!header.edition && "bound" in (result as object))) {
        this.stored.push({ ...header, outline: outlineOf(result as ReplicationResult) });
      }
    }
    const deciding = verdicts.own.length > 0 ? verdicts.own : verdicts.others;
    if (deciding.length === 0 || deciding.some((found) => found.length === 0)) return;
    throw new StodecError(
      `this checkpoint belongs to another run: ${deciding[0].join("; ")}. Repeat that run, or give --checkpoint another folder.`,
      { file: this.folder },
    );
  }

  /** `toRun` gives the task to run for one that was not found. */
  storeFor(model: Model): Store & { toRun(task: Task): Task } {
    const { fingerprint, stored, doubts } = this;
    const run = `${digest(JSON.stringify(fingerprint))} ${modelDigest(model, fingerprint.command)}`;
    const earlier = new EarlierWork(model, { fingerprint, model: this.given, stored, doubts });
    const toRun = (task: Task) => (isReplication(task) ? earlier.substitute(task) : task);
    const keyOf = (task: Task) => digest(`${run} ${pack(task)}`);
    return {
      toRun,
      find: async (task) => {
        const found = (await this.adopt(earlier, task)) ?? (await this.find(keyOf(toRun(task))));
        if (found) this.reused++;
        return found;
      },
      keep: (asked, result) => {
        const task = toRun(asked);
        const replication = isReplication(task) ? earlier.nameOf(task) : undefined;
        return this.keep({ fingerprint, key: keyOf(task), edition: EDITION, replication }, result);
      },
    };
  }

  private async find(key: string): Promise<TaskResult | undefined> {
    const entry = this.names.has(`${key}.task`) ? await this.read(`${key}.task`) : undefined;
    return entry?.result as TaskResult | undefined;
  }

  /** An entry that was known only by its hash is stored again with its name, since later builds may not know the hash. */
  private async adopt(earlier: EarlierWork, task: Task): Promise<TaskResult | undefined> {
    if (!isReplication(task)) return undefined;
    const { entry, isPooled } = earlier.find(task) ?? {};
    if (!isPooled && earlier.substitute(task) !== task) this.hasNewSamples = true;
    const result = entry && (await this.find(entry.key));
    if (!result) return undefined;
    this.adopted.add(entry.key);
    if (!isPooled && !entry.replication) {
      const replication = earlier.nameOf(task);
      await this.keep({ fingerprint: entry.fingerprint, key: digest(entry.key), replication }, result);
    }
    return result;
  }

  /** A full disk must not cost the run, and may have room again for the next entry. */
  private async keep(header: Omit<Header, "format">, result: TaskResult): Promise<void> {
    const path = disk.paths.join(this.folder, `${header.key}.task`);
    try {
      await writeWhole(path, entryText(header, result));
    } catch (error) {
      if (this.writeFailure) return;
      const cause = (error as Error).message.replace(path, this.folder);
      this.writeFailure = `Some finished work is not in the checkpoint, and a resumed run would repeat it. ${cause}`;
      this.notify(this.writeFailure);
    }
  }

  private get upgradeWarning(): string {
    const { size } = this.adopted;
    const reuse =
      size === 0
        ? "None of it was reused."
        : `${size.toLocaleString("en-US")} of its replications ${size === 1 ? "was" : "were"} reused and the rest of its work was done again, so the last digits may differ from a fresh run's.`;
    const samples = "The other replications drew new samples, so the figures may also differ within their intervals.";
    const origin = `The checkpoint ${this.folder} holds work by stodec ${[...this.otherBuilds].join(" and ")}, another build.`;
    return [origin, reuse, ...this.doubts, ...(this.hasNewSamples ? [samples] : [])].join(" ");
  }

  get warnings(): string[] {
    const { damaged, folder, writeFailure } = this;
    const redone = `The checkpoint ${folder} had ${counted(damaged.size)} cut short or corrupt. Whatever the run needed from there was done again.`;
    return [
      ...(this.otherBuilds.size > 0 ? [this.upgradeWarning] : []),
      ...(damaged.size > 0 ? [redone] : []),
      ...(writeFailure ? [writeFailure] : []),
    ];
  }
}
