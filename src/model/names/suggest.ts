import { distance } from "fastest-levenshtein";

const LONGEST_NAME = 255;
const MOST_COMPARISONS = 200_000;

/** ` Did you mean "X"?` for the nearest candidate, or "" when none is near. Case counts for nothing. */
export function didYouMean(name: string, candidates: Iterable<string>): string {
  if (name.length > LONGEST_NAME) return "";
  const wanted = name.toLowerCase();
  let best: string | undefined;
  let bestDistance = Math.max(name.length > 4 ? 2 : 1, Math.floor(name.length / 3)) + 1;
  let comparisons = 0;
  for (const candidate of candidates) {
    if (candidate === name || Math.abs(candidate.length - name.length) >= bestDistance) continue;
    const apart = distance(wanted, candidate.toLowerCase());
    if (apart < bestDistance && apart < name.length) [best, bestDistance] = [candidate, apart];
    if (bestDistance === 0 || ++comparisons > MOST_COMPARISONS) break;
  }
  return best === undefined ? "" : ` Did you mean "${best}"?`;
}
