import { NumberStore } from '../store/number-store';
import type { Spool } from '../store/spool';
import { TextStore } from '../store/text-store';
import type { Column } from './column';

/**
 * Gives each column its place. The expected features share one store, which then needs no copying. Each
 * vector column has its own, and every other scalar column is kept as text, so any choice can follow.
 */
export class ColumnStores {
  readonly numberStores: NumberStore[] = [];
  readonly texts: TextStore;

  constructor(
    spool: Spool,
    columns: Column[],
    wanted: { numbers: Column[]; vectors: Column[]; alsoAsText(column: Column): boolean },
    keepRows?: Uint32Array,
  ) {
    for (const group of [wanted.numbers, ...wanted.vectors.map((column) => [column])]) {
      if (group.length === 0) continue;
      const store = new NumberStore(spool, group.length * group[0].width, keepRows);
      group.forEach((column, offset) => (column.numbers = { store, offset }));
      this.numberStores.push(store);
    }
    const texts = columns.filter(
      (column) =>
        (column.kind === 'number' || column.kind === 'text') &&
        (!column.numbers || wanted.alsoAsText(column)),
    );
    this.texts = new TextStore(spool, texts.length, keepRows);
    texts.forEach((column, index) => (column.texts = { store: this.texts, index }));
  }

  /** Rows that have passed in every column, and how many of them were kept. */
  get seenRows(): number {
    return Math.min(this.texts.seenRows, ...this.numberStores.map((store) => store.seenRows));
  }

  get rows(): number {
    return Math.min(this.texts.rows, ...this.numberStores.map((store) => store.rows));
  }
}
