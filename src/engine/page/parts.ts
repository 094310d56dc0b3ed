// What can go into a page, what each part would take, and which go in unless the author says otherwise.
import { homedir } from 'node:os';
import { sep } from 'node:path';
import { UsageError } from '../../contract/errors';
import { LAYOUT_TITLES } from '../../contract/follow-ups';
import { PAGE_BYTES, type PagePart, type PagePlan } from '../../contract/page';
import type { LayoutState, Picture } from '../../contract/protocol';
import type { Query } from '../../contract/queries';
import { isBinary, rowsInText, sampleStretches } from '../../table/columns/cells';
import { ColumnFinder, isScalar, type Feature } from '../../table/columns/column';
import { isProse, textColumns } from '../explain/columns';
import { pictureSource } from '../explain/picture-source';
import { pictureColumns } from '../explain/pictures';
import { someRows } from '../explain/shown-table';
import type { ActiveJob } from '../session/active-job';
import type { LivePoints } from '../session/live-points';
import { packAxis, packJson, packPictures, readCells, writtenBytes, type CellLists } from './pack';

/** Of more embedded columns, only those on show are offered. */
const MOST_EMBEDDED = 2000;
/** Every page has this many axes of a map, and of a comparison's maps. */
const FIRST_AXES = { map: 3, comparison: 2 };
/** Bits of a coordinate. Maps with few coordinates in all keep them as fine as the panel draws them. */
const BITS = { first: 16, later: 12, few: 22 };
const FEW_COORDINATES = 2e6;
const SAMPLE = { cells: 1e6, rows: 8192, coordinates: 32_768, pictures: 64 };
const ABSOLUTE_PATH = /^(?:\/[^/\s]+\/.|~[\\/]|[a-z]:[\\/]|\\\\.|file:)/i;

/** Among sentences, one that begins like a path means nothing, unless it is within the author's home. */
function holdsPaths(cells: (string | null)[]): boolean {
  const filled = cells.filter((cell): cell is string => !!cell);
  const paths = filled.filter((cell) => ABSOLUTE_PATH.test(cell));
  return paths.length > filled.length / 10 || paths.some((path) => path.startsWith(homedir() + sep));
}

export interface PageMap {
  id: number;
  points: LivePoints;
  /** Absent for an MDS map. */
  layout?: LayoutState;
}

function layoutTitle({ kind, name, from, dims }: LayoutState): string {
  const title = name ?? from?.join(' and ') ?? (kind ? LAYOUT_TITLES[kind] : 'Saved');
  return `${title} layout${dims > 2 ? ' in 3D' : ''}`;
}

/**
 * The finished maps of a job, with the table and the pictures that go with them. It is made for one export. `onShow`
 * are the questions behind what the author's panel draws, which tell the columns and axes that it cannot do without.
 */
export class PageSource {
  readonly shown;
  private readonly maps: PageMap[];
  /** How many axes of each MDS map go in for certain, and how many there are. */
  readonly axes: { first: number; all: number };
  private readonly finder: ColumnFinder;

  constructor(
    readonly active: ActiveJob,
    readonly onShow: Query[],
    private readonly folders: string[],
  ) {
    const results = active.results.filter(({ status, lineage }) => status === 'done' && !lineage.provisional);
    if (active.status !== 'done' || results.length === 0)
      throw new UsageError('A web page needs a finished map.');
    this.shown = active.withAdded();
    this.finder = new ColumnFinder(this.shown.table.scan.columns);
    this.maps = results.flatMap((result) => [
      { id: result.id, points: result.points },
      ...result
        .state()
        .layouts.filter(({ status }) => status === 'done')
        .map((layout) => ({ id: layout.id, points: result.pointsOf(layout.id), layout })),
    ]);
    const all = Math.max(...results.map(({ points }) => points.dims));
    const seen = onShow.flatMap((query) => (query.name === 'points' ? query.ask.axes : []));
    const least = FIRST_AXES[active.comparison ? 'comparison' : 'map'];
    this.axes = { first: Math.min(all, Math.max(least, ...seen.map((axis) => axis + 1))), all };
  }

