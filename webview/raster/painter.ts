import { DensitySurface } from './density';
import { DotSurface, makeSprites } from './dots';
import { blend, BLOCK, Block, departure, scaled, type Projection } from './projection';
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

/** Density is counted in at most this many pixels, or one per CSS pixel if that is more. */
const DENSITY_PIXELS = 1_200_000;
const BLOCKS_PER_ROUND = 20;

interface LayerTask {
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
function ratioFor({ width, height }: Scene, marks: Mark[], pixelRatio: number): number {
  const affordable = Math.sqrt(DENSITY_PIXELS / (width * height));
  const dense = marks.filter((mark) => isDense(mark, pixelRatio));
  const limits = dense.map(({ radius }) => Math.max(1, Math.min(affordable, (0.8 / radius) ** 2)));
  return Math.min(pixelRatio, ...limits);
}

/** One drawing of a scene. It can stop anywhere: what it has by then is an even sample of the rows. */
export class Drawing {
  readonly width: number;
  readonly height: number;
  private readonly tasks: LayerTask[];
  private readonly block = new Block();
  private readonly colors = new Int32Array(BLOCK);
  private readonly rounds: number;
  private round = 0;

  /** `buffers` are reused from drawing to drawing, one per layer. */
  constructor(scene: Scene, pixelRatio: number, buffers: Int32Array[] = []) {
    const marks = scene.layers.map((layer) => markOf(layer, scene));
    const dense = marks.map((mark) => isDense(mark, pixelRatio));
    const ratio = ratioFor(scene, marks, pixelRatio);
    this.width = Math.max(1, Math.round(scene.width * ratio));
    this.height = Math.max(1, Math.round(scene.height * ratio));
    this.tasks = scene.layers.map((layer, at) => {
      const words = this.width * this.height * (dense[at] ? 2 : 1);
      const buffer = (buffers[at] =
        buffers[at]?.length === words ? buffers[at].fill(0) : new Int32Array(words));
      const glow = layer.faint ? 0 : layer.colors ? 0.25 : 0.7;
      const shapes = dense[at] ? [] : layer.shapes ? CATEGORY_SHAPES : [layer.shape];
      const stamps = shapes.map((shape) => makeSprites(shape, marks[at], ratio));
      const surface = dense[at]
        ? new DensitySurface(buffer, this.width, { opacity: layer.faint ? 0.35 : 1, peak: scene.peak, glow })
        : new DotSurface(buffer, this.width, stamps, scene.background, layer.shapes);
      const blocks = Math.ceil(sizeOf(layer) / BLOCK);
      const stride = layer.raised && !dense[at] ? 1 : shuffleStride(blocks);
      return { layer, projection: scaled(layer.projection, ratio), surface, blocks, stride, done: 0 };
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

  private draw({ layer, projection, surface }: LayerTask, index: number): void {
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

/** Milliseconds of a frame for all painters together. With the browser's own work, that is over 30 a second. */
const FRAME_BUDGET = 24;
/** The least share of it that goes to rows, however long the rest takes on a slow machine. */
const LEAST_SHARE = 0.25;
/** A view that stands still takes this many budgets at a time, and so waits for fewer frames. */
const STILL_FRAMES = 2;
const ANIMATION_MS = 450;
const MOST_ANIMATED_ROWS = 2_000_000;

export interface Showing {
  scene: Scene;
  /** When this changes, the points travel from where they were. */
  arrangement: string;
  /** The view has moved: a part of the rows at once is better than all of them late. */
  urgent: boolean;
  /** `fraction` of the rows are on the canvas; `resting` says that no more painting is due. */
  onPaint(fraction: number, resting: boolean): void;
}

const busy = new Set<Painter>();
let scheduled = false;

function schedule(): void {
  if (scheduled || busy.size === 0) return;
  scheduled = true;
  requestAnimationFrame(() => {
    scheduled = false;
    const budget = FRAME_BUDGET / busy.size;
    for (const painter of [...busy]) if (!painter.work(budget)) busy.delete(painter);
    schedule();
  });
}

export function putDrawing(drawing: Drawing, canvas: HTMLCanvasElement, spare?: ImageData): ImageData {
  const { width, height } = drawing;
  const image = spare?.width === width && spare.height === height ? spare : new ImageData(width, height);
  drawing.paint(new Int32Array(image.data.buffer));
  if (canvas.width !== width || canvas.height !== height) Object.assign(canvas, { width, height });
  canvas.getContext('2d')?.putImageData(image, 0, 0);
  return image;
}

/**
 * Keeps a canvas showing the latest scene, from its first `show` until `dispose`. Each scene starts a drawing,
 * which gets a slice of every frame, shared with the other painters. The old picture stays until there is a new one.
 */
export class Painter {
  private readonly buffers: Int32Array[] = [];
  private image?: ImageData;
  private wanted?: Showing;
  private paintTime = 0;
  /** The share of the rows in the picture on the canvas. */
  private painted = 0;
  private outdated = false;
  private urgent = false;
  private current?: { drawing: Drawing; showing: Showing; urgent: boolean };
  private animation?: { from: Projection; start: number };

  constructor(
    private readonly canvas: HTMLCanvasElement,
    private readonly mayAnimate: () => boolean,
  ) {}

  show(showing: Showing): void {
    const { projection } = showing.scene.layers[0];
    if (this.wanted && this.image && this.wanted.arrangement !== showing.arrangement) {
      const old = this.animated(this.wanted.scene).layers[0].projection;
      const animate = this.mayAnimate() && Math.max(old.length, projection.length) <= MOST_ANIMATED_ROWS;
      this.animation = animate ? { from: departure(old, projection), start: performance.now() } : undefined;
    }
    this.wanted = showing;
    this.outdated = true;
    this.urgent ||= showing.urgent || !this.image;
    busy.add(this);
    schedule();
  }

  dispose(): void {
    busy.delete(this);
  }

  /** Returns whether there is more to do. */
  work(budget: number): boolean {
    const start = performance.now();
    if (this.animation) this.outdated = this.urgent = true;
    const moving = this.urgent;
    if (this.wanted && this.outdated && (this.urgent || !this.current)) {
      const drawing = new Drawing(this.animated(this.wanted.scene), devicePixelRatio, this.buffers);
      this.current = { drawing, showing: this.wanted, urgent: this.urgent };
      this.outdated = this.urgent = false;
    }
    if (!this.current) return false;
    const { drawing, showing, urgent } = this.current;
    // Once the view stands still, finishing is worth more than showing each step.
    const forRows = moving ? budget - this.paintTime : budget * STILL_FRAMES;
    const deadline = Math.max(start + forRows, performance.now() + budget * LEAST_SHARE);
    drawing.advance(() => performance.now() < deadline);
    if (drawing.fraction === 1) this.current = undefined;
    const more = Boolean(this.current || this.outdated || this.animation);
    if (moving || drawing.fraction === 1 || (urgent && drawing.fraction >= 4 * this.painted)) {
      const before = performance.now();
      this.image = putDrawing(drawing, this.canvas, this.image);
      this.paintTime = performance.now() - before;
      this.painted = drawing.fraction;
      showing.onPaint(drawing.fraction, !more);
    }
    return more;
  }

  private animated(scene: Scene): Scene {
    if (!this.animation) return scene;
    const { from, start } = this.animation;
    const time = (performance.now() - start) / ANIMATION_MS;
    if (time >= 1) {
      this.animation = undefined;
      return scene;
    }
    const eased = 1 - (1 - time) ** 3;
    const layers = scene.layers.map((layer) =>
      layer.foreign ? layer : { ...layer, projection: blend(from, layer.projection, eased) },
    );
    return { ...scene, layers };
  }
}
