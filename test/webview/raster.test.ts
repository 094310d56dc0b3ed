import { rgb } from 'd3-color';
import { randomLcg } from 'd3-random';
import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { DensitySurface } from '../../webview/raster/density';
import { Drawing, shuffleStride } from '../../webview/raster/painter';
import {
  blend,
  BLOCK,
  Block,
  departure,
  blocksOf,
  positionOf,
  type Point,
} from '../../webview/raster/projection';
import { markOf, over, pack, SMALLEST_RADIUS, unpack, type Scene } from '../../webview/raster/scene';
import { projectionOf, sceneOf, SEEDED } from './support';

const [RED, BLUE] = [pack('#ff0000'), pack('#0000ff')];
const repeated = (count: number, point: (row: number) => Point) =>
  Array.from({ length: count }, (_, row) => point(row));

function painted(scene: Scene, keepGoing?: () => boolean, ratio = 1) {
  const pass = new Drawing(scene, ratio);
  const picture = new Int32Array(pass.width * pass.height);
  pass.advance(keepGoing);
  pass.paint(picture);
  const at = (x: number, y: number) => picture[Math.floor(y) * pass.width + Math.floor(x)];
  return {
    pass,
    picture,
    alpha: (x: number, y: number) => at(x, y) >>> 24,
    color: (x: number, y: number) => unpack(at(x, y)),
  };
}

describe('pixels', () => {
  it('are laid out as ImageData wants them', () => {
    expect([...new Uint8Array(Int32Array.of(over(0, pack('#102030'), 200)).buffer)]).toEqual([
      16, 32, 48, 200,
    ]);
  });

  it('blend as Porter and Duff define "over"', () => {
    const [byte, alpha] = [fc.integer({ min: 0, max: 255 }), fc.integer({ min: 1, max: 255 })];
    const property = fc.property(byte, alpha, byte, alpha, (below, belowAlpha, above, aboveAlpha) => {
      const pixel = over((below * 0x010101) | (belowAlpha << 24), above * 0x010101, aboveAlpha);
      const kept = belowAlpha * (1 - aboveAlpha / 255);
      expect(Math.abs((pixel >>> 24) - (aboveAlpha + kept))).toBeLessThanOrEqual(0.51);
      const exact = (above * aboveAlpha + below * kept) / (aboveAlpha + kept);
      // Rounding the opacity to a byte moves the color of a faint pixel, by less than can be seen through it.
      for (const shift of [0, 8, 16]) {
        expect((Math.abs(((pixel >> shift) & 255) - exact) * (pixel >>> 24)) / 255).toBeLessThan(2.5);
      }
    });
    fc.assert(property, { ...SEEDED, numRuns: 500 });
  });
});

describe('a few rows', () => {
  it('are round, each in its own color, and a row without coordinates is left out', () => {
    const projection = projectionOf([
      [100.5, 100.5],
      [NaN, 50],
      [300.5, 200.5],
    ]);
    const { alpha, color, picture } = painted(
      sceneOf(600, 600, { projection, colors: Int32Array.of(RED, RED, BLUE) }),
    );
    expect([color(100, 100), color(300, 200)]).toEqual(['#ff0000', '#0000ff']);
    expect([alpha(104, 100), alpha(96, 100), alpha(100, 104)].every((value) => value > 200)).toBe(true);
    expect(alpha(104, 104)).toBe(0);
    expect(picture.filter(Boolean).length).toBeLessThan(2 * Math.PI * 6 ** 2);
  });

  it('do not wrap around the edges', () => {
    const { alpha } = painted(sceneOf(600, 600, { projection: projectionOf([[0.5, 300]]) }));
    expect(alpha(0, 300)).toBeGreaterThan(0);
    expect([299, 300, 301].map((y) => alpha(599, y))).toEqual([0, 0, 0]);
  });

  it('use every pixel of a dense screen', () => {
    const { pass, alpha } = painted(
      sceneOf(200, 100, { projection: projectionOf([[50, 40]]) }),
      undefined,
      2,
    );
    expect([pass.width, pass.height, alpha(50, 40), alpha(100, 80) > 0]).toEqual([400, 200, 0, true]);
  });

  it('keep a plain color while their own has not arrived', () => {
    const projection = projectionOf([
      [20, 20],
      [60, 60],
    ]);
    const { color } = painted(sceneOf(100, 100, { projection, color: BLUE, colors: Int32Array.of(RED) }));
    expect([color(20, 20), color(60, 60)]).toEqual(['#ff0000', '#0000ff']);
  });

  it('stand out from the rest when selected', () => {
    const projection = projectionOf([
      [20, 20],
      [60, 60],
    ]);
    const { alpha } = painted(
      sceneOf(100, 100, { projection, faint: true }, { projection, rows: Uint32Array.of(1) }),
    );
    expect(alpha(20, 20)).toBeGreaterThan(0);
    expect(alpha(60, 60)).toBeGreaterThan(2 * alpha(20, 20));
  });
});

