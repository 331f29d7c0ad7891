// mpi-sppy's decisions for a whole tree: lines of node, name and value. Those of the root are the first stage's.

const NODE = /^\s*"?ROOT((?:_\d+)*)"?\s*[,;\t] */;

/** Leaves such a file's root as lines of name and value, each on its own line number. Other text stays as it is. */
export function rootOfTree(text: string): string {
  const lines = text.split("\n");
  const isRemark = (line: string) => /^\s*("?#|"?node_name\b|[,;\s]*$)/.test(line);
  const hasNode = (line: string) => NODE.test(line) && /[,;\t]\s*[^\s,;]/.test(line.replace(NODE, ""));
  if (!lines.every((line) => isRemark(line) || hasNode(line))) return text;
  return lines.map((line) => (NODE.exec(line)?.[1] === "" ? line.replace(NODE, "") : "")).join("\n");
}
