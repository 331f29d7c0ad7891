// The kinds of SDDP's tasks. Each loads its work when it is first run.
import type { TaskKind } from "../../job/tasks.js";
import type { PricingTask, SimulationTask, TrainingTask } from "./tasks.js";

export const trainingKind: TaskKind<TrainingTask> = {
  name: "sddpTraining",
  run: async (task, context) => (await import("./train.js")).train(task, context),
};

export const pricingKind: TaskKind<PricingTask> = {
  name: "sddpPricing",
  run: async (task, context) => (await import("./price.js")).price(task, context),
};

export const simulationKind: TaskKind<SimulationTask> = {
  name: "sddpSimulation",
  run: async (task, context) => (await import("./follow.js")).follow(task, context),
};
