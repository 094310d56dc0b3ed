/** What a `Smallest` holds, as plain data. In a search, these are positions and squared distances. */
export type Found = Pick<Smallest, 'ids' | 'scores'>;

/** Keeps the entries with the smallest scores, in order. Of equal scores the earlier stays. */
export class Smallest {
  readonly ids: number[] = [];
  readonly scores: number[] = [];

  constructor(private readonly count: number) {}

  offer(id: number, score: number): void {
    const { ids, scores } = this;
    if (ids.length === this.count && !(score < scores[this.count - 1])) return;
    let at = Math.min(ids.length, this.count - 1);
    for (; at > 0 && scores[at - 1] > score; at--) {
      ids[at] = ids[at - 1];
      scores[at] = scores[at - 1];
    }
    ids[at] = id;
    scores[at] = score;
  }
}
