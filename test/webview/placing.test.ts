import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { bestColumns } from '../../webview/camera';
import { ROW_HEIGHT, scrollToShow, virtualWindow } from '../../webview/controls/scrolling';
import {
  axisTitle,
  fileName,
  formatCell,
  formatNumber,
  formatSeconds,
  formatShare,
  shorten,
} from '../../webview/format';
import { anchorOf, LABEL_HEIGHT, labelCenter, textWidth, withoutOverlaps } from '../../webview/labels';
import { SEEDED } from './support';

describe('a virtual list', () => {
  it.each([3, 10_000, 10_000_000])(
    'of %i rows can bring any row into view, and holds only a few',
    (count) => {
      const property = fc.property(fc.nat(count - 1), fc.nat(8_000_000), (index, from) => {
        const { height } = virtualWindow(count, 200, 0);
        const scrollTop = scrollToShow(index, count, 200, Math.min(from, Math.max(0, height - 200)));
        const { first, end, top } = virtualWindow(count, 200, scrollTop);
        const y = top + (index - first) * ROW_HEIGHT - scrollTop;
        expect([first <= index && index < end, y > -0.01, y + ROW_HEIGHT < 200.01]).toEqual([
          true,
          true,
          true,
        ]);
        expect(end - first).toBeLessThanOrEqual(11);
        expect(height).toBeLessThan(16_000_000);
      });
      fc.assert(property, { ...SEEDED, examples: [[count - 1, 0]] });
    },
  );
});

it('labels neither overlap nor leave the plot', () => {
  const size = { width: 300, height: 200 };
  const label = fc.record({
    text: fc.string({ minLength: 1, maxLength: 20 }),
    at: fc.tuple(fc.nat(300), fc.nat(200)),
  });
  const property = fc.property(fc.array(label, { minLength: 1, maxLength: 40, size: 'max' }), (labels) => {
    const placed = withoutOverlaps(
      labels.map(({ text, at }) => ({ text, center: labelCenter(text, at, undefined, size) })),
      size,
    );
    const boxes = placed.map(({ text, center: [x, y] }) => [
      x - textWidth(text) / 2,
      y - LABEL_HEIGHT / 2,
      x + textWidth(text) / 2,
      y + LABEL_HEIGHT / 2,
    ]);
    expect(placed[0].text).toBe(labels[0].text);
    for (const a of boxes) {
      expect(a[0] >= 0 && a[1] >= 0 && a[2] <= 300 && a[3] <= 200).toBe(true);
      expect(boxes.filter((b) => a[0] < b[2] && b[0] < a[2] && a[1] < b[3] && b[1] < a[3])).toEqual([a]);
    }
  });
  fc.assert(property, SEEDED);
});

it('holds a label at an edge by its outer end, so that no font can push it out', () => {
  const size = { width: 300, height: 200 };
  const anchor = (x: number) =>
    anchorOf({ text: 'CD19+ B', center: labelCenter('CD19+ B', [x, 50], undefined, size) }, size);
  expect([0, 150, 300].map(anchor)).toEqual([
    { x: 3, 'text-anchor': 'start' },
    { x: 150, 'text-anchor': 'middle' },
    { x: 297, 'text-anchor': 'end' },
  ]);
  // Its width in DejaVu Sans Bold of 12 pixels.
  expect(textWidth('CD19+ B')).toBeGreaterThan(58.8);
});

it('small multiples take the grid that suits the window', () => {
  const columns = (width: number, height: number) => bestColumns(6, { width, height });
  expect([columns(1200, 700), columns(500, 800), columns(2000, 250), columns(100, 800)]).toEqual([
    3, 2, 6, 1,
  ]);
});

describe('text', () => {
  it('rounds long decimals, but never an id', () => {
    const cells = ['0.30000000000000004', '12345678901234567890', '007', '1.2.3', null];
    expect(cells.map(formatCell)).toEqual(['0.3', '12345678901234567890', '007', '1.2.3', '–']);
  });

  it('never rounds a part to nothing or to the whole', () => {
    expect([0, 0.0001, 0.25, 0.9999, 1].map(formatShare)).toEqual([
      '0.0%',
      '<0.1%',
      '25.0%',
      '>99.9%',
      '100.0%',
    ]);
  });

  it('is shortened between characters', () => {
    expect([shorten('🐧🐧🐧🐧', 3), shorten('abc', 3)]).toEqual(['🐧🐧…', 'abc']);
  });

  it('gives numbers, times, axes and files short names', () => {
    expect([1234.56, 0.5, 0, 2.5e-9].map(formatNumber)).toEqual(['1,235', '0.5', '0', '2.5e-9']);
    expect([0.0123, 1.26, 12.4, 119.7].map(formatSeconds)).toEqual(['12 ms', '1.3 s', '12 s', '2 min 0 s']);
    expect([axisTitle(1, [0.5, 0.1234]), axisTitle(0)]).toEqual(['MDS 2 (12.3%)', 'MDS 1']);
    expect(['/a/b.csv', 'C:\\a\\b.csv', '/a/shards/'].map(fileName)).toEqual(['b.csv', 'b.csv', 'shards']);
  });
});
