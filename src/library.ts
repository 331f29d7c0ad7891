// What the library has on every platform. What is exported here is kept from version to version; see docs/library.md.
export type { CompareResult } from "./analysis/compare.js";
export type { CompareOptions } from "./analysis/compare-settings.js";
export type { Inspection } from "./analysis/inspect.js";
export type { RecourseRow } from "./analysis/recourse.js";
export type { ProblemConstants, SampleSizeQuestion } from "./analysis/theory.js";
export { compare } from "./api/compare.js";
export { type ConvertOptions, type ConvertResult, convert } from "./api/convert.js";
export { type InspectOptions, inspect } from "./api/inspect.js";
export {
  type ReadModelOptions,
  type ReadOptions,
  readDecision,
  readModel,
  readSmps,
  type SmpsFiles,
} from "./api/read.js";
export { type RecourseOptions, recourse } from "./api/recourse.js";
export { type SimulateOptions, simulate } from "./api/simulate.js";
export { evaluate, solve } from "./api/solve.js";
export { study } from "./api/study.js";
export { problemConstants, theoreticalSampleSize } from "./api/theory.js";
export { validate } from "./api/validate.js";
export type { EvaluateOptions, Progress } from "./job/options.js";
export type { Decision, Status } from "./job/result.js";
export type { StudyOptions, ValidateOptions } from "./leo/options.js";
export type { StudyResult, ValidateResult } from "./leo/result.js";
export type { StudyFile } from "./leo/schema.js";
export type { EvaluateResult, SolveResult } from "./methods/result.js";
export type { SimulateResult } from "./methods/sddp/simulate.js";
export type { SolveOptions } from "./methods/settings.js";
export { buildModel } from "./model/building/build.js";
export type { ModelSpec } from "./model/building/spec.js";
export { StodecError } from "./model/errors.js";
export type { Model } from "./model/model.js";
