// Pictures that the table holds itself, as image files or as pixels.
import type { Picture } from '../../contract/protocol';
import { bytesAt, isBinary } from '../../table/columns/cells';
import type { Column } from '../../table/columns/column';
import type { Features, FeatureSet } from '../../table/types';
import { findPixels, type Pixels } from './pixels';
import { someRows, type ShownTable } from './shown-table';

const ROWS = 20;

interface Inside {
  images: Column[];
  pixels?: Pixels;
  /** The names of all those columns. */
  names: Set<string>;
}

const found = new WeakMap<Features, Inside>();

export function picturesInside(shown: ShownTable): Inside {
  const { table, featureSet } = shown;
  if (!found.has(featureSet.features)) {
    const rows = someRows(table.rows, ROWS);
    const images = table
      .carried(featureSet)
      .filter(
        (column) => isBinary(column) && rows.some((row) => imageType(bytesAt(column, row, HEAD_BYTES))),
      );
    const pixels = findPixels(shown);
    const names = new Set([...images.map(({ name }) => name), ...(pixels?.names ?? [])]);
    found.set(featureSet.features, { images, pixels, names });
  }
  return found.get(featureSet.features)!;
}

export const pictureColumns = (shown: ShownTable): Set<string> => picturesInside(shown).names;

/** For listing and searching cells, to which a picture's bytes and pixels add nothing. */
export function withoutPictures(shown: ShownTable): FeatureSet {
  const { features, summary } = shown.featureSet;
  const pictures = pictureColumns(shown);
  if (pictures.size === 0) return shown.featureSet;
  const columns = summary.columns.map((column) =>
    pictures.has(column.name) ? { ...column, kind: 'other' as const, used: true } : column,
  );
  return {
    features: { ...features, names: features.names.filter((name) => !pictures.has(name)) },
    summary: { ...summary, columns },
  };
}

export const LARGEST_IMAGE = 8 * 2 ** 20;
/** Enough to get past the comments that start an SVG file. */
const HEAD_BYTES = 1024;

const SIGNATURES: [type: string, start: RegExp][] = [
  ['image/png', /^\x89PNG/],
  ['image/jpeg', /^\xff\xd8\xff/],
  ['image/gif', /^GIF8[79]a/],
  ['image/webp', /^RIFF.{4}WEBP/s],
  ['image/avif', /^.{4}ftypavi[fs]/s],
  ['image/bmp', /^BM.{4}\0{4}/s],
  ['image/svg+xml', /^(?:\xef\xbb\xbf)?\s*(?:<[?!][^>]*>\s*)*<svg\s/],
];

/** By its first bytes, whatever its name says. */
function imageType(bytes: Uint8Array): string | undefined {
  const head = String.fromCharCode(...bytes.subarray(0, HEAD_BYTES));
  return SIGNATURES.find(([, start]) => start.test(head))?.[0];
}

export function asPicture(bytes: Uint8Array | undefined): Picture | null {
  const type = bytes && bytes.length <= LARGEST_IMAGE && imageType(bytes);
  return type ? { type, bytes } : null;
}
