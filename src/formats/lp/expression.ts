// One statement of a CPLEX LP file: sums of terms, with relations between them.
import { StodecError } from "../../model/errors.js";
import type { Relation, Token } from "./tokens.js";
import { isInfinity } from "./words.js";

export interface Sum {
  constant: number;
  /** `coefficients[k]` × the column that `names[k]` names. */
  readonly names: Token[];
  readonly coefficients: number[];
  /** `value` × `first` × `second`. */
  readonly products: { first: Token; second: Token; value: number }[];
}

export class Statement {
  readonly sums: Sum[] = [];
  /** `relations[k]` stands between `sums[k]` and `sums[k + 1]`. */
  readonly relations: Relation[] = [];
  private at = 0;

  constructor(
    private readonly tokens: readonly Token[],
    private readonly file: string,
  ) {
    this.sums.push(this.sum());
    for (let relation = this.take("relation"); relation; relation = this.take("relation")) {
      // A row with no terms is written `<= 5`, or `1 <= <= 5`.
      if (this.at === tokens.length || (this.at === 1 && tokens[1].kind === "relation")) {
        this.fail("a relation needs a number after it. Add what is missing.", relation);
      }
      this.relations.push(relation.text as Relation);
      this.sums.push(this.sum());
    }
  }

  fail(message: string, token = this.tokens[Math.min(this.at, this.tokens.length - 1)]): never {
    throw new StodecError(message, { file: this.file, line: token.line });
  }

  private take(kind: Token["kind"]): Token | undefined {
    return this.at < this.tokens.length && this.tokens[this.at].kind === kind ? this.tokens[this.at++] : undefined;
  }

  private expected(what: string): never {
    const found = this.at < this.tokens.length ? `"${this.tokens[this.at].text}"` : "the end of the statement";
    return this.fail(`expected ${what}, but found ${found}. Correct the line, or a misspelt section name on it.`);
  }

  /** The product of the signs before a term, of which only the first may have none. */
  private sign(isFirst: boolean): number {
    if (!isFirst && this.tokens[this.at]?.kind !== "sign") this.expected("+, - or a relation");
    let product = 1;
    for (let sign = this.take("sign"); sign; sign = this.take("sign")) product *= sign.value;
    return product;
  }

  private sum(): Sum {
    const sum: Sum = { constant: 0, names: [], coefficients: [], products: [] };
    for (const start = this.at; this.at < this.tokens.length && this.tokens[this.at].kind !== "relation"; ) {
      const sign = this.sign(this.at === start);
      if (this.take("terms")) continue;
      if (this.take("[")) {
        this.products(sum, sign);
        continue;
      }
      const number = this.take("number");
      const name = number && this.take("*") ? this.name() : this.take("name");
      if (name) {
        sum.names.push(name);
        sum.coefficients.push(sign * this.coefficient(number));
      } else if (number) sum.constant += sign * number.value;
      else this.expected("a number or a column");
    }
    return Number.isNaN(sum.constant) ? this.fail("infinite constants cancel here. Keep them below 1e20.") : sum;
  }

  private name(): Token {
    return this.take("name") ?? this.expected("a column");
  }

  private coefficient(number: Token | undefined): number {
    if (number?.value === Infinity)
      this.fail(`${number.text} counts as infinite, which a coefficient cannot be. Keep it below 1e20.`, number);
    return number?.value ?? 1;
  }

  /** What follows "[": `2 x ^ 2 + 3 x * y ] / 2`. */
  private products(sum: Sum, outerSign: number): void {
    const from = sum.products.length;
    while (!this.take("]")) {
      const value = this.sign(sum.products.length === from) * this.coefficient(this.take("number"));
      const first = this.name();
      if (this.take("*")) sum.products.push({ first, second: this.name(), value });
      else if (this.take("^") && this.take("number")?.value === 2) sum.products.push({ first, second: first, value });
      else this.expected("^ 2, or * and a column");
    }
    if (this.take("/") && this.take("number")?.value !== 2)
      this.fail("only / 2 may follow the bracket. Correct the divisor.");
    const divisor = this.tokens[this.at - 1].kind === "]" ? 1 : 2;
    for (const product of sum.products.slice(from)) product.value *= outerSign / divisor;
  }
}

/** A column may be called `inf`. This makes the word a number where it stands alone as the limit of something else. */
export function settleInfinities(tokens: Token[], core: { hasColumn(name: string): boolean }): void {
  const settle = (k: number) => {
    tokens[k] = { kind: "number", text: tokens[k].text, value: Infinity, line: tokens[k].line, end: tokens[k].end };
  };
  const isWord = (k: number) => tokens[k]?.kind === "name" && isInfinity(tokens[k].text);
  const isRelation = (k: number) => tokens[k]?.kind === "relation";
  const holdsMore = (from: number, to: number) => {
    for (let k = from; k < to; k++)
      if (isRelation(k) || tokens[k].kind === "name" || tokens[k].kind === "terms") return true;
    return false;
  };
  const last = tokens.length - 1;
  const before = last - (tokens[last - 1]?.kind === "sign" ? 2 : 1);
  if (isWord(last) && isRelation(before) && (holdsMore(0, before) || !core.hasColumn(tokens[last].text))) settle(last);
  const first = tokens[0]?.kind === "sign" ? 1 : 0;
  if (isWord(first) && isRelation(first + 1) && holdsMore(first + 2, tokens.length)) settle(first);
}

const MIRRORED = { "<=": ">=", ">=": "<=", "=": "=" } as const;

/** The sum that a row or bound limits, and its one or two limits: first the right-hand one, unless that is infinite. */
export function sides(statement: Statement, first: Token): { sum: Sum; limits: [Relation, number][] } {
  const { sums, relations } = statement;
  const holdsColumns = (sum: Sum, k: number) =>
    sum.names.length + sum.products.length > 0 || (k === 0 && first.kind === "terms");
  const at = sums.length === 3 || (sums.length === 2 && !holdsColumns(sums[0], 0) && holdsColumns(sums[1], 1)) ? 1 : 0;
  const isRange = relations.length === 2 && relations[0] === relations[1] && relations[0] !== "=";
  if ((relations.length !== 1 && !isRange) || sums.some((sum, k) => k !== at && holdsColumns(sum, k))) {
    statement.fail("expected columns, then <=, >= or =, then a number. Correct the statement that starts here.", first);
  }
  if (!Number.isFinite(sums[at].constant))
    statement.fail("a constant among the columns counts as infinite. Keep it below 1e20.", first);
  if (at === 1 && first.kind === "relation")
    statement.fail("a relation needs a number before it. Add what is missing.", first);
  const limits: [Relation, number][] = [];
  if (at + 1 < sums.length) limits.push([relations[at], sums[at + 1].constant]);
  if (at === 1) limits.push([MIRRORED[relations[0]], sums[0].constant]);
  return { sum: sums[at], limits: Number.isFinite(limits[0][1]) ? limits : limits.reverse() };
}
