// Models derived from the user's. A task names its view as plain data and the model is derived where the task runs, so
// threads, checkpoints and workers know one model only.
import type { Model } from "../model/model.js";
import { cvarModel } from "../model/rewriting/cvar.js";
import type { Job } from "./job.js";
import type { Runner, TaskContext, View } from "./tasks.js";

function foresightModel(model: Model): Model {
  const late = <Part>(parts: readonly Part[]) => parts.map((part) => ({ ...part, stage: 1 }));
  return {
    ...model,
    stages: [{ name: "nothing" }, { name: "everything" }],
    columns: late(model.columns),
    rows: late(model.rows),
    sources: late(model.sources).map((source) => ({ ...source, nodes: undefined })),
  };
}

/** Other caches are keyed by model and by context, so each view of one is made once. */
function remembered<Owner extends object>(make: (owner: Owner, view: View) => Owner) {
  const known = new WeakMap<Owner, Map<string, Owner>>();
  return (owner: Owner, view?: View): Owner => {
    if (!view) return owner;
    const key = JSON.stringify(view);
    const views = known.get(owner) ?? new Map<string, Owner>();
    const made = views.get(key) ?? make(owner, view);
    known.set(owner, views.set(key, made));
    return made;
  };
}

export const viewedModel = remembered<Model>((model, view) =>
  view.kind === "cvar" ? cvarModel(model, view) : foresightModel(model),
);

export const viewedContext = remembered<TaskContext>((context, view) => ({
  ...context,
  model: viewedModel(context.model, view),
  plain: context.model,
}));

/** The same job on a view of its model, which must be the user's own. */
export function viewedJob(job: Job, view: View): Job {
  const here = viewedContext(job.runner.here, view);
  const run: Runner["run"] = (tasks, batch) =>
    job.runner.run(
      tasks.map((task) => ({ ...task, view })),
      batch,
    );
  return { ...job, model: here.model, runner: { here, run } };
}
