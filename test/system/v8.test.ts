import { execFileSync } from 'node:child_process';
import { resolve } from 'node:path';
import { cachedDataVersionTag, getHeapStatistics } from 'node:v8';
import { runInNewContext } from 'node:vm';
import { expect, it } from 'vitest';
import { collectGarbage } from '../../src/system/v8';

it('collects garbage without exposing the collector', () => {
  let litter = Array.from({ length: 1e6 }, (_, i) => ({ i }));
  const [full, tag] = [getHeapStatistics().used_heap_size, cachedDataVersionTag()];
  expect(litter).toHaveLength(1e6);
  litter = [];
  collectGarbage();
  expect(getHeapStatistics().used_heap_size + litter.length).toBeLessThan(full - 1e7);
  expect(runInNewContext('typeof gc')).toBe('undefined');
  expect(cachedDataVersionTag()).toBe(tag);
});

it(
  "leaves a caller's V8 flags as they were, and gives the same bytes on racing threads",
  { tags: 'slow' },
  () => {
    const program = `
    const { cachedDataVersionTag } = require('node:v8');
    const before = cachedDataVersionTag();
    const { embed } = require(${JSON.stringify(resolve('dist/index.js'))});
    const rows = Array.from({ length: 9000 }, (_, i) => [Math.sin(i), Math.cos(3 * i), i % 7]);
    (async () => {
      const [many, one] = [await embed(rows, { threads: 6 }), await embed(rows, { threads: 1 })];
      console.log(cachedDataVersionTag() === before, require('node:util').isDeepStrictEqual(many.axes, one.axes), one.axes.length > 0);
    })();`;
    expect(execFileSync(process.execPath, ['-e', program], { encoding: 'utf8' })).toBe('true true true\n');
  },
);
