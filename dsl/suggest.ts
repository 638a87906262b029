const MOST_LISTED = 16;

/** Edits between two words, where swapping neighbours counts as one. */
function editDistance(a: string, b: string): number {
  const rows = Array.from({ length: a.length + 1 }, (_, i) => [i]);
  for (let j = 1; j <= b.length; j++) rows[0][j] = j;
  for (let i = 1; i <= a.length; i++) {
    for (let j = 1; j <= b.length; j++) {
      const change = rows[i - 1][j - 1] + (a[i - 1] === b[j - 1] ? 0 : 1);
      const swapped = i > 1 && j > 1 && a[i - 1] === b[j - 2] && a[i - 2] === b[j - 1];
      rows[i][j] = Math.min(change, rows[i - 1][j] + 1, rows[i][j - 1] + 1, swapped ? rows[i - 2][j - 2] + 1 : change);
    }
  }
  return rows[a.length][b.length];
}

/** The known word that `word` most likely misspells. Of equally near ones, the first. */
export function nearest(word: string, known: Iterable<string>): string | undefined {
  let best: string | undefined, least = Math.min(3, Math.floor(word.length / 3)) + 1;
  for (const candidate of known) {
    if (Math.abs(candidate.length - word.length) >= least) continue;
    const distance = editDistance(word.toLowerCase(), candidate.toLowerCase());
    if (distance < least) [best, least] = [candidate, distance];
  }
  return best;
}

export function didYouMean(word: string, known: Iterable<string>): string | undefined {
  const guess = nearest(word, known);
  return guess === undefined ? undefined : `did you mean \`${guess}\`?`;
}

/** A guess at the word meant, or else what there is to choose from: "the columns are t, x, y". */
export function guessOrList(word: string, known: Iterable<string>, plural: string): string | undefined {
  const names = [...known];
  if (names.length === 0) return undefined;
  const listed = names.slice(0, MOST_LISTED).join(", ") + (names.length > MOST_LISTED ? ", …" : "");
  return didYouMean(word, names) ?? `the ${plural} are ${listed}`;
}

/** "a, b, or c". Intl.ListFormat would add 15 ms to every start. */
export function alternatives(words: readonly string[]): string {
  return words.length < 3 ? words.join(" or ") : `${words.slice(0, -1).join(", ")}, or ${words.at(-1)}`;
}

/** What to write for the names that people bring from other languages. */
export const BORROWED_NAMES: ReadonlyMap<string, string> = new Map(
  Object.entries({
    "len length size nrow": "rows and items are counted by `count`",
    "avg average": "the average is `mean`",
    "ln": "the natural logarithm is `log`",
    "pow power": "a power is written x^2",
    "mod fmod rem": "a remainder is written x % y",
    "eye": "the identity matrix is `identity`",
    "inv": "the inverse is `inverse`",
    "filter": "rows are picked by `where`",
    "mutate": "columns are added by `derive`",
    "group_by groupby": "groups are made by summarize(by: …)",
    "nan NaN NA null None": "no value is `missing`",
    "isnan isna": "ask is_missing(x)",
    "inf Inf": "write `infinity`",
    "deg2rad rad2deg": "an angle knows its unit: give a bare number one with `as deg`, and show it with `-> rad`",
  }).flatMap(([names, advice]) => names.split(" ").map((name) => [name, advice])),
);
