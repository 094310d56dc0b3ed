import { DensitySurface } from './density';
import { DotSurface } from './dots';
import { BLOCK, Block, scaled, type Projection } from './projection';
import {
  CATEGORY_SHAPES,
  markOf,
  sizeOf,
  SMALLEST_RADIUS,
  type Layer,
  type Mark,
  type Scene,
  type Surface,
} from './scene';
import { makeSprites } from './sprites';

/** Density is counted in at most this many pixels, or one per CSS pixel if that is more. */
const DENSITY_PIXELS = 1_200_000;
const BLOCKS_PER_ROUND = 20;

interface RasterStep {
  layer: Layer;
  projection: Projection;
  surface: Surface;
  blocks: number;
  stride: number;
  done: number;
}

/** A step that visits each of `count` blocks once, and spreads every run of visits over the whole file. */
export function shuffleStride(count: number): number {
  const divisor = (a: number, b: number): number => (b === 0 ? a : divisor(b, a % b));
  let stride = Math.max(1, Math.round(count * 0.618));
  while (count > 0 && divisor(stride, count) !== 1) stride++;
  return stride;
}

/** A sharper screen can show smaller discs. */
function isDense({ radius }: Mark, pixelRatio: number): boolean {
  return radius * Math.sqrt(Math.max(1, pixelRatio)) < SMALLEST_RADIUS;
}

/** Pixels per CSS pixel. Density needs coarser ones: shading shows only where several rows share one. */
function ratioFor({ width, height }: Scene, dense: Mark[], pixelRatio: number): number {
  const affordable = Math.sqrt(DENSITY_PIXELS / (width * height));
  const limits = dense.map(({ radius }) => Math.max(1, Math.min(affordable, (0.8 / radius) ** 2)));
  return Math.min(pixelRatio, ...limits);
}

/** One drawing of a scene. It can stop anywhere: what it has by then is an even sample of the rows. */
export class Pass {
  readonly width: number;
  readonly height: number;
  private readonly tasks: RasterStep[];
  private readonly block = new Block();
  private readonly colors = new Int32Array(BLOCK);
  private readonly rounds: number;
  private round = 0;

  /** `buffers` are reused from pass to pass, one per layer. */
  constructor(scene: Scene, pixelRatio: number, buffers: Int32Array[] = []) {
    const marks = scene.layers.map((layer) => markOf(layer, scene));
    const dense = marks.map((mark) => isDense(mark, pixelRatio));
    const ratio = ratioFor(
      scene,
      marks.filter((_, at) => dense[at]),
      pixelRatio,
    );
    this.width = Math.max(1, Math.round(scene.width * ratio));
    this.height = Math.max(1, Math.round(scene.height * ratio));
    this.tasks = scene.layers.map((layer, at) => {
      const words = this.width * this.height * (dense[at] ? 2 : 1);
      const buffer = (buffers[at] =
        buffers[at]?.length === words ? buffers[at].fill(0) : new Int32Array(words));
      const glow = layer.faint ? 0 : layer.colors ? 0.25 : 0.7;
      const shapes = layer.shapes ? CATEGORY_SHAPES : [layer.shape];
      const surface = dense[at]
        ? new DensitySurface(buffer, this.width, { opacity: layer.faint ? 0.35 : 1, peak: scene.peak, glow })
        : new DotSurface(
            buffer,
            this.width,
            shapes.map((shape) => makeSprites(shape, marks[at], ratio)),
            scene.background,
            layer.shapes,
          );
      const blocks = Math.ceil(sizeOf(layer) / BLOCK);
      const projection = scaled(layer.projection, ratio);
      return { layer, projection, surface, blocks, stride: shuffleStride(blocks), done: 0 };
    });
    this.rounds = Math.ceil(Math.max(1, ...this.tasks.map(({ blocks }) => blocks)) / BLOCKS_PER_ROUND);
  }

  /** The share of the rows that is drawn. */
  get fraction(): number {
    return this.round / this.rounds;
  }

  /** Draws some rows, and more for as long as `keepGoing` allows. */
  advance(keepGoing: () => boolean = () => true): void {
    while (this.round < this.rounds) {
      this.round++;
      for (const task of this.tasks) {
        const until = Math.ceil(task.blocks * this.fraction);
        for (; task.done < until; task.done++) this.draw(task, (task.done * task.stride) % task.blocks);
      }
      if (!keepGoing()) return;
    }
  }

  paint(picture: Int32Array): void {
    picture.fill(0);
    for (const { surface } of this.tasks) surface.paint(picture);
  }

  private draw({ layer, projection, surface }: RasterStep, index: number): void {
    this.block.fill(projection, index * BLOCK, layer.rows);
    surface.add(this.block, colorsOf(this.block, layer, this.colors));
  }
}

/** While a file is being read, the colors may lag behind the points. */
function colorsOf(block: Block, { colors, color }: Layer, spare: Int32Array): Int32Array {
  const { start, count, subset } = block;
  if (!colors) return spare.fill(color);
  if (!subset && start + count <= colors.length) return colors.subarray(start, start + count);
  for (let i = 0; i < count; i++) {
    const row = block.rowAt(i);
    spare[i] = row < colors.length ? colors[row] : color;
  }
  return spare;
}
