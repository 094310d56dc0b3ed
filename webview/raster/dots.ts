import { mix, over } from './pixels';
import type { Block } from './projection';
import type { Surface } from './scene';
import { PHASES, type Sprite } from './sprites';

/** Stamps one antialiased mark per row. */
export class DotSurface implements Surface {
  constructor(
    private readonly pixels: Int32Array,
    private readonly width: number,
    private readonly stamps: { reach: number; sprites: Sprite[] }[],
    private readonly background: number,
    /** Each row's stamp, if there are several. */
    private readonly shapes?: Uint8Array,
  ) {}

  add(block: Block, colors: Int32Array): void {
    const { x, y, visible } = block;
    const { pixels, width, background, stamps, shapes } = this;
    const { reach } = stamps[0];
    const height = (pixels.length / width) | 0;
    const count = block.clip(width, height, reach);
    for (let next = 0; next < count; next++) {
      const i = visible[next];
      const column = Math.floor(x[i]) | 0;
      const line = Math.floor(y[i]) | 0;
      const phaseX = Math.min(PHASES - 1, ((x[i] - column) * PHASES) | 0);
      const phaseY = Math.min(PHASES - 1, ((y[i] - line) * PHASES) | 0);
      const { sprites } = stamps[shapes?.[block.rowAt(i)] ?? 0];
      const { dx, dy, alpha, outline } = sprites[phaseY * PHASES + phaseX];
      for (let cell = 0; cell < dx.length; cell++) {
        const across = column + dx[cell];
        const down = line + dy[cell];
        if (across < 0 || across >= width || down < 0 || down >= height) continue;
        const at = down * width + across;
        const color = outline[cell] === 0 ? colors[i] : mix(colors[i], background, outline[cell]);
        pixels[at] = over(pixels[at], color, alpha[cell]);
      }
    }
  }

  paint(picture: Int32Array): void {
    const { pixels } = this;
    for (let at = 0; at < pixels.length; at++) {
      const pixel = pixels[at];
      if (pixel !== 0) picture[at] = over(picture[at], pixel & 0xffffff, pixel >>> 24);
    }
  }
}
