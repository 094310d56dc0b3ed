// The outlines of the shapes with corners, for a radius of 1. Each covers about as much as the disc.
import type { Point } from './projection';

const turned = (corners: Point[]): Point[] => corners.map(([x, y]) => [-x, -y]);
const box = (x: number, y: number): Point[] => [
  [x, -y],
  [x, y],
  ...turned([
    [x, -y],
    [x, y],
  ]),
];
const TRIANGLE: Point[] = [
  [0, -1.3],
  [1.2, 0.85],
  [-1.2, 0.85],
];
const HALF_PLUS: Point[] = [
  [-0.36, -1.2],
  [0.36, -1.2],
  [0.36, -0.36],
  [1.2, -0.36],
  [1.2, 0.36],
  [0.36, 0.36],
];

export const POLYGONS = {
  triangle: TRIANGLE,
  wedge: turned(TRIANGLE),
  square: box(0.88, 0.88),
  bar: box(1.2, 0.42),
  plus: [...HALF_PLUS, ...turned(HALF_PLUS)],
};

/** Distance from the outline, negative inside. */
export function polygonDistance(corners: Point[], x: number, y: number): number {
  let [least, sign] = [Infinity, 1];
  corners.forEach(([fromX, fromY], at) => {
    const [toX, toY] = corners[(at + 1) % corners.length];
    const [dx, dy] = [toX - fromX, toY - fromY];
    const along = Math.max(0, Math.min(1, ((x - fromX) * dx + (y - fromY) * dy) / (dx * dx + dy * dy)));
    least = Math.min(least, Math.hypot(x - fromX - along * dx, y - fromY - along * dy));
    if (fromY > y !== toY > y && x < fromX + ((y - fromY) * dx) / dy) sign = -sign;
  });
  return sign * least;
}
