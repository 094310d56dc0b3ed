import type { Thumbnail } from './thumbnail';

/** Of all addresses together, each of which counts for a little more than its length. */
const MOST_CHARACTERS = 48e6;
const ENTRY = 2000;
const BATCH = 64;

/** Fetches the pictures that are on show, one batch at a time, and forgets those unused for longest. */
export class PictureCache {
  /** Null is a row without a picture. The last was wanted last. */
  private readonly kept = new Map<number, Thumbnail | null>();
  private readonly wishes = new Set<{ rows: number[]; onChange(): void }>();
  private size = 0;
  private isLoading = false;

  /** `load` may answer for the first rows only. */
  constructor(
    private readonly load: (rows: number[]) => Promise<(Thumbnail | null)[]>,
    private readonly most: number = MOST_CHARACTERS,
  ) {}

  get(row: number): Thumbnail | null | undefined {
    return this.kept.get(row);
  }

  /** Gives the function that takes the wish back. */
  want(rows: number[], onChange: () => void): () => void {
    const wish = { rows, onChange };
    this.wishes.add(wish);
    for (const row of rows) {
      const thumbnail = this.kept.get(row);
      if (this.kept.delete(row)) this.kept.set(row, thumbnail!);
    }
    if (!this.isLoading) void this.fill();
    return () => void this.wishes.delete(wish);
  }

  /** The latest wish comes first, so that a tooltip does not wait for a gallery. */
  private wanted(): Set<number> {
    return new Set([...this.wishes].reverse().flatMap(({ rows }) => rows));
  }

  private async fill(): Promise<void> {
    this.isLoading = true;
    // All the wishes of one rendering go together.
    await Promise.resolve();
    for (;;) {
      const rows = [...this.wanted()].filter((row) => !this.kept.has(row)).slice(0, BATCH);
      // A refusal means that the table is being replaced.
      const loaded = rows.length > 0 ? await this.load(rows).catch(() => []) : [];
      if (loaded.length === 0) break;
      loaded.forEach((thumbnail, at) => {
        this.kept.set(rows[at], thumbnail);
        this.size += ENTRY + (thumbnail?.url.length ?? 0);
      });
      this.trim();
      for (const wish of this.wishes) if (wish.rows.some((row) => rows.includes(row))) wish.onChange();
    }
    this.isLoading = false;
  }

  private trim(): void {
    const wanted = this.wanted();
    for (const [row, thumbnail] of this.kept) {
      if (this.size <= this.most) return;
      if (!wanted.has(row) && this.kept.delete(row)) this.size -= ENTRY + (thumbnail?.url.length ?? 0);
    }
  }
}
