// Reads mpi-sppy's STEM_nonants.json: a scenario's probability, and its path through the tree.
import { z } from "zod";
import { StodecError } from "../../model/errors.js";
import { readText } from "../text/index.js";

export interface TreePath {
  readonly file: string;
  readonly probability: number;
  /** From the root, without the leaf. The scenarios through a node share the columns that it lists. */
  readonly nodes: readonly { name: string; columns: readonly string[] }[];
}

const ROOT = "ROOT";
const MOST_NODES = 999;

const schema = z.object({
  scenarioData: z.object({ scenProb: z.number() }),
  treeData: z.object({ nodes: z.record(z.string(), z.object({ nonAnts: z.array(z.string()) })) }),
});

export async function readTreePath(file: string): Promise<TreePath> {
  const fail = (message: string): never => {
    throw new StodecError(message, { file });
  };
  const text = await readText(file);
  let document: unknown;
  try {
    document = JSON.parse(text);
  } catch (error) {
    fail(`this is not valid JSON: ${(error as Error).message.split("\n")[0]}. Write the file again.`);
  }
  const { data, error } = schema.safeParse(document);
  if (!data) {
    const [{ path, message }] = error.issues;
    const form = '{"scenarioData": {"scenProb": 0.5}, "treeData": {"nodes": {"ROOT": {"nonAnts": ["x"]}}}}';
    return fail(`${path.join(".") || "the file"} is not as mpi-sppy writes it (${message}). The form is ${form}.`);
  }
  const probability = data.scenarioData.scenProb;
  if (probability < 0) fail(`scenProb is negative, ${probability}. Give a number from 0 to 1.`);
  // A node's name extends its parent's, and a tool may have sorted or shuffled the keys.
  const nodes = Object.entries(data.treeData.nodes).map(([name, { nonAnts }]) => ({ name, columns: nonAnts }));
  const depthOf = (name: string) => (name === ROOT ? 0 : name.startsWith(`${ROOT}_`) ? name.split("_").length : 1);
  nodes.sort((a, b) => depthOf(a.name) - depthOf(b.name));
  if (nodes[0]?.name !== ROOT) fail(`treeData.nodes has no "${ROOT}". Add it, with the first stage's columns.`);
  if (nodes.length > MOST_NODES) fail(`this passes the limit of ${MOST_NODES + 1} stages. Use a smaller model.`);
  for (const [t, { name }] of nodes.entries()) {
    const parent = nodes[t - 1]?.name;
    if (t < 2 || !parent.startsWith(`${ROOT}_`) || name.startsWith(`${parent}_`)) continue;
    fail(`"${name}" does not follow "${parent}". List only the nodes that this scenario passes through.`);
  }
  return { file, probability, nodes };
}
