// What the panel may ask and tell. A query is one entry here, and one handler in src/engine/queries/.
// The panel imports only the types. Hosts check what it sends, since it shows text from users' files.
import * as v from 'valibot';
import { CHECK_KINDS } from './checks';
import { LAYOUT_KINDS } from './follow-ups';
import { BY_TYPES } from './group-test';
import { MAX_DIMS, METHODS, METRICS, resolveOptions } from './options';
import type { PagePlan } from './page';
import {
  LONGEST_GIVEN_NAME,
  type AxisEnd,
  type ColumnValues,
  type ComputedColumn,
  type Failure,
  type Job,
  type Naming,
  type Picture,
  type PointPage,
  type RowTexts,
  type SessionState,
  type Traits,
  type Update,
} from './protocol';
import type { Quality, Warning } from './summary';

const MOST_NEIGHBORS = 1000;
const MOST_NAMES = 1000;
const MOST_SETS = 100;
const MOST_IN_SET = 100;

const index = v.pipe(v.number(), v.safeInteger(), v.minValue(0));
const [result, row, count] = [index, index, index];
const percent = v.pipe(index, v.maxValue(100));
/** They count from 0. */
const axes = v.pipe(v.array(index), v.maxLength(MAX_DIMS));
const someAxes = v.pipe(axes, v.nonEmpty());
const rows: v.GenericSchema<Uint32Array> = v.instance(Uint32Array);
/** The columns named as `first`, then the carried ones, then features, up to `maxColumns`. */
const cells = { rows, maxColumns: count, first: v.optional(v.array(v.string())) };
/** The rows that a filter lets pass. The others count for nothing. */
const among = v.optional(rows);
const bytes: v.GenericSchema<Uint8Array> = v.instance(Uint8Array);
const path = v.pipe(v.string(), v.nonEmpty());
/** The workspace's, which the host fills in. */
const folders = v.optional(v.array(path));
const methods = v.pipe(v.array(v.picklist(METHODS)), v.nonEmpty());
const options = v.pipe(
  v.record(v.string(), v.unknown()),
  v.transform((given) => resolveOptions(given)),
);

/** `answer` is there only for its type. */
const asks = <Fields extends v.ObjectEntries>(
  fields: Fields,
): { gives<Value>(): { schema: v.ObjectSchema<Fields, undefined>; answer?: Value } } => ({
  gives: () => ({ schema: v.object(fields) }),
});

