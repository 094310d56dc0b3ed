import { readFileSync } from 'node:fs';
import { gunzipSync } from 'node:zlib';

const read = (kind: string, header: number) =>
  Buffer.concat(
    ['train', 't10k'].map((part) =>
      gunzipSync(readFileSync(`/usr/share/datasets/fashion-mnist/${part}-${kind}-ubyte.gz`)).subarray(header),
    ),
  );

/** The 70,000 images of Fashion-MNIST (Zalando Research), 784 bytes each, from Debian's dataset-fashion-mnist. */
export const fashionImages = () => read('images-idx3', 16);

/** Their classes, a byte each. */
export const fashionLabels = () => read('labels-idx1', 8);