describe('many rows', () => {
  const random = randomLcg(1);

  it('are shaded by density, and a lone row among 200,000 can still be seen', () => {
    const crowd = repeated(200_000, (row) => [
      10 + (row % 40 === 0 ? 45 : 0) + 40 * random(),
      10 + 40 * random(),
    ]);
    const scene = sceneOf(100, 100, { projection: projectionOf([...crowd, [80.5, 80.5]]) });
    expect(markOf(scene.layers[0], scene).radius).toBeLessThan(SMALLEST_RADIUS);
    const { alpha } = painted(scene);
    expect(alpha(30, 30)).toBeGreaterThan(alpha(75, 30));
    expect(alpha(75, 30)).toBeGreaterThan(alpha(80, 80));
    expect(alpha(80, 80)).toBeGreaterThan(90);
    expect(alpha(30, 80)).toBe(0);
  });

  it('keep their color when a million share a pixel', () => {
    const surface = new DensitySurface(new Int32Array(2 * 25), 5, { opacity: 1, peak: 0, glow: 0 });
    const block = new Block();
    block.fill(projectionOf(repeated(500, () => [2, 2])), 0);
    for (let times = 0; times < 2000; times++) surface.add(block, new Int32Array(500).fill(pack('#fffefd')));
    const picture = new Int32Array(25);
    surface.paint(picture);
    expect([unpack(picture[12]), picture[12] >>> 24]).toEqual(['#fffefd', 255]);
  });

  it('mix evenly where two classes of a sorted file overlap', () => {
    const projection = projectionOf(repeated(400_000, () => [10 + 30 * random(), 10 + 30 * random()]));
    const colors = new Int32Array(400_000).fill(RED, 0, 200_000).fill(BLUE, 200_000);
    const { picture } = painted(sceneOf(50, 50, { projection, colors }));
    const total = (shift: number) => picture.reduce((sum, pixel) => sum + ((pixel >> shift) & 255), 0);
    expect(total(0) / total(16)).toBeCloseTo(1, 0.7);
  });

  it('show all parts of a sorted file when the drawing stops early', () => {
    const projection = projectionOf(repeated(500_000, (row) => [5 + 10 * Math.floor(row / 50_000), 5]));
    const { pass, alpha } = painted(sceneOf(100, 10, { projection }), () => false);
    expect(pass.fraction).toBeLessThan(0.05);
    for (let part = 0; part < 10; part++) expect(alpha(5 + 10 * part, 5)).toBeGreaterThan(0);
  });

  it('are each visited exactly once', () => {
    const property = fc.property(fc.integer({ min: 1, max: 5000 }), (count) => {
      const stride = shuffleStride(count);
      expect(new Set(Array.from({ length: count }, (_, step) => (step * stride) % count)).size).toBe(count);
    });
    fc.assert(property, SEEDED);
  });
});

describe('an animation', () => {
  it('moves known rows in a straight line, and starts new rows at their destination', () => {
    const next = projectionOf([
      [100, 40],
      [7, 8],
      [9, 9],
      [NaN, NaN],
    ]);
    const halfway = blend(
      departure(
        projectionOf([
          [0, 20],
          [NaN, NaN],
        ]),
        next,
      ),
      next,
      0.5,
    );
    expect([0, 1, 2, 3].map((row) => positionOf(halfway, row))).toEqual([
      [50, 30],
      [7, 8],
      [9, 9],
      undefined,
    ]);
  });
});

it('places points exactly at the deepest zoom', () => {
  const terms = [{ values: Float32Array.of(1 + 2 ** -23), x: 2 ** 27, y: 0 }];
  const found = Array.from(blocksOf({ terms, x: 100.25 - 2 ** 27, y: 0, length: 1 }), ({ x }) => x[0]);
  expect(found).toEqual([116.25]);
});

it('draws raised rows in their order, so that the last lies on top', () => {
  const count = 3 * BLOCK;
  const scene = sceneOf(100, 100, {
    projection: projectionOf(repeated(count, (row) => (row % 100 === 0 ? [50, 50] : [row % 97, row % 31]))),
  });
  const rows = Uint32Array.from({ length: count }, (_, row) => row);
  const colors = Int32Array.from(rows, (row) => (row < 2 * BLOCK ? BLUE : RED));
  scene.layers.push({ ...scene.layers[0], colors, rows, raised: true });
  const { r, b } = rgb(painted({ ...scene, pointScale: 4 }).color(50, 50));
  expect([r > 240, b < 15]).toEqual([true, true]);
});