const PANEL_QUERIES = {
  // The table.
  /** Without `as`, text and few distinct whole numbers are categories, but dates are not. Text too varied ends in one rest. */
  column: asks({
    name: v.string(),
    as: v.optional(v.picklist(['categories', 'numbers'])),
  }).gives<ColumnValues>(),
  /** The genes that are not among the table's columns. `column` gives any gene, normalized. */
  genes: asks({}).gives<string[]>(),
  rows: asks(cells).gives<RowTexts>(),
  /** The same with a header and row numbers, parted by tabs, for pasting into a spreadsheet. */
  copiedRows: asks(cells).gives<string>(),
  /** All rows. Those of equal value keep their order, and missing values come last. */
  sortedRows: asks({ column: v.string(), descending: v.boolean() }).gives<{ rows: Uint32Array }>(),
  /** Rows with `text` in a carried column, whatever the case. */
  search: asks({ text: v.string() }).gives<{ rows: Uint32Array }>(),
  /** Where a row stands in a text source, with lines from 1. Null for other sources. */
  locate: asks({ row }).gives<{ path: string; line: number } | null>(),
  /** The column that names the rows best, and whether it holds codes rather than words. */
  nameColumn: asks({}).gives<{ name: string; isCode: boolean } | null>(),
  /** Each on one line, and empty where it is missing. */
  names: asks({
    column: v.string(),
    rows: v.pipe(
      rows,
      v.check(({ length }) => length <= MOST_NAMES, `Ask for at most ${MOST_NAMES} names`),
    ),
  }).gives<string[]>(),
  /** Which rows have a trait's word. */
  word: asks({ word: v.string() }).gives<ColumnValues>(),
  /** Whether rows have pictures, and whether those are the embedded numbers. */
  pictureKind: asks({ folders }).gives<'features' | 'beside' | null>(),
  /** Those of the first rows, as many as fit one answer. Null is none that can be shown. */
  pictures: asks({ rows, folders }).gives<(Picture | null)[]>(),

  // A map.
  /** With `aligned`, these axes are turned to lie closest to the same ones of the comparison's reference. */
  points: asks({
    result,
    axes,
    from: index,
    limit: v.union([index, v.literal(Infinity)]),
    aligned: v.optional(v.boolean()),
  }).gives<PointPage>(),
  /** The column that the first two axes separate best, or else the table's label. */
  firstColor: asks({ result }).gives<string | null>(),
  /** What sets these rows apart from the others on the map. */
  traits: asks({ result, rows, among, count }).gives<Traits>(),
  /** The same for the fifth of the rows at either end of each axis. */
  axisEnds: asks({ result, axes, among, count }).gives<{ axis: number; low: AxisEnd; high: AxisEnd }[]>(),
  /** Of each of these small sets, the row that is most central on all MDS axes. */
  typicalRows: asks({
    result,
    sets: v.pipe(
      v.array(v.pipe(v.array(row), v.nonEmpty(), v.maxLength(MOST_IN_SET))),
      v.maxLength(MOST_SETS),
    ),
  }).gives<number[]>(),
  /** Nearest first, in the original space under the result's metric. */
  neighbors: asks({ result, row, count: v.pipe(count, v.minValue(1), v.maxValue(MOST_NEIGHBORS)) }).gives<{
    rows: number[];
    distances: number[];
  }>(),
  /** The features that correlate most with the given axes: `correlations[i]` goes with `axes[i]`. */
  loadings: asks({ result, axes, count }).gives<{ name: string; correlations: number[] }[]>(),
  /** The numeric columns beside the features that these axes fit best. An arrow's length is the root of its R². */
  fittedColumns: asks({ result, axes: someAxes, count }).gives<{ name: string; arrow: number[] }[]>(),
  /** The sample, landmark, pivot or connecting rows. */
  sample: asks({ result }).gives<{ rows: Uint32Array }>(),
  partitions: asks({ result }).gives<ColumnValues>(),
  /** Of these axes alone, with neighbors among all rows. The distances of sampled pairs are `value * unit`. */
  quality: asks({ result, axes: someAxes }).gives<{
    quality: Quality;
    original: Float32Array;
    embedded: Float32Array;
    unit: number;
    /** For a non-metric layout, the corners of the monotone line through those pairs. */
    monotone?: { original: Float32Array; embedded: Float32Array };
  }>(),
  /** How far each row's distances on these axes are off, as a share of the original ones. */
  rowErrors: asks({ result, axes: someAxes }).gives<ColumnValues>(),
  /** What a paper needs to say about this map. */
  methodsText: asks({ result }).gives<string>(),
  /** `far` is 1 for rows unusually far from the embedded space. Skipped rows are NaN. */
  overlayPoints: asks({ result, overlay: index, axes }).gives<{
    axes: Float32Array[];
    unit: number;
    far: Uint8Array;
  }>(),
  overlayRows: asks({ result, overlay: index, rows, maxColumns: count }).gives<RowTexts>(),
  /** Per finished result of the comparison: the misfit of these axes against the reference's. */
  misfits: asks({ axes: someAxes }).gives<{ result: number; misfit: number }[]>(),
  comparisonTable: asks({ format: v.picklist(['csv', 'markdown']) }).gives<string>(),

  // Work that follows a map. It is answered at once, and its progress and outcome come in states.
  embedSelection: asks({ result, rows }).gives<{ result: number }>(),
  /** Frees an embedded selection and those embedded from it. */
  discard: asks({ result }).gives<null>(),
  /** Starts a layout in place of one that runs, and of one with this kind, source and dims. */
  layOut: asks({
    result,
    kind: v.picklist(LAYOUT_KINDS),
    /** For a given layout, as `layoutFrom`. */
    from: v.optional(v.pipe(v.array(v.string()), v.maxLength(3))),
    dims: v.pipe(index, v.values([2, 3])),
    frame: v.optional(percent),
  }).gives<{ result: number }>(),
  /** Ends a layout after its current step, and keeps the picture. */
  stopLayout: asks({ result }).gives<null>(),
  /** The newest picture of a layout, whole and coarse. By row, 0 is no point and 1 to 65535 span `min` to `max`. */
  frame: asks({ result }).gives<{
    revision: number;
    axes: { levels: Uint16Array; min: number; max: number }[];
  }>(),
  /** Finds and names groups, in place of the result's last. They become an added column. */
  findGroups: asks({ result, detail: percent }).gives<null>(),
  /** Stops that search or, if there is none, takes the groups away. */
  dropGroups: asks({ result }).gives<null>(),
  /** Starts a check in place of the result's last of that kind. */
  startCheck: asks({
    result,
    check: v.variant('kind', [
      v.object({ kind: v.literal('labels'), column: v.string() }),
      v.object({ kind: v.literal('outliers') }),
      v.object({ kind: v.literal('duplicates') }),
    ]),
  }).gives<null>(),
  /** Stops it, or takes its columns away. */
  dropCheck: asks({ result, kind: v.picklist(CHECK_KINDS) }).gives<null>(),
  /** Starts a test in place of the result's last. */
  testGroups: asks({
    result,
    by: v.string(),
    byType: v.optional(v.picklist(BY_TYPES)),
    strata: v.optional(v.string()),
  }).gives<null>(),
  cancelTest: asks({ result }).gives<null>(),
};

/** One of those. What it asks is for the engine to check, which knows the rows and results that there are. */
export const PANEL_QUERY = v.object({ name: v.picklist(Object.keys(PANEL_QUERIES)), ask: v.unknown() });
/** What a panel remembers, and the questions behind what it draws. */
const [view, onShow] = [v.record(v.string(), v.unknown()), v.array(PANEL_QUERY)];

