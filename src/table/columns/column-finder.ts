import type { Column, Feature } from './column';
import { featuresOf } from './column';

export const looseName = (name: string): string => name.normalize('NFKC').trim().toLowerCase();

/** Finds a name as it is written or, failing that, whatever its case and accents' encoding. */
export class ColumnFinder {
  private readonly exact: Map<string, Column>;
  private loose: Map<string, Column | undefined> | undefined;

  constructor(private readonly columns: Column[]) {
    this.exact = new Map(columns.map((column) => [column.name, column]));
  }

  column(name: string): Column | undefined {
    if (this.exact.has(name)) return this.exact.get(name);
    if (!this.loose) {
      this.loose = new Map();
      for (const column of this.columns) {
        const key = looseName(column.name);
        this.loose.set(key, this.loose.has(key) ? undefined : column);
      }
    }
    return this.loose.get(looseName(name));
  }

  /** All of a column, or one element such as `v[3]`. */
  features(name: string): Feature[] | undefined {
    const whole = this.column(name);
    if (whole) return featuresOf(whole);
    const [, stem, element] = /^([^]*)\[(\d+)\]$/.exec(name) ?? [];
    const column = stem === undefined ? undefined : this.column(stem);
    return column?.kind === 'vector' && Number(element) < column.width
      ? [{ column, element: Number(element) }]
      : undefined;
  }
}
