// The words with which spreadsheets and people label a row that sums up other rows.

/** `other` is any further statistic, or a word for one that is also a common name or category. */
export type LabelKind = "sum" | "mean" | "other";

export interface Label {
  readonly kind: LabelKind;
  /** The word alone, and not part of a phrase such as "North total". */
  readonly isBare: boolean;
  readonly text: string;
  readonly position: number;
}

/** In lower case and without accents. */
const WORDS: Record<LabelKind, string> = {
  sum:
    "(?:grand|sub|sous|running)?[ -]?(?:totals?|totaux|totale|totales|totali|totais|totaal|totalt)|total general|" +
    "total geral|totale complessivo|eindtotaal|sums?|summe|(?:zwischen|gesamt|end|teil)(?:summe|ergebnis)|ergebnis|" +
    "gesamt|insgesamt|somme|suma|soma|somma|summa|delsumma|i alt|yhteensa|razem|ogołem|celkem|soucet|osszesen|" +
    "(?:genel |ara )?toplam|jumlah|итого?|общии итог|всего|сумма|разом|συνολο|[合总總小総][计計]|总和|集計|합계|총계|소계|σ|∑",
  mean:
    "averages?|avg|means?|durchschnitt|mittelwert|moyenne|promedio|gemiddelde?|medel(?:varde)?|gjennomsnitt|" +
    "gennemsnit|keskiarvo|srednia|prumer|atlag|ortalama|среднее|μεσος ορος|平均[值値]?|평균|ø|⌀",
  other:
    "all|overall|margins?|media|mittel|schnitt|som|median[ae]?|min(?:imum|imo)?|max(?:imum|imo)?|count|anzahl|" +
    "sd|st[d.]? ?dev|std|standard deviation|standardabweichung|ecart[ -]type|variance|varianz|(?:25|50|75)%",
};

const KINDS = Object.keys(WORDS) as LabelKind[];
const LONGEST_LABEL = 80;
const ANY_WORD = new RegExp(
  `(?<![\\p{Script=Latin}\\p{Script=Cyrillic}\\p{Script=Greek}])(?:${KINDS.map((kind) => `(${WORDS[kind]})`).join("|")})(?!\\p{L})`,
  "u",
);

/** Dates, numbers and row numbers have none. */
export const hasWords = (cell: string): boolean => /[\p{L}∑⌀]/u.test(cell);

function folded(cell: string): string {
  const lower = cell.toLowerCase();
  return /^[ -~]*$/.test(lower)
    ? lower
    : lower
        .normalize("NFKD")
        .replace(/\p{M}|\p{Cf}/gu, "")
        .normalize("NFC");
}

export function labelOf(text: string, position: number): Label | undefined {
  if (text.length > LONGEST_LABEL) return undefined;
  const plain = folded(text);
  const match = ANY_WORD.exec(plain);
  if (!match) return undefined;
  const kind = KINDS[match.slice(1).findIndex(Boolean)];
  const isBare = !/[\p{L}\d]/u.test(plain.replace(match[0], ""));
  return isBare || kind !== "other" ? { kind, isBare, text, position } : undefined;
}
