import { range } from 'd3-array';
import { randomLcg } from 'd3-random';
import { crc32, deflateSync } from 'node:zlib';

/** A PNG file of one color. */
export function png(color: number[], side = 8): Buffer {
  const word = (value: number) => Buffer.from(Uint32Array.of(value).buffer).reverse();
  const chunk = (type: string, data: Buffer) => {
    const body = Buffer.concat([Buffer.from(type), data]);
    return Buffer.concat([word(data.length), body, word(crc32(body))]);
  };
  const line = [0, ...range(side).flatMap(() => color)];
  return Buffer.concat([
    Buffer.from('\x89PNG\r\n\x1a\n', 'latin1'),
    chunk('IHDR', Buffer.concat([word(side), word(side), Buffer.of(8, 2, 0, 0, 0)])),
    chunk('IDAT', deflateSync(Buffer.from(range(side).flatMap(() => line)))),
    chunk('IEND', Buffer.of()),
  ]);
}

/** Gray images with a soft spot in a random place, from 0 to 255. */
export function spots(count: number, side: number, seed = 1): number[][] {
  const random = randomLcg(seed);
  return range(count).map(() => {
    const [x, y] = [random() * side, random() * side];
    return range(side * side).map((at) =>
      Math.round(
        255 * Math.exp(-(((at % side) - x) ** 2 + (Math.floor(at / side) - y) ** 2) / (side / 4) ** 2),
      ),
    );
  });
}
