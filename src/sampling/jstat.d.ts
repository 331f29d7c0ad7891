// jstat publishes no types. These are the functions that sampling and statistics call.
declare module "jstat" {
  const jStat: {
    erfc(x: number): number;
    gammaln(x: number): number;
    lowRegGamma(shape: number, x: number): number;
    gammapinv(p: number, shape: number): number;
    ibeta(x: number, alpha: number, beta: number): number;
    ibetainv(p: number, alpha: number, beta: number): number;
  };
  export default jStat;
}