  /** Undefined for a gene that is not among the table's columns. */
  feature(name: string): Feature | undefined {
    const [feature, ...more] = this.finder.features(name) ?? [];
    return more.length === 0 && (feature?.column.numbers || feature?.column.texts) ? feature : undefined;
  }

  /** The maps of a page that has these parts. */
  mapsWith(parts: PagePart[]): PageMap[] {
    const titles = parts.flatMap(({ kind, name }) => (kind === 'layout' ? name : []));
    const isOnShow = (id: number): boolean =>
      this.onShow.some((query) => query.name === 'points' && query.ask.result === id);
    return this.maps.filter(
      ({ id, layout }) => !layout || isOnShow(id) || titles.includes(layoutTitle(layout)),
    );
  }

  bitsOf({ layout }: PageMap, axis: number): number {
    const coordinates = this.maps.reduce((sum, { points }) => sum + points.placed * points.dims, 0);
    if (coordinates <= FEW_COORDINATES) return BITS.few;
    return layout || axis < this.axes.first ? BITS.first : BITS.later;
  }

  /** Undefined if the rows have none. */
  async pictures(): Promise<((rows: Uint32Array) => Promise<(Picture | null)[]>) | undefined> {
    const source = await pictureSource(this.active.shown(), this.folders);
    if (!source) return undefined;
    return async (rows) => {
      const pictures: (Picture | null)[] = [];
      while (pictures.length < rows.length) pictures.push(...(await source(rows.subarray(pictures.length))));
      return pictures;
    };
  }

  /** `otherBytes` is what the page takes without any map. With `named`, just those columns are picked. */
  async plan(otherBytes: number, named?: string[]): Promise<PagePlan> {
    const { firstBytes, parts: ofMaps } = this.mapParts();
    const parts = [...this.columnParts(named ?? []), ...(await this.pictureParts()), ...ofMaps];
    const baseBytes = otherBytes + firstBytes;
    const fixed = named ? parts.filter(({ kind }) => kind === 'column') : [];
    for (const part of fixed) part.isPicked = named!.includes(part.name);
    const taken = fixed.reduce((sum, { bytes, isPicked }) => sum + (isPicked ? bytes : 0), baseBytes);
    pickParts(taken, parts.slice(fixed.length));
    return { baseBytes, parts };
  }

  /** `firstBytes` is what the maps take without any of those parts. */
  private mapParts(): { firstBytes: number; parts: PagePart[] } {
    const [{ table, featureSet }, { first, all }, certain] = [this.shown, this.axes, this.mapsWith([])];
    const sample = someRows(table.rows, SAMPLE.coordinates);
    const later =
      all > first + 1 ? `MDS axes ${first + 1} ${all > first + 2 ? 'to' : 'and'} ${all}` : `MDS axis ${all}`;
    const partOf = (map: PageMap, axis: number): Omit<PagePart, 'bytes' | 'isPicked'> | undefined => {
      if (!map.layout) return axis < first ? undefined : { kind: 'axes', name: later };
      if (certain.includes(map)) return undefined;
      // Columns that the author once drew against each other would give away their values.
      const { from } = map.layout;
      const isByHand = from && !featureSet.summary.maps?.some((own) => `${own.from}` === `${from}`);
      const remark = isByHand ? 'made of columns' : undefined;
      return { kind: 'layout', name: layoutTitle(map.layout), remark };
    };
    const parts = new Map<string, PagePart>();
    let firstBytes = 0;
    for (const map of this.maps) {
      map.points.axes.forEach((values, axis) => {
        const sampled = Float64Array.from(sample, (row) => values[row]);
        const bytes =
          (writtenBytes(packAxis(sampled, this.bitsOf(map, axis)).pieces) * table.rows) / sample.length;
        const part = partOf(map, axis);
        if (!part) firstBytes += bytes;
        else
          parts.set(part.name, {
            ...part,
            isPicked: false,
            bytes: bytes + (parts.get(part.name)?.bytes ?? 0),
          });
      });
    }
    return { firstBytes, parts: [...parts.values()] };
  }

