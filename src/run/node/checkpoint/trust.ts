// Which replications of other builds can be believed.
//
// A replication is a proven bound on a sample of its own, so it serves any build, whatever that build would have found.
// That ends where a build was at fault, or meant something else by a replication or by a field of its result. A change
// that mends such a fault, or alters such a meaning, raises `EDITION` and adds a doubt about the editions before it.
import type { ReplicationResult } from "../../../evaluation/method-result.js";
import type { Model } from "../../../model/model.js";
import { once } from "../../../model/once.js";
import { profileOf } from "../../../model/profile.js";
import { hasRareOutcomes } from "../../../sampling/rare.js";

export const EDITION = 1;

/** What a checkpoint remembers of a replication until it is wanted. */
export interface Outline extends Pick<ReplicationResult, "status" | "samples"> {
  readonly isSd: boolean;
  readonly hasCuts: boolean;
  readonly hasFeasibilityCuts: boolean;
  /** The same for two solutions of one sample by one build. */
  readonly answer: string;
}

export const outlineOf = ({ status, samples, trace, model, estimate, bound }: ReplicationResult): Outline => ({
  status,
  samples,
  isSd: trace !== undefined,
  hasCuts: model !== undefined,
  hasFeasibilityCuts: Boolean(model?.feasibilityCuts.length),
  answer: `${samples} ${estimate} ${bound}`,
});

interface Doubt {
  /** The first edition that is free of it. */
  readonly mendedIn: number;
  /** Completes "That build could be wrong about …". */
  readonly about: string;
  applies(model: Model, replication: Outline): boolean;
}

/** HiGHS drops coefficients from 10⁻¹² down; this leaves a margin for its scaling. */
const EXTREME = 1e9;
const isExtreme = (value: number) => value !== 0 && (Math.abs(value) < 1 / EXTREME || Math.abs(value) > EXTREME);

function hasExtremeCoefficients({ matrix, random, sources }: Model): boolean {
  const inSource = (source: Model["sources"][number]) => {
    const isExtremeEntry = (value: number, at: number) =>
      isExtreme(value) && random[source.entries[at % source.entries.length]].kind === "matrix";
    if (source.kind === "discrete") return source.values.some(isExtremeEntry);
    // A coefficient with a continuous law takes its size from the law's parameters.
    const parameters = source.drivers.flatMap((law) => Object.values(law).filter((part) => typeof part === "number"));
    const numbers = [...parameters, ...source.offsets, ...source.coefficients];
    return source.entries.some((e) => random[e].kind === "matrix") && numbers.some(isExtreme);
  };
  return matrix.values.some(isExtreme) || sources.some(inSource);
}

/** Only then did the first release make its feasibility cuts for the worst possible outcome. */
const hasBoundedRhsOnly = ({ random, sources }: Model): boolean =>
  random.every(({ kind }) => kind === "rhs") &&
  sources.every(
    (source) => source.kind === "discrete" || source.drivers.every(({ kind }) => kind === "uniform" || kind === "beta"),
  );

const DOUBTS: readonly Doubt[] = [
  { mendedIn: 1, about: "integer columns", applies: (model) => profileOf(model).hasIntegers },
  { mendedIn: 1, about: "a quadratic objective", applies: (model) => model.quadratic.length > 0 },
  { mendedIn: 1, about: "very small or very large coefficients", applies: once(hasExtremeCoefficients) },
  { mendedIn: 1, about: "rare outcomes, which its samples may all have missed", applies: once(hasRareOutcomes) },
  {
    mendedIn: 1,
    about: "outcomes that have no feasible recourse",
    applies: (model, { hasFeasibilityCuts }) => hasFeasibilityCuts && !hasBoundedRhsOnly(model),
  },
];

/** Why a replication of that edition must be done again; `undefined` if it can be used. */
export function doubtAbout(model: Model, edition: number, replication: Outline): string | undefined {
  if (edition > EDITION) return "That build is a later one, whose replications this one cannot read.";
  const doubt = DOUBTS.find(({ mendedIn, applies }) => edition < mendedIn && applies(model, replication));
  if (doubt) return `That build could be wrong about ${doubt.about}.`;
  return replication.status === "optimal" ? undefined : "That build did not solve some of its samples.";
}
