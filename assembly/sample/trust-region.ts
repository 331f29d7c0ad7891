// A trust region in the objective: how far below the best exact value the model is followed before LPs check it.
//
// A model that is good far from the best decision earns long descents. A poor one is checked close by, where its new
// vertices help most to prove the bound.

/** The first depth, as a share of the objective: with no vertices yet, and from a decision that is already good. */
const COLD_DEPTH: f64 = 0.3;
const WARM_DEPTH: f64 = 0.0003;
/** A descent ends this share of the depth above its floor: for a model that kept its last promise, and otherwise. */
const RELIABLE_TARGET: f64 = 0.1;
const USUAL_TARGET: f64 = 0.35;

@final
export class TrustRegion {
  depth: f64 = 0;
  target: f64 = USUAL_TARGET;
  isCold: bool = false;

  /** `magnitude` is the size of the objective's terms, which stands in for an objective near 0. */
  start(value: f64, magnitude: f64): void {
    const scale = magnitude > 0 ? max(abs(value), 0.01 * magnitude) : 1.0;
    this.depth = (this.isCold ? COLD_DEPTH : WARM_DEPTH) * scale;
    this.isCold = false;
  }

  /** After a descent of at most `depth`, which kept the share `kept` of the decrease that the model promised. */
  update(depth: f64, kept: f64): void {
    this.target = kept > 0.9 ? RELIABLE_TARGET : USUAL_TARGET;
    this.depth = depth * (kept > 0.9 ? 10 : kept > 0.5 ? 4 : kept > 0 ? 1 : max(0.1, 1 / (2 - kept)));
  }
}
