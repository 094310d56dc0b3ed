import { FRAME_STEPS, type PointPage } from '../src/contract/protocol';
import type { Answer } from '../src/contract/queries';
import type { Ask } from './host';

export type Arrangement = 'map' | 'matrix' | 'space';

export interface CloudAxis {
  axis: number;
  /** By row of the table; NaN for a row without a point. Coordinates are `values[row] * unit`. */
  values: Float32Array;
  unit: number;
  min: number;
  max: number;
}

/** The points of one result or layout, on the axes that one arrangement shows. */
export interface Cloud {
  session: string;
  result: number;
  revision: number;
  arrangement: Arrangement;
  axes: CloudAxis[];
  count: number;
  provisional: boolean;
  /** One picture of many, from a layout that is under way. */
  moving: boolean;
  /** The result is done and all its points are here. */
  complete: boolean;
  /** Under a filter, hidden rows have no point. This is the cloud with all of them, and a name for the filter. */
  filtered?: { whole: Cloud; key: string };
}

export function axisNumbers(cloud: Cloud): number[] {
  return cloud.axes.map(({ axis }) => axis);
}

export function cloudName(cloud: Cloud): string {
  return `${cloud.session}:${cloud.result}:${cloud.arrangement}:${axisNumbers(cloud)}`;
}

export function hasPoint(cloud: Cloud, row: number): boolean {
  return Number.isFinite(cloud.axes[0].values[row]);
}

export interface CloudRequest {
  session: string;
  result: number;
  revision: number;
  placed: number;
  done: boolean;
  provisional: boolean;
  /** Every revision moves all points, and only the newest matters. */
  moving?: boolean;
  tableRows: number;
  arrangement: Arrangement;
  axes: number[];
  aligned: boolean;
}

/** Numbers in one answer: 2 MB, which even a remote connection delivers in a blink. */
const PAGE_VALUES = 500_000;
/** Axes and finished maps that are out of view are kept up to this many numbers, so that going back to them is instant. */
const SPARE_VALUES = 20_000_000;
const SPARE_AXES = 32;
/** Small frames are held up by the link's delay and not by its width, so up to this many travel together. */
const MOST_FRAMES = 3;

type Column = CloudAxis & { loaded: number; source: string; isFinal: boolean };

function sourceOf({ session, result, revision, moving, aligned, axes }: CloudRequest): string {
  // An aligned axis depends on which other is in view.
  return `${session}:${result}:${moving ? 'moving' : revision}:${aligned && axes}`;
}

function pictureOf(request: CloudRequest): string {
  return `${sourceOf(request)}:${request.arrangement}:${request.axes}`;
}

/**
 * Pulls a result's points page by page. More points of the picture on show are published as they come;
 * another picture is held back until it has caught up, so that the map never flashes empty. A moving
 * picture comes whole, and only a few are under way at once: a slow link drops frames and builds no queue.
 */
export class CloudLoader {
  private request?: CloudRequest;
  private readonly columns = new Map<string, Column>();
  private askedRevision = -1;
  private framesUnderWay = 0;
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
    if (!same) this.askedRevision = -1;
    if (request?.moving) void this.fetchFrame(request);
    else if (!this.running) void this.run();
  }

  private async run(): Promise<void> {
    this.running = true;
    for (let request = this.request; request && !request.moving; request = this.request) {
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

  private async fetchFrame(request: CloudRequest): Promise<void> {
    const most = Math.min(MOST_FRAMES, PAGE_VALUES / (request.tableRows * request.axes.length));
    if (this.framesUnderWay >= most || request.revision <= this.askedRevision) return;
    const picture = pictureOf(request);
    const isWanted = (): boolean => this.request !== undefined && pictureOf(this.request) === picture;
    this.askedRevision = request.revision;
    this.framesUnderWay++;
    try {
      const { revision, axes } = await this.ask('frame', { result: request.result });
      const { session, result, arrangement, placed: count } = request;
      if (!isWanted()) return;
      this.published = { picture, count, complete: false };
      const shown = request.axes.map((axis) => fromLevels(axis, axes[axis]));
      const state = { count, provisional: false, moving: true, complete: false };
      this.publish({ session, result, revision, arrangement, axes: shown, ...state });
    } catch (error) {
      if (isWanted()) this.onError(error);
    } finally {
      this.framesUnderWay--;
      if (this.request?.moving) void this.fetchFrame(this.request);
    }
  }

  private columnsOf(request: CloudRequest): Column[] {
    const source = sourceOf(request);
    const keys = request.axes.map((axis) => `${source}:${axis}`);
    for (const [key, column] of this.columns) {
      const isFull = this.columns.size * request.tableRows > SPARE_VALUES || this.columns.size > SPARE_AXES;
      const isStale = column.source !== source && !column.isFinal;
      if (isStale || (isFull && !keys.includes(key))) this.columns.delete(key);
    }
    return request.axes.map((axis, at) => {
      const empty = { axis, values: new Float32Array(0), unit: 1, min: Infinity, max: -Infinity, loaded: 0 };
      if (!this.columns.has(keys[at]))
        this.columns.set(keys[at], { ...empty, source, isFinal: request.done });
      return this.columns.get(keys[at])!;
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
    const { session, result, revision, arrangement, provisional } = request;
    const axes = columns.map((column) => ({ ...column }));
    const state = { count, provisional, moving: false, complete };
    this.publish({ session, result, revision, arrangement, axes, ...state });
  }
}

function append(column: Column, page: PointPage, values: Float32Array, tableRows: number): void {
  const { rows, from, count, unit } = page;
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

function fromLevels(axis: number, { levels, min, max }: Answer<'frame'>['axes'][number]): CloudAxis {
  const unit = max - min || 1;
  const values = new Float32Array(levels.length);
  for (let row = 0; row < levels.length; row++)
    values[row] = levels[row] > 0 ? min / unit + (levels[row] - 1) / FRAME_STEPS : NaN;
  return { axis, values, unit, min, max };
}
