/** Hubert and Arabie's adjusted Rand index: 1 for the same division of the rows, and 0 for chance. */
export function adjustedRandIndex(a: ArrayLike<number>, b: ArrayLike<number>) {
  const pairs = (rows: number) => (rows * (rows - 1)) / 2;
  const pairsWithin = (keyOf: (row: number) => unknown) => {
    const sizes = new Map<unknown, number>();
    for (let row = 0; row < a.length; row++) sizes.set(keyOf(row), (sizes.get(keyOf(row)) ?? 0) + 1);
    return [...sizes.values()].reduce((sum, size) => sum + pairs(size), 0);
  };
  const [inA, inB] = [a, b].map((labels) => pairsWithin((row) => labels[row]));
  const chance = (inA * inB) / pairs(a.length);
  return (pairsWithin((row) => `${a[row]} ${b[row]}`) - chance) / ((inA + inB) / 2 - chance);
}
