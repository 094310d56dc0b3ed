import { readFileSync } from 'node:fs';
import { gunzipSync } from 'node:zlib';

/** The 70,000 images of Fashion-MNIST (Zalando Research), 784 bytes each, from Debian's dataset-fashion-mnist. */
export const fashionImages = () =>
  Buffer.concat(
    ['train', 't10k'].map((part) =>
      gunzipSync(readFileSync(`/usr/share/datasets/fashion-mnist/${part}-images-idx3-ubyte.gz`)).subarray(16),
    ),
  );
