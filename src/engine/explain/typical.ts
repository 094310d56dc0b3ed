/** The row whose distances to the others sum least. It needs some rows, and takes time with their square. */
export function medoid(axes: Float64Array[], rows: number[]): number {
  const distance = (a: number, b: number): number => Math.hypot(...axes.map((axis) => axis[a] - axis[b]));
  const sums = rows.map((row) => rows.reduce((sum, other) => sum + distance(row, other), 0));
  return rows[Math.max(0, sums.indexOf(Math.min(...sums)))];
}
