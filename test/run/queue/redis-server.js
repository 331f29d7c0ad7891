// A Redis server of one's own, on a free loopback port. The benchmark uses it too.
import { spawn, spawnSync } from "node:child_process";
import { once } from "node:events";
import { mkdtempSync, rmSync } from "node:fs";
import { createServer } from "node:net";
import { tmpdir } from "node:os";
import { join } from "node:path";

export const hasRedis = spawnSync("redis-server", ["--version"]).status === 0;

/** A port that was ours a moment ago, and is now closed. */
export async function freePort() {
  const server = createServer().listen(0, "127.0.0.1");
  await once(server, "listening");
  const { port } = server.address();
  await once(server.close(), "close");
  return port;
}

/** `settings` gives further words for the server from its port. After `stop`, `start` brings it back as it was. */
export async function startRedis(settings = () => []) {
  const folder = mkdtempSync(join(tmpdir(), "stodec-redis-"));
  const port = await freePort();
  const words = ["--bind", "127.0.0.1", "--port", port, "--dir", folder, "--save", "", ...settings(port)];
  let child;
  const start = () =>
    new Promise((resolve, reject) => {
      let log = "";
      child = spawn("redis-server", words.map(String), { stdio: ["ignore", "pipe", "inherit"] });
      child.on("error", reject).on("exit", () => reject(new Error(`redis-server ended:\n${log}`)));
      child.stdout.on("data", (piece) => {
        log += piece;
        if (log.includes("Ready to accept connections")) resolve();
      });
    });
  const stop = async () => {
    if (child.exitCode === null && child.signalCode === null && child.kill("SIGKILL")) await once(child, "exit");
  };
  const remove = () => stop().then(() => rmSync(folder, { recursive: true, force: true }));
  await start();
  return { port, url: `redis://127.0.0.1:${port}`, start, stop, remove };
}
