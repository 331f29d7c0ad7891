// mpi-sppy's decisions for a whole tree: lines of node, name and value. Those of the root are the first stage's.

const NODE = /^\s*"?ROOT((?:_\d+)*)"?\s*[,;\t] */i;
const REMARK = /^\s*("?#|```|[,;\s]*$)/;
const VALUE = /[,;\t] *"?[-+.\d]/;

/** Leaves such a file's root as lines of name and value, each on its own line number. Other text stays as it is. */
export function rootOfTree(text: string): string {
  const lines = text.split("\n");
  const hasNode = (line: string) => NODE.test(line) && /[,;\t] *[^\s,;]/.test(line.replace(NODE, ""));
  const first = lines.findIndex(hasNode);
  const fits = (line: string, k: number) => hasNode(line) || REMARK.test(line) || (k < first && !VALUE.test(line));
  if (first < 0 || !lines.every(fits)) return text;
  return lines.map((line) => (NODE.exec(line)?.[1] === "" ? line.replace(NODE, "") : "")).join("\n");
}
