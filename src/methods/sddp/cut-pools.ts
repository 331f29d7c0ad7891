// The cuts of a policy between rounds of tasks, and their selection.
//
// Of the cuts on the cost to go, only those are kept that are highest at some state where a cut was made (the level 1
// rule of de Matos, Philpott and Finardi 2015). Feasibility cuts are all kept.
import { concatenated } from "../../model/algebra.js";
import { futureFloors, type StageGraph } from "../../model/stages/graph.js";
import type { NewCut, PolicyCuts } from "./tasks.js";

interface Visit {
  readonly point: Float64Array;
  best: Float64Array;
  height: number;
}

function heightOf(cut: Float64Array, point: Float64Array): number {
  let height = cut[point.length];
  for (let k = 0; k < point.length; k++) height += cut[k] * point[k];
  return height;
}

class Pool {
  readonly exclusions = new Map<string, NewCut>();
  private readonly visits: Visit[] = [];
  /** Each cut that is kept, with the number of visits at which it is the highest. */
  private readonly wins = new Map<Float64Array, number>();

  add(added: NewCut): void {
    const { cut, point } = added;
    if (added.cause !== undefined) {
      this.exclusions.set(cut.join(), added);
      return;
    }
    for (const visit of this.visits) {
      const height = heightOf(cut, visit.point);
      if (height <= visit.height) continue;
      this.count(visit.best, -1);
      this.count(cut, 1);
      visit.best = cut;
      visit.height = height;
    }
    const visit = { point, best: cut, height: heightOf(cut, point) };
    for (const other of this.wins.keys()) {
      const height = heightOf(other, point);
      if (height >= visit.height) Object.assign(visit, { best: other, height });
    }
    this.count(visit.best, 1);
    this.visits.push(visit);
  }

  get cuts(): Float64Array {
    return concatenated([...[...this.exclusions.values()].map(({ cut }) => cut), ...this.wins.keys()]);
  }

  private count(cut: Float64Array, change: number): void {
    const wins = (this.wins.get(cut) ?? 0) + change;
    if (wins > 0) this.wins.set(cut, wins);
    else this.wins.delete(cut);
  }
}

export class CutPools {
  private readonly pools: Pool[];
  private readonly floors: number[];

  constructor(graph: StageGraph) {
    this.pools = graph.futures.map(() => new Pool());
    this.floors = futureFloors(graph);
  }

  add(cuts: readonly NewCut[]): void {
    for (const cut of cuts) if (cut.future > 0) this.pools[cut.future].add(cut);
  }

  get hasFeasibilityCuts(): boolean {
    return this.pools.some(({ exclusions }) => exclusions.size > 0);
  }

  get policy(): PolicyCuts {
    return {
      floors: this.floors,
      cuts: this.pools.map(({ cuts }) => cuts),
      causes: this.pools.map(({ exclusions }) => [...exclusions.values()].map(({ cause }) => cause ?? "")),
    };
  }
}
