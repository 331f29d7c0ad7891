// A node's subproblem, in MathOptFormat, as the linear program that it is for each realisation.
import type { Sense } from "../../model/model.js";
import type { Json } from "./json.js";

/** A coefficient times up to two variables. */
type Product = readonly [coefficient: number, ...variables: string[]];

export interface Variable {
  lower: number;
  upper: number;
  integer: boolean;
}

export interface Constraint {
  readonly name: string;
  readonly products: readonly Product[];
  readonly rhs: number;
  readonly below: number;
  readonly above: number;
}

export interface Subproblem {
  readonly place: Json;
  readonly sense?: Sense;
  /** Without the random ones. */
  readonly variables: ReadonlyMap<string, Variable>;
  readonly random: ReadonlySet<string>;
  readonly states: ReadonlyMap<string, { readonly in: string; readonly out: string }>;
  readonly objective: readonly Product[];
  readonly constraints: readonly Constraint[];
}

const kindOf = (json: Json): string => json.at("type", "head").text();

function productsOf(json: Json, names: ReadonlySet<string>, random: ReadonlySet<string>): Product[] {
  const name = (at: Json) => at.among(names, "a variable of the subproblem");
  const affine = (terms: Json) =>
    terms.items().map((t): Product => [t.at("coefficient").number(), name(t.at("variable"))]);
  const kind = kindOf(json);
  if (kind === "Variable" || kind === "SingleVariable") return [[1, name(json.at("name", "variable"))]];
  if (kind === "ScalarAffineFunction") return [[json.at("constant").number()], ...affine(json.required("terms"))];
  if (kind !== "ScalarQuadraticFunction")
    json.fail(`is a ${kind}, but only scalar affine and quadratic functions are read`);
  const pairs = json
    .required("quadratic_terms")
    .items()
    .map((term): Product => {
      const [first, second] = [name(term.at("variable_1")), name(term.at("variable_2"))];
      if (!random.has(first) && !random.has(second))
        term.fail("multiplies two decisions, but a product must hold a random variable");
      // The function is ½·xᵀQx, and a term off the diagonal stands for both of its places.
      return [term.at("coefficient").number() / (first === second ? 2 : 1), first, second];
    });
  return [[json.at("constant").number()], ...affine(json.required("affine_terms")), ...pairs];
}

function rangeOf(set: Json): [lower: number, upper: number] {
  const kind = kindOf(set);
  if (kind === "LessThan") return [-Infinity, set.at("upper").number()];
  if (kind === "GreaterThan") return [set.at("lower").number(), Infinity];
  if (kind === "EqualTo") return [set.at("value").number(), set.at("value").number()];
  if (kind !== "Interval")
    set.fail(
      `is ${kind}, but only LessThan, GreaterThan, EqualTo, Interval and, for a decision, Integer and ZeroOne are read`,
    );
  const [lower, upper] = [set.at("lower").number(), set.at("upper").number()];
  return lower <= upper ? [lower, upper] : set.fail("has its lower end above its upper");
}

function restrict(variable: Variable, set: Json): void {
  const kind = kindOf(set);
  variable.integer ||= kind === "Integer" || kind === "ZeroOne";
  if (kind === "Integer") return;
  const [lower, upper] = kind === "ZeroOne" ? [0, 1] : rangeOf(set);
  variable.lower = Math.max(variable.lower, lower);
  variable.upper = Math.min(variable.upper, upper);
}

/** `place` holds `subproblem`, `state_variables` and `random_variables`. */
export function readSubproblem(place: Json): Subproblem {
  const json = place.at("subproblem");
  const names = new Set<string>();
  for (const variable of json.required("variables").items()) {
    if (names.has(variable.at("name").text())) variable.fail("repeats the name of an earlier variable");
    names.add(variable.at("name").text());
  }
  const random = new Set(
    place
      .at("random_variables")
      .items()
      .map((at) => at.among(names, "a variable of the subproblem")),
  );
  const decisions = [...names].filter((name) => !random.has(name));
  const variables = new Map(decisions.map((name) => [name, { lower: -Infinity, upper: Infinity, integer: false }]));
  const decision = (at: Json) => at.among(variables, "a decision of the subproblem");
  const states = place
    .at("state_variables")
    .entries()
    .map(([name, at]) => [name, { in: decision(at.at("in")), out: decision(at.at("out")) }] as const);

  const constraints: Constraint[] = [];
  const taken = new Set<string>();
  for (const [k, each] of json.required("constraints").items().entries()) {
    const products = productsOf(each.at("function"), names, random);
    const bounded = kindOf(each.at("function")).endsWith("Variable") && variables.get(products[0][1]);
    if (bounded) {
      restrict(bounded, each.at("set"));
      continue;
    }
    const [lower, upper] = rangeOf(each.at("set"));
    const rhs = Number.isFinite(lower) ? lower : upper;
    let name = (each.at("name").isAbsent ? "" : each.at("name").text()) || `#${k + 1}`;
    while (taken.has(name)) name += `#${k + 1}`;
    taken.add(name);
    constraints.push({ name, products, rhs, below: rhs - lower, above: upper - rhs });
  }
  const goal = json.at("objective");
  const sense = goal.at("sense").among(new Set(["min", "max", "feasibility"]), "min, max or feasibility");
  const objective = sense === "feasibility" ? [] : productsOf(goal.at("function"), names, random);
  const own = sense === "feasibility" ? undefined : (sense as Sense);
  return { place, sense: own, variables, random, states: new Map(states), objective, constraints };
}

/** The coefficient of each decision, and the constant, once the random variables have their values. */
export function realised(products: readonly Product[], support: ReadonlyMap<string, number>) {
  const terms = new Map<string, number>();
  let constant = 0;
  for (const [coefficient, ...variables] of products) {
    const value = variables.reduce((product, name) => product * (support.get(name) ?? 1), coefficient);
    const decision = variables.find((name) => !support.has(name));
    if (decision === undefined) constant += value;
    else terms.set(decision, (terms.get(decision) ?? 0) + value);
  }
  return { terms, constant };
}
