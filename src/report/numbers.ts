// Numbers as people read them: grouped digits, and no more of them than an interval supports.
import { SAME_VALUE } from "../model/tolerances.js";

/** Beyond these sizes, an exponent reads better than a row of zeros. */
const LARGEST_PLAIN = 1e15;
const MOST_DECIMALS = 10;
const EXACT_DIGITS = 9;

const magnitude = (value: number): number => Math.floor(Math.log10(Math.abs(value)));

/** By hand, because the first use of `Intl` costs as much time as solving a small model. */
function grouped(plain: string): string {
  const [whole, fraction] = plain.split(".");
  const digits = whole.replace(/\B(?=(\d{3})+$)/g, ",");
  return fraction === undefined ? digits : `${digits}.${fraction}`;
}

/** Rounds to a multiple of 10^place. */
function toPlace(value: number, place: number): string {
  if (!Number.isFinite(value)) return Number.isNaN(value) ? "undefined" : value > 0 ? "∞" : "-∞";
  if (Math.abs(value) < 0.5 * 10 ** place) return place < 0 && place >= -MOST_DECIMALS ? (0).toFixed(-place) : "0";
  if (Math.abs(value) >= LARGEST_PLAIN || (place < -MOST_DECIMALS && Math.abs(value) < 1e-4)) {
    return value.toExponential(Math.min(Math.max(magnitude(value) - place, 0), 15));
  }
  return grouped(place <= 0 ? value.toFixed(-place) : (Math.round(value / 10 ** place) * 10 ** place).toFixed(0));
}

/** At most `digits` significant digits, without trailing zeros. The digits before the point are all kept. */
export function formatNumber(value: number, digits = 6): string {
  if (value === 0 || !Number.isFinite(value)) return toPlace(value, 0);
  const size = Math.abs(value);
  if (size >= LARGEST_PLAIN || size < 1e-5) return Number(value.toPrecision(digits)).toExponential();
  const text = grouped(value.toFixed(Math.max(digits - 1 - magnitude(value), 0)));
  return text.includes(".") ? text.replace(/\.?0+$/, "") : text;
}

/** "225.63 ± 0.04": the half-width keeps one digit, or two if it starts with 1 or 2, and the mean ends where it does. */
export function formatInterval({ mean, halfWidth }: { mean: number; halfWidth: number | null }): string {
  if (halfWidth === null || !Number.isFinite(halfWidth)) return formatNumber(mean, 4);
  if (halfWidth <= Math.abs(mean) * 10 ** -EXACT_DIGITS) return formatNumber(mean, EXACT_DIGITS);
  const place = magnitude(halfWidth) - (halfWidth / 10 ** magnitude(halfWidth) < 3 ? 1 : 0);
  return `${toPlace(mean, place)} ± ${toPlace(roundUp(halfWidth, place), place)}`;
}

/** Limits are rounded away from zero, so that what is printed still holds. */
const roundUp = (value: number, place: number): number => Math.ceil(value / 10 ** place - SAME_VALUE) * 10 ** place;

/** An upper limit, to two digits. */
export const formatLimit = (limit: number): string =>
  limit > 0 && Number.isFinite(limit) ? formatNumber(roundUp(limit, magnitude(limit) - 1), 2) : formatNumber(limit);

export const formatPercent = (share: number): string => `${formatNumber(100 * share, 2)}%`;

export function formatSeconds(seconds: number): string {
  if (seconds < 119.5) return `${seconds < 0.001 ? "0.001" : formatNumber(seconds, 2)} s`;
  const whole = Math.round(seconds);
  return `${formatNumber(Math.floor(whole / 60))} min ${whole % 60} s`;
}

/** "1 outcome", "2,000 outcomes". */
export const counted = (count: number, noun: string): string =>
  `${formatNumber(count)} ${noun}${count === 1 ? "" : "s"}`;

/** A count that may be too large for a number, from its logarithm. */
export function formatHuge(log10: number): string {
  if (log10 < 6) return formatNumber(Math.round(10 ** log10));
  const exponent = Math.floor(log10 + 0.002);
  return `${(10 ** (log10 - exponent)).toFixed(1)} × 10^${exponent}`;
}
