/** A name of a Pyomo model, such as `ship[north,2]`, as its LP and MPS files spell it: `ship(north_2)`. */
export const asPyomoWrites = (name: string): string =>
  name
    .replace(/[[{]/g, "(")
    .replace(/[\]}]/g, ")")
    .replace(/[^\w()]/gu, "_");

/** The same for every spelling of a name by Pyomo and mpi-sppy, which may also write `_` for a bracket. */
export const pyomoKey = (name: string): string => name.replace(/\W/gu, "_");
