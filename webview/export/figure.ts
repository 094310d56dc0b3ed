import type { VNode } from 'preact';
import type { Size } from '../camera';

export interface Figure extends Size {
  content: VNode;
}

/** Device pixels per pixel of a figure: about 300 dots per inch at its own size. */
export const EXPORT_RATIO = 3;
