/** How many letters must be added, dropped, changed or swapped with a neighbour to make one word of another. */
function editDistance(a: string, b: string): number {
  const rows: number[][] = [];
  for (let i = 0; i <= a.length; i++) {
    const row = [i];
    for (let j = 1; j <= b.length; j++) {
      const isSwap = i > 1 && j > 1 && a[i - 1] === b[j - 2] && a[i - 2] === b[j - 1];
      row[j] =
        i === 0
          ? j
          : Math.min(
              rows[i - 1][j] + 1,
              row[j - 1] + 1,
              rows[i - 1][j - 1] + Number(a[i - 1] !== b[j - 1]),
              isSwap ? rows[i - 2][j - 2] + 1 : Infinity,
            );
    }
    rows.push(row);
  }
  return rows[a.length][b.length];
}

const letters = (word: string): string => word.toLowerCase().replace(/[-_\s\u2013\u2014]/g, '');

/** The known word that a typed one is a slip for, if any. Letter case, dashes and underscores do not count. */
export function likelyMeant(typed: string, known: readonly string[]): string | undefined {
  const word = letters(typed);
  const slips = word.length < 3 ? 0 : word.length < 7 ? 1 : 2;
  return known
    .filter((candidate) => Math.abs(letters(candidate).length - word.length) <= slips)
    .map((candidate) => ({ candidate, distance: editDistance(word, letters(candidate)) }))
    .filter(({ distance }) => distance <= slips)
    .sort((a, b) => a.distance - b.distance)
    .at(0)?.candidate;
}
