// Counts and lists of names, as messages give them.

const NAMES_LISTED = 5;

export const inFull = (count: number): string => count.toLocaleString("en-US");

export const quoted = (name: string): string => `"${name}"`;

/** `A, B and C`. */
export const allOf = (names: readonly string[], last = "and"): string =>
  names.length > 1 ? `${names.slice(0, -1).join(", ")} ${last} ${names.at(-1)}` : names.join("");

/** `A, B and 3 more`. */
export const firstFew = (names: readonly string[], more = ` and ${names.length - NAMES_LISTED} more`): string =>
  names.slice(0, NAMES_LISTED).join(", ") + (names.length > NAMES_LISTED ? more : "");

/** `row "A"`, or `rows "A", "B" and 3 more`. */
export const listed = (kind: string, names: string[]): string =>
  `${kind}${names.length > 1 ? "s" : ""} ${firstFew(names.map(quoted))}`;
