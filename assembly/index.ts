// What the host can call, one file a subject. Objects and arrays cross as addresses.
// scripts/boundary.js writes the TypeScript side from these files.

export * from "./exports/blocks";
export * from "./exports/integer";
export * from "./exports/master";
export * from "./exports/pricer";
export * from "./exports/problem";
export * from "./exports/sample";
export * from "./exports/sd";
export * from "./exports/sddp";
export * from "./exports/simplex";
