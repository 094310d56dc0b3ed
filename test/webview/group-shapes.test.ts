import { polygonArea } from 'd3-polygon';
import { expect, it } from 'vitest';
import { makeColoring } from '../../webview/coloring';
import { groupHulls, groupShapes, shapesOn } from '../../webview/plot/group-marks';

function mapOf(points: number[][], codes: number[]) {
  const axes = [0, 1].map((axis) => ({ values: Float32Array.from(points, (point) => point[axis]), unit: 1 }));
  return [
    { axes },
    makeColoring(
      'group',
      { kind: 'categories', names: ['a', 'b'], counts: [], codes: Uint8Array.from(codes) },
      false,
    ),
  ];
}

it("puts an ellipse where the Mahalanobis distance is chi-squared's 95% point", () => {
  // The mean is (1, 1), and the covariance [[10, 6], [6, 10]] / 3.
  const points = [
    [3, 3],
    [-1, -1],
    [2, 0],
    [0, 2],
    [50, 50],
    [NaN, NaN],
    [9, 9],
  ];
  const [a, b] = groupShapes(...mapOf(points, [0, 0, 0, 0, 1, 0, 2]));
  expect([a.centroid, b]).toEqual([[1, 1], { code: 1, centroid: [50, 50], ellipse: [] }]);
  expect(a.ellipse.length).toBeGreaterThan(30);
  for (const [x, y] of a.ellipse)
    expect((3 * (10 * (x - 1) ** 2 - 12 * (x - 1) * (y - 1) + 10 * (y - 1) ** 2)) / 64).toBeCloseTo(
      5.9915,
      4,
    );
});

it('finds the hull of a group that is too large to list', () => {
  const points = Array.from({ length: 101 * 101 }, (_, i) => [i % 101, Math.floor(i / 101)]);
  const map = mapOf(
    points,
    points.map(() => 0),
  );
  const hull = groupHulls(...map, groupShapes(...map)).get(0);
  expect([hull.length, Math.abs(polygonArea(hull))]).toEqual([4, 10_000]);
});

it('draws no outlines on a map with one axis', () => {
  const [{ axes }, coloring] = mapOf(
    [
      [1, 2],
      [2, 1],
      [4, 4],
    ],
    [0, 0, 0],
  );
  const count = (own) => shapesOn({ axes: own, complete: true, arrangement: 'map' }, coloring).length;
  expect([count(axes), count(axes.slice(0, 1))]).toEqual([1, 0]);
});