  private columnsOnShow(): Set<string> {
    const { shown } = this;
    const names = this.onShow.flatMap(({ name, ask }) => {
      if (name === 'word') return textColumns(shown).flatMap((text) => (isProse(text) ? text.name : []));
      return name === 'column' ? ask.name : 'column' in ask ? ask.column : [];
    });
    return new Set(names);
  }

  private columnParts(named: string[]): PagePart[] {
    const { table, featureSet } = this.shown;
    const [onShow, pictures] = [this.columnsOnShow(), pictureColumns(this.shown)];
    const carried = new Set(table.carried(featureSet));
    const scalars = table.scan.columns.filter(
      (column) => isScalar(column) && !isBinary(column) && !pictures.has(column.name),
    );
    // A saved embedding's features are its axes, and a matrix's are its distances.
    const embedded =
      this.active.job.kind === 'open' || featureSet.summary.input === 'distances'
        ? []
        : scalars.filter((column) => !carried.has(column));
    const offered = [
      ...scalars.filter((column) => carried.has(column)),
      ...(embedded.length > MOST_EMBEDDED ? [] : embedded),
    ];
    const isKnown = (name: string): boolean =>
      this.feature(name) !== undefined || featureSet.genes?.indexOf(name) !== undefined;
    const names = [
      ...new Set([...offered.map(({ name }) => name), ...[...onShow, ...named].filter(isKnown)]),
    ];

    const stored = names.filter((name) => this.feature(name));
    const features = stored.map((name) => this.feature(name)!);
    const wanted = Math.min(SAMPLE.rows, SAMPLE.cells / names.length, rowsInText(offered));
    let [lists, sampled]: [CellLists[] | undefined, number] = [undefined, 0];
    for (const stretch of sampleStretches(table.rows, Math.ceil(wanted / 4), 4)) {
      lists = readCells(features, stretch, table.scan.origin.notation, lists);
      sampled += stretch[1];
    }
    const listsOf = new Map(stored.map((name, at) => [name, lists![at]]));
    return names.map((name): PagePart => {
      const { texts = [], numbers = [] } = listsOf.get(name) ?? {};
      const perRow = listsOf.has(name) ? writtenBytes([texts, numbers].map(packJson)) / sampled : 2;
      const part = { kind: 'column' as const, name, bytes: perRow * table.rows, isPicked: false };
      if (holdsPaths(texts)) return { ...part, remark: 'holds paths' };
      if (onShow.has(name)) return { ...part, remark: 'on show' };
      return carried.has(this.feature(name)?.column as never) ? part : { ...part, remark: 'embedded' };
    });
  }

  private async pictureParts(): Promise<PagePart[]> {
    const { rows } = this.shown.table;
    const sample = await (await this.pictures())?.(someRows(rows, SAMPLE.pictures));
    if (!sample) return [];
    const bytes = (writtenBytes([packPictures(sample)]) * rows) / sample.length;
    const remark = this.onShow.some(({ name }) => name === 'pictures') ? 'on show' : undefined;
    return [{ kind: 'pictures', name: 'Pictures', bytes, isPicked: false, remark }];
  }
}

/**
 * What is on show goes in while the page is allowed. The other labels, layouts, pictures and the later axes follow while
 * it can be mailed. Like a saved embedding, it has no embedded values unless they are asked for.
 */
function pickParts(baseBytes: number, parts: PagePart[]): void {
  const turn = ({ kind, remark }: PagePart): number =>
    remark ? 0 : 1 + ['column', 'layout', 'pictures', 'axes'].indexOf(kind);
  let bytes = baseBytes;
  for (const part of parts.toSorted((a, b) => turn(a) - turn(b) || a.bytes - b.bytes)) {
    if (part.remark && part.remark !== 'on show') continue;
    // The sizes are estimates.
    const room = 0.98 * (part.remark ? PAGE_BYTES.most : PAGE_BYTES.mailable);
    part.isPicked = bytes + part.bytes <= room || part.bytes < bytes / 1000;
    if (part.isPicked) bytes += part.bytes;
    else part.remark = 'too large to mail';
  }
}
