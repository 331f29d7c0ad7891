// The cuts of a policy between rounds of tasks, and their selection.
//
// Of the cuts on the cost to go, only those are kept that are highest at some state where a cut was made (the level 1
// rule of de Matos, Philpott and Finardi 2015). Feasibility cuts are all kept.
import { concatenated } from "../../model/algebra.js";
import { futureFloors, type StageGraph } from "../../model/stages/graph.js";
import type { NewCut, PolicyCuts } from "./tasks.js";

/** Rows of equal width in one array, which grows. */
class Rows {
  data: Float64Array = new Float64Array(0);
  count = 0;

  constructor(readonly width: number) {}

  push(row: ArrayLike<number>): void {
    if ((this.count + 1) * this.width > this.data.length)
      this.data = concatenated([this.data, new Float64Array(this.data.length + 4 * this.width)]);
    this.data.set(row, this.count++ * this.width);
  }
}

function heightOf(cuts: Float64Array, cut: number, points: Float64Array, point: number, states: number): number {
  let height = cuts[cut + states];
  for (let k = 0; k < states; k++) height += cuts[cut + k] * points[point + k];
  return height;
}

class Pool {
  readonly exclusions = new Map<string, NewCut>();
  /** Every cut that was added, and the number of visits at which each is the highest. One with none is gone for good. */
  private readonly all: Rows;
  private readonly wins: number[] = [];
  /** Each is its states, the height there of the highest cut, and that cut's number. */
  private readonly visits: Rows;

  constructor(private readonly states: number) {
    this.all = new Rows(states + 2);
    this.visits = new Rows(states + 2);
  }

  add(added: NewCut): void {
    const { cut, point } = added;
    if (added.cause !== undefined) {
      this.exclusions.set(cut.join(), added);
      return;
    }
    const { states, wins, all, visits } = this;
    const width = states + 2;
    const own = wins.push(0) - 1;
    all.push(cut);
    for (let at = 0, { data } = visits, end = visits.count * width; at < end; at += width) {
      const height = heightOf(cut, 0, data, at, states);
      if (height <= data[at + states]) continue;
      wins[data[at + states + 1]]--;
      wins[own]++;
      data[at + states] = height;
      data[at + states + 1] = own;
    }
    let [best, highest] = [own, heightOf(cut, 0, point, 0, states)];
    for (let other = 0, { data } = all; other < own; other++) {
      const height = wins[other] > 0 ? heightOf(data, other * width, point, 0, states) : -Infinity;
      if (height >= highest) [best, highest] = [other, height];
    }
    wins[best]++;
    visits.push([...point, highest, best]);
  }

  get cuts(): Float64Array {
    const { data, width } = this.all;
    const kept = this.wins.flatMap((wins, k) => (wins > 0 ? [data.subarray(k * width, (k + 1) * width)] : []));
    return concatenated([...[...this.exclusions.values()].map(({ cut }) => cut), ...kept]);
  }
}

export class CutPools {
  private readonly pools: Pool[];
  private readonly floors: number[];

  constructor(graph: StageGraph) {
    this.pools = graph.futures.map(({ stage }) => new Pool(graph.programs[stage]?.passed.length ?? 0));
    this.floors = futureFloors(graph);
  }

  add(cuts: readonly NewCut[]): void {
    for (const cut of cuts) if (cut.future > 0) this.pools[cut.future].add(cut);
  }

  get hasFeasibilityCuts(): boolean {
    return this.pools.some(({ exclusions }) => exclusions.size > 0);
  }

  /** Whether some feasibility cut reaches only as far as the outcomes that were drawn. */
  get restsOnSample(): boolean {
    return this.pools.some(({ exclusions }) => [...exclusions.values()].some(({ isDrawn }) => isDrawn));
  }

  get policy(): PolicyCuts {
    return {
      floors: this.floors,
      cuts: this.pools.map(({ cuts }) => cuts),
      causes: this.pools.map(({ exclusions }) => [...exclusions.values()].map(({ cause }) => cause ?? "")),
    };
  }
}
