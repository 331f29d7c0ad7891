// One time limit and one signal over many calls of the solver.

/** `left` is undefined without a limit. With no more than `slack` seconds left, the limit counts as reached. */
export function deadline(limit: number | null, signal?: AbortSignal, slack = 0) {
  const started = performance.now();
  const seconds = () => (performance.now() - started) / 1000;
  const left = () => (limit === null ? undefined : limit - seconds());
  const stopped = () => (signal?.aborted ? "interrupted" : (left() ?? Infinity) <= slack ? "limit" : null);
  return { seconds, left, stopped };
}

/** Lets a signal's handler run between two pieces of work that never wait. */
export const nextTurn = (): Promise<void> => new Promise((resolve) => setTimeout(resolve));
