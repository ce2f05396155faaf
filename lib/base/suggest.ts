/** The fewest insertions, deletions, replacements and swaps of neighbours that turn a into b. */
function editDistance(a: string, b: string): number {
  const d = Array.from({ length: a.length + 1 }, (_, i) => [i]);
  for (let j = 1; j <= b.length; j++) d[0][j] = j;
  for (let i = 1; i <= a.length; i++) {
    for (let j = 1; j <= b.length; j++) {
      const replaced = d[i - 1][j - 1] + (a[i - 1] === b[j - 1] ? 0 : 1);
      d[i][j] = Math.min(d[i - 1][j] + 1, d[i][j - 1] + 1, replaced);
      if (i > 1 && j > 1 && a[i - 1] === b[j - 2] && a[i - 2] === b[j - 1]) {
        d[i][j] = Math.min(d[i][j], d[i - 2][j - 2] + 1);
      }
    }
  }
  return d[a.length][b.length];
}

const fold = (word: string) => word.trim().normalize("NFKC").toLowerCase();

/** The choice that `word` spells, exactly or else in another letter case. */
export function matchIgnoringCase(word: string, choices: readonly string[]): string | undefined {
  if (choices.includes(word)) return word;
  const alike = choices.filter((choice) => fold(choice) === fold(word));
  return alike.length === 1 ? alike[0] : undefined;
}

/** ` Did you mean "x"?` for the nearest choice, or nothing when none is near. */
export function didYouMean(word: string, choices: readonly string[]): string {
  const typed = fold(word);
  const near = choices
    .map((choice) => ({ choice, distance: editDistance(typed.slice(0, 100), fold(choice)) }))
    .filter(({ choice, distance }) =>
      distance <= Math.floor((choice.length + 1) / 3) ||
      typed.length > 2 && choice.length > 2 &&
        (fold(choice).startsWith(typed) || typed.startsWith(fold(choice)))
    )
    .sort((a, b) => a.distance - b.distance);
  return near.length > 0 ? ` Did you mean "${near[0].choice}"?` : "";
}

export function quoteAll(words: readonly string[]): string {
  return words.map((word) => JSON.stringify(word)).join(", ");
}
