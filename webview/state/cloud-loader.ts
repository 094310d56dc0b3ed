import type { Points } from '../../src/protocol';
import type { Ask } from '../host';
import type { Arrangement, Cloud, CloudAxis } from './cloud';

export interface CloudRequest {
  session: string;
  result: number;
  revision: number;
  placed: number;
  done: boolean;
  provisional: boolean;
  tableRows: number;
  layout: Arrangement;
  axes: number[];
  aligned: boolean;
}

/** Numbers in one answer: 2 MB, which even a remote connection delivers in a blink. */
const PAGE_VALUES = 500_000;
/** Axes that are out of view are kept up to this many numbers, so that going back to them is instant. */
const SPARE_VALUES = 20_000_000;

type Column = CloudAxis & { loaded: number };

function sourceOf({ session, result, revision, aligned, axes }: CloudRequest): string {
  // An aligned axis depends on which other is in view.
  return `${session}:${result}:${revision}:${aligned && axes}`;
}

function pictureOf(request: CloudRequest): string {
  return `${sourceOf(request)}:${request.layout}:${request.axes}`;
}

/**
 * Pulls a result's points page by page. More points of the picture on show are published as they come;
 * another picture is held back until it has caught up, so that the map never flashes empty.
 */
export class CloudLoader {
  private request?: CloudRequest;
  private source = '';
  private columns = new Map<number, Column>();
  private published?: { picture: string; count: number; complete: boolean };
  /** Points that the wanted picture had when it was first asked for. */
  private goal = 0;
  private running = false;

  constructor(
    private readonly ask: Ask,
    private readonly publish: (cloud: Cloud) => void,
    private readonly onError: (error: unknown) => void,
  ) {}

  /** Undefined stops the loading. */
  want(request: CloudRequest | undefined): void {
    const same = request && this.request && pictureOf(request) === pictureOf(this.request);
    if (!same || this.goal === 0) this.goal = request?.placed ?? 0;
    this.request = request;
    if (!this.running) void this.run();
  }

  private async run(): Promise<void> {
    this.running = true;
    for (let request = this.request; request; request = this.request) {
      const columns = this.columnsOf(request);
      const from = Math.min(...columns.map(({ loaded }) => loaded));
      this.offer(request, columns, from);
      if (from >= request.placed) break;
      const behind = columns.filter(({ loaded }) => loaded === from);
      const progressed = await this.fetch(request, behind, from);
      // Otherwise the engine has moved on, and its next state says where to.
      if (!progressed && request === this.request) break;
    }
    this.running = false;
  }

  private async fetch(request: CloudRequest, columns: Column[], from: number): Promise<boolean> {
    const { result, aligned, revision, tableRows } = request;
    const axes = columns.map(({ axis }) => axis);
    const limit = Math.floor(PAGE_VALUES / axes.length);
    try {
      const page = await this.ask('points', { result, axes, from, limit, aligned });
      if (page.revision !== revision || page.count === 0) return false;
      columns.forEach((column, at) => append(column, page, page.axes[at], tableRows));
      return true;
    } catch (error) {
      if (request === this.request) this.onError(error);
      return false;
    }
  }

  private columnsOf(request: CloudRequest): Column[] {
    if (this.source !== sourceOf(request)) this.columns.clear();
    this.source = sourceOf(request);
    for (const axis of this.columns.keys()) {
      const crowded = this.columns.size * request.tableRows > SPARE_VALUES;
      if (crowded && !request.axes.includes(axis)) this.columns.delete(axis);
    }
    return request.axes.map((axis) => {
      const empty = { axis, values: new Float32Array(0), unit: 1, min: Infinity, max: -Infinity, loaded: 0 };
      if (!this.columns.has(axis)) this.columns.set(axis, empty);
      return this.columns.get(axis)!;
    });
  }

  private offer(request: CloudRequest, columns: Column[], count: number): void {
    const picture = pictureOf(request);
    const complete = request.done && count >= request.placed;
    const old = this.published;
    const news =
      old?.picture === picture
        ? old.count !== count || old.complete !== complete
        : !old || count >= this.goal;
    if (count === 0 || !news) return;
    this.published = { picture, count, complete };
    const { session, result, revision, layout, provisional } = request;
    const axes = columns.map((column) => ({ ...column }));
    this.publish({ session, result, revision, layout, axes, count, provisional, complete });
  }
}

function append(
  column: Column,
  { rows, from, count, unit }: Points,
  values: Float32Array,
  tableRows: number,
): void {
  const needed = rows ? rows.reduce((most, row) => Math.max(most, row + 1), 0) : from + count;
  if (needed > column.values.length) {
    const longer = new Float32Array(Math.max(needed, tableRows)).fill(NaN);
    longer.set(column.values);
    column.values = longer;
  }
  if (column.loaded === 0) column.unit = unit;
  const factor = unit / column.unit;
  let [min, max] = [Infinity, -Infinity];
  for (let i = 0; i < count; i++) {
    column.values[rows ? rows[i] : from + i] = values[i] * factor;
    if (values[i] < min) min = values[i];
    if (values[i] > max) max = values[i];
  }
  column.min = Math.min(column.min, min * unit);
  column.max = Math.max(column.max, max * unit);
  column.loaded = from + count;
}
