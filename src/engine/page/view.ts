// What a page's panel is told and remembers, and the answers that it cannot work out.
import { CHECK_COLUMNS } from '../../contract/checks';
import { allWordedFor } from '../../contract/option-wording';
import { resolveOptions } from '../../contract/options';
import type { ResultState, SessionState } from '../../contract/protocol';
import type { Query } from '../../contract/queries';
import type { ColumnSummary } from '../../contract/summary';
import { counted } from '../../contract/wording';
import { LIVE_QUERIES, recordKey, type Contents } from './contents';
import type { LeftOut } from './left-out';
import type { PageMap, PageSource } from './parts';
import { withoutPaths } from './without-paths';

export type AnswerQuery = (query: Query) => Promise<unknown>;

/** What the author has chosen. `dims` counts the axes of each MDS map. */
export interface Held {
  maps: PageMap[];
  dims: number;
  columns: ColumnSummary[];
  leftOut: LeftOut;
}

/** A comparison's maps are aligned for every two of this many axes, and of those on show. */
const ALIGNED_AXES = 10;
/** These are asked again only where they can be answered, or would tell of columns that are left out. */
const UNRECORDED = new Set<string>([...LIVE_QUERIES, 'pictures', 'pictureKind', 'genes', 'neighbors']);

export function axisPairs({ active, onShow }: PageSource, dims: number): number[][] {
  if (!active.comparison) return [];
  const seen = onShow.flatMap((query) => (query.name === 'points' ? query.ask.axes : []));
  const axes = [...Array(dims).keys()].filter((axis) => axis < ALIGNED_AXES || seen.includes(axis));
  return dims < 2 ? [axes] : axes.flatMap((x) => axes.filter((y) => y !== x).map((y) => [x, y]));
}

/** An answer that fails is one that the author's panel lacks too. */
export async function recordAnswers(
  source: PageSource,
  { maps, dims }: Pick<Held, 'maps' | 'dims'>,
  answer: AnswerQuery,
): Promise<Contents['recorded']> {
  const tables = source.active.comparison ? (['csv', 'markdown'] as const) : [];
  const queries: Query[] = [
    ...source.onShow.filter(({ name }) => !UNRECORDED.has(name)),
    ...maps.map(({ id }): Query => ({ name: 'methodsText', ask: { result: id } })),
    ...tables.map((format): Query => ({ name: 'comparisonTable', ask: { format } })),
    ...axisPairs(source, dims).map((axes): Query => ({ name: 'misfits', ask: { axes } })),
  ];
  const recorded: Contents['recorded'] = {};
  for (const query of queries)
    recorded[recordKey(query.name, query.ask)] ??= await answer(query).catch(() => undefined);
  return recorded;
}

/** Without the work that is under way, and without how the file was read, which may quote any of its cells. */
function stateOf({ active }: PageSource, { maps, dims, columns, leftOut }: Held): SessionState {
  const { job, table, added, results, comparison } = active.state(1);
  const isKept = ({ id }: { id: number }): boolean => maps.some((map) => map.id === id);
  const has = (name: string | undefined): boolean => columns.some((column) => column.name === name);
  const own = columns.filter(({ name }) => !added?.columns.includes(name));
  const all = table!.columns.length;
  const holds = `This page holds ${own.length} of the file's ${counted(all, 'column')}.`;
  return {
    job: { ...job, options: resolveOptions({ auto: job.options.auto, formulas: job.options.formulas }) },
    status: 'done',
    tableRevision: 1,
    table: {
      path: table!.path,
      format: table!.format,
      input: table!.input,
      content: table!.content,
      maps: table!.maps,
      rows: table!.rows,
      columns: own,
      label: has(table!.label) ? table!.label : undefined,
      dialect: {},
      notes: own.length < all ? [holds] : [],
      warnings: [],
    },
    added: added && {
      ...added,
      columns: added.columns.filter(has),
      lastName: undefined,
      setAside: undefined,
    },
    results: results
      .filter((result) => isKept(result) || comparison?.results.includes(result.id))
      .map((result): ResultState => ({
        ...result,
        dims: Math.min(dims, result.dims),
        layouts: result.layouts.filter(isKept),
        summary: result.summary && {
          ...result.summary,
          taxaNotInTree: undefined,
          warnings: leftOut.warnings(result.summary.warnings),
        },
        overlays: result.overlays.map((overlay) => ({ ...overlay, warnings: [] })),
        test: result.test?.status === 'done' && has(result.test.by) ? result.test : undefined,
        groups: result.groups?.status === 'done' ? result.groups : undefined,
        checks: result.checks?.filter(({ check, summary }) => summary && has(CHECK_COLUMNS[check.kind][0])),
      })),
    comparison,
  };
}

export function viewOf(
  source: PageSource,
  { session, view }: { session: string; view: Record<string, unknown> },
  held: Held,
  recorded: Contents['recorded'],
): Pick<Contents, 'update' | 'memento' | 'recorded'> {
  const { active, shown } = source;
  const state = allWordedFor('panel', stateOf(source, held));
  const can = { explain: true, recall: [...new Set(Object.keys(recorded).map((key) => JSON.parse(key)[0]))] };
  const mentioned = [
    active.job,
    active.offers,
    shown.table.sources.map((path) => ({ path })),
    active.results.map(({ saved }) => [saved?.report?.source, saved?.report?.options]),
  ];
  const memento = { version: 1 as const, job: state.job, view: held.leftOut.view(view) };
  return withoutPaths({ update: { session, state, can }, memento, recorded }, mentioned);
}
