// The library for Node.
import "./run/node/install.js";

export * from "./library.js";
export { type PageResult, page } from "./run/node/page.js";
export { type WorkerOptions, type WorkerResult, worker } from "./run/queue/serve.js";
