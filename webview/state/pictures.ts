// The pictures of rows.
import { computed } from '@preact/signals';
import { useLayoutEffect, useReducer } from 'preact/hooks';
import { ask } from '../host';
import { PictureCache } from '../pictures/picture-cache';
import { thumbnailOf, type Thumbnail } from '../pictures/thumbnail';
import { remembered } from './memento';
import { followed, question } from './query';
import { table, tableKey } from './session';

const found = followed(() => table.value && question('pictureKind', {}));
export const pictureKind = computed(() => found.value.value ?? undefined);

export const showPictures = remembered('showPictures', true);
export const mapHasPictures = computed(() => pictureKind.value !== undefined && showPictures.value);
/** Whether a selection is shown as pictures, and not as a table. */
export const showGallery = remembered('showGallery', true);

async function load(rows: number[]): Promise<(Thumbnail | null)[]> {
  const thumbnails: (Thumbnail | null)[] = [];
  // One by one, since each may take hundreds of megabytes while it is decoded.
  for (const picture of await ask('pictures', { rows: Uint32Array.from(rows) }))
    thumbnails.push(picture && (await thumbnailOf(picture).catch(() => null)));
  return thumbnails;
}

const cache = computed(() => (pictureKind.value && tableKey.value ? new PictureCache(load) : undefined));

/** Undefined until it is here, and null for a row that has none. */
export function usePicture(row: number): Thumbnail | null | undefined {
  const own = cache.value;
  const [, redraw] = useReducer<number, void>((count) => count + 1, 0);
  useLayoutEffect(() => own?.want([row], redraw), [own, row]);
  return own?.get(row);
}
