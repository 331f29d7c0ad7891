// Preloaded into a process, it writes its peak of resident memory in bytes, and its CPU seconds, to descriptor 3 at its end.
const { existsSync, readFileSync, writeSync } = require("node:fs");
const { isMainThread } = require("node:worker_threads");

const STATUS = "/proc/self/status";

/** On Linux, `maxRSS` starts at the size of the parent process. */
function peakKilobytes() {
  const own = existsSync(STATUS) && /VmHWM:\s*(\d+)/.exec(readFileSync(STATUS, "utf8"));
  return own ? Number(own[1]) : process.resourceUsage().maxRSS;
}

function report() {
  const { user, system } = process.cpuUsage();
  writeSync(3, JSON.stringify({ peak: 1024 * peakKilobytes(), cpu: (user + system) / 1e6 }));
}

if (isMainThread) process.on("exit", report);
