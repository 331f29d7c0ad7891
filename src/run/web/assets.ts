// What the bundler packs into the browser's build, so that it never has to fetch anything: see scripts/web.js.

interface Assets {
  /** The two WASM modules, gzipped and in base 64. */
  readonly core: string;
  readonly highs: string;
  /** The script of a thread. */
  readonly thread: string;
}

declare const STODEC_ASSETS: Assets;

export const assets = (): Assets => STODEC_ASSETS;

export function unpacked(packed: string): Promise<ArrayBuffer> {
  const text = atob(packed);
  const bytes = new Uint8Array(text.length);
  for (let at = 0; at < text.length; at++) bytes[at] = text.charCodeAt(at);
  return new Response(new Blob([bytes]).stream().pipeThrough(new DecompressionStream("gzip"))).arrayBuffer();
}
