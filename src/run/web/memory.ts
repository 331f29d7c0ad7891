import { StodecError } from "../../model/errors.js";

const NO_MEMORY =
  /out of memory|allocation failed|could not allocate|Invalid (typed )?(array|string) length|rt\/stub\/__alloc/i;

export const tooLargeForBrowser = (cause: string, file?: string): StodecError =>
  new StodecError(
    `${cause}, which is too much for a browser's memory. Solve this model on the command line, with \`stodec solve\`.`,
    file === undefined ? undefined : { file },
  );

/** Any other error passes through. */
export function memoryFault(error: unknown): unknown {
  const isFull =
    error instanceof Error && (NO_MEMORY.test(error.message) || /the core can address/.test(error.message));
  return isFull ? tooLargeForBrowser("The work needs more memory than it was given") : error;
}
