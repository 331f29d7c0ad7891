// Every method, in the order in which they are shown.
import { exact } from "./exact/method.js";
import { mean } from "./mean/method.js";
import type { Method } from "./method.js";
import { saa } from "./saa/method.js";
import { sd } from "./sd/method.js";
import { sddp } from "./sddp/method.js";
export const METHODS = [sd, saa, exact, sddp, mean] as const satisfies readonly Method[];

export type MethodName = (typeof METHODS)[number]["name"];

const BY_NAME = Object.fromEntries(METHODS.map((method) => [method.name, method]));

export const methodNamed = (name: MethodName): Method<MethodName> => BY_NAME[name];