/** Only the host sends the further ones, with paths that the user chose. */
export const QUERIES = {
  ...PANEL_QUERIES,
  /** With `rows`, only those rows are saved. `formulas` overrides the job's. */
  save: asks({
    result,
    path,
    reportPath: path,
    rows: v.optional(rows),
    formulas: v.optional(v.picklist(['neutralize', 'keep'])),
  }).gives<{ rows: number; warnings: Warning[] }>(),
  /** What a saved embedding adds to its source, for every row, then `selected`. `ids` names columns to give as text. */
  computedColumns: asks({ result, selected: v.optional(rows), ids: v.array(v.string()) }).gives<{
    columns: ComputedColumn[];
    ids: (string | null)[][];
  }>(),
  saveModel: asks({ result, path }).gives<null>(),
  pagePlan: asks({ onShow, folders }).gives<PagePlan>(),
  /** `parts` are some of the plan's. The view names its cameras by the `session`. */
  savePage: asks({
    path,
    session: v.string(),
    view,
    onShow,
    folders,
    parts: v.array(v.object({ kind: v.string(), name: v.string() })),
  }).gives<{ bytes: number; warnings: Warning[] }>(),
  addRows: asks({ result, path }).gives<{ overlay: number }>(),
  sql: asks({ result, dialect: v.picklist(['duckdb', 'postgresql', 'spark']) }).gives<string>(),
};

export type QueryName = keyof typeof QUERIES;
export type PanelQueryName = keyof typeof PANEL_QUERIES;
export type Asked<Name extends QueryName> = v.InferOutput<(typeof QUERIES)[Name]['schema']>;
export type Answer<Name extends QueryName> = Exclude<(typeof QUERIES)[Name]['answer'], undefined>;
export type Query<Name extends QueryName = QueryName> = { [N in Name]: { name: N; ask: Asked<N> } }[Name];

export const PANEL_MESSAGE = v.variant('type', [
  // `ready`: the panel has been created or shown again, and needs the state.
  v.object({ type: v.picklist(['ready', 'cancel', 'retry', 'showLog']) }),
  // A query is checked apart from its message, so that a wrong one can be refused by its id.
  v.object({ type: v.literal('query'), id: index, query: v.unknown() }),
  // Runs the same file with these options; with `methods`, as a comparison.
  v.object({ type: v.literal('rerun'), options, methods: v.optional(methods) }),
  // The result on show, which palette commands act on.
  v.object({ type: v.literal('showing'), result: v.nullable(result) }),
  // `rows` is the selection: only those are saved, but all are sent.
  v.object({ type: v.picklist(['save', 'sendToNotebook']), result, rows: v.optional(rows) }),
  v.object({ type: v.picklist(['saveModel', 'addRows', 'sql', 'copyMethods']), result }),
  v.object({ type: v.literal('name'), name: v.pipe(v.string(), v.maxLength(LONGEST_GIVEN_NAME)), rows }),
  // The last two act on the names that were set aside.
  v.object({ type: v.picklist(['undoName', 'useOldNames', 'discardOldNames']) }),
  // `metric` is the one that a tree is wanted for.
  v.object({
    type: v.literal('chooseFile'),
    option: v.picklist(['metadata', 'tree']),
    metric: v.optional(v.picklist(METRICS)),
  }),
  v.object({ type: v.literal('reveal'), row }),
  // `name` is a suffix for the source's name, such as "plot.svg".
  v.object({
    type: v.literal('export'),
    name: v.pipe(v.string(), v.regex(/^[\w.-]+\.(png|svg|csv|md)$/)),
    bytes,
  }),
  v.object({ type: v.literal('exportPage'), view, onShow }),
  v.object({ type: v.literal('log'), text: v.string() }),
]);

/** What the host reads of a `PanelMemento`. */
export const MEMENTO = v.object({
  version: v.literal(1),
  job: v.variant('kind', [
    v.object({ kind: v.picklist(['run', 'open']), path: v.string(), options }),
    v.object({ kind: v.literal('compare'), path: v.string(), options, methods }),
  ]),
});

export type PanelToHost = v.InferOutput<typeof PANEL_MESSAGE>;

export type Reply =
  { type: 'answer'; id: number; answer: unknown } | { type: 'refusal'; id: number; failure: Failure };

/** With `exportPage`, the palette has the panel do as its own menu does. */
export type HostToPanel = ({ type: 'state' } & Update) | Reply | { type: 'exportPage' };

export type HostToEngine =
  /** Replaces the running job. The file is read again only if it, or an option of reading, changed. */
  | { type: 'start'; job: Job }
  /** Stops a comparison, and keeps the methods that have finished. */
  | { type: 'cancelRest' }
  /** All that there are, for this job and later ones. */
  | { type: 'namings'; namings: Naming[] }
  | { type: 'query'; id: number; query: Query };

export type EngineToHost = { type: 'state'; state: SessionState } | Reply | { type: 'log'; text: string };
