// One step of stress majorization: each row goes to the mean of the places that its partners would give it.
import { addEach, addFour, isDeep, loadPoint, storePoint } from './floats';

/** A float in the table is the length wanted. A whole number is a level, with a range of lengths that are right. */
function wanted<Cell>(cell: usize, ranges: usize, length: v128, stretch: v128): v128 {
  if (isFloat<Cell>()) return v128.load(cell);
  const ab = f32x4.shuffle(rangeAt(ranges, cell), rangeAt(ranges, cell + 4), 0, 4, 1, 5);
  const cd = f32x4.shuffle(rangeAt(ranges, cell + 8), rangeAt(ranges, cell + 12), 0, 4, 1, 5);
  const atLeast = f32x4.pmax(length, f32x4.shuffle(ab, cd, 0, 1, 4, 5));
  return f32x4.mul(stretch, f32x4.pmin(atLeast, f32x4.shuffle(ab, cd, 2, 3, 6, 7)));
}

function rangeAt(ranges: usize, cell: usize): v128 {
  return v128.load64_zero(ranges + (usize(load<u32>(cell)) << 3));
}

// prettier-ignore
function moveAll<Point, Cell>(points: usize, moved: usize, count: usize, table: usize, partners: usize, width: usize, ranges: usize, stretch: f32, momentum: f32): f64 {
  const zero = f32x4.splat(0), stretches = f32x4.splat(stretch);
  const axisBytes = ((width + 3) & ~3) << 2;
  let misfit: f64 = 0;
  for (let i: usize = 0; i < count; i++, table += axisBytes) {
    const own = loadPoint<Point>(points, i);
    const ownX = f32x4.shuffle(own, own, 0, 0, 0, 0), ownY = f32x4.shuffle(own, own, 1, 1, 1, 1);
    const ownZ = f32x4.shuffle(own, own, 2, 2, 2, 2);
    let sumX = zero, sumY = zero, sumZ = zero, squares = zero;
    for (let at: usize = 0, partner = partners; at < axisBytes; at += 16, partner += 64) {
      const x = f32x4.sub(ownX, v128.load(partner)), y = f32x4.sub(ownY, v128.load(partner, 16));
      let q = f32x4.add(f32x4.mul(x, x), f32x4.mul(y, y));
      let z = zero;
      if (isDeep<Point>()) {
        z = f32x4.sub(ownZ, v128.load(partner, 32));
        q = f32x4.add(q, f32x4.mul(z, z));
      }
      const length = f32x4.sqrt(q);
      const lack = f32x4.mul(f32x4.sub(wanted<Cell>(table + at, ranges, length, stretches), length), v128.load(partner, 48));
      // A partner in the same place shows no direction.
      const factor = v128.and(f32x4.div(lack, length), f32x4.gt(length, zero));
      squares = f32x4.add(squares, f32x4.mul(lack, lack));
      sumX = f32x4.add(sumX, f32x4.mul(factor, x));
      sumY = f32x4.add(sumY, f32x4.mul(factor, y));
      if (isDeep<Point>()) sumZ = f32x4.add(sumZ, f32x4.mul(factor, z));
    }
    misfit += f64(addFour(squares));
    const speed = f32x4.mul(f32x4.sub(own, loadPoint<Point>(moved, i)), f32x4.splat(momentum));
    const step = f32x4.div(addEach(sumX, sumY, sumZ), f32x4.splat(f32(width)));
    storePoint<Point>(moved, i, f32x4.add(own, f32x4.add(speed, step)));
  }
  return misfit;
}

/**
 * Moves `count` points, and returns their squared misfit before that. `moved` holds their places a step ago,
 * and gets the new ones. `partners` come in fours: x, y, z, and 1 for each that exists. `table` has a cell for
 * each of them in every row. Without `ranges`, its cells are distances.
 */
// prettier-ignore
export function majorize(dims: usize, points: usize, moved: usize, count: usize, table: usize, partners: usize, width: usize, ranges: usize, stretch: f32, momentum: f32): f64 {
  if (ranges) {
    if (dims === 2) return moveAll<u64, u32>(points, moved, count, table, partners, width, ranges, stretch, momentum);
    return moveAll<v128, u32>(points, moved, count, table, partners, width, ranges, stretch, momentum);
  }
  if (dims === 2) return moveAll<u64, f32>(points, moved, count, table, partners, width, ranges, stretch, momentum);
  return moveAll<v128, f32>(points, moved, count, table, partners, width, ranges, stretch, momentum);
}
