/** The name under which Node exposes its garbage collector to a command that is short of address space. */
export const COLLECTOR = "stodecCollect";

/** A dropped instance keeps its addresses until it is collected, and V8 would wait until none are left for others. */
export function freeDroppedInstances(): void {
  (globalThis as { [COLLECTOR]?: () => void })[COLLECTOR]?.();
}
