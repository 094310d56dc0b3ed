import { DataError, RowError, UsageError } from '../contract/errors';
import { takesCategories } from '../contract/options';
import type { ColumnValues, RowTexts } from '../contract/protocol';
import type { ColumnSummary } from '../contract/summary';
import { rowsWhere } from '../contract/row-sets';
import { listed, quoted } from '../contract/wording';
import { columnNames } from '../mds/space/features';
import { assemble, type Assembled } from './assemble';
import { allNumbers, columnValues } from './column-values';
import { batches, batchRowsOf, cellsOf, isBinary, numbersAt, scalar, textsAt } from './columns/cells';
import { ABSENT, ColumnFinder, featureName, isScalar, type Column, type Feature } from './columns/column';
import { PLAIN_NOTATION } from './columns/notation';
import { roleOf } from './columns/roles';
import { decide, type Decisions } from './decide';
import { chooseLike } from './decide/features';
import { checkVectors, featureSetOf } from './feature-set';
import { GeneSource } from './gene-source';
import { profileOf, type Profile } from './profile';
import { placeOf, whereIs, type Scan } from './scan';
import type { Spool } from './store/spool';
import type { Cells } from './store/text-pack';
import { TextStore } from './store/text-store';
import type { ExtraColumn, FeatureChoice, FeatureSet, Table } from './types';
import { weighWords } from './words/weigh';

/** Whether the axes stand for a column. Words do not stand for their texts, which are carried too. */
const isEmbedded = ({ summary, features }: FeatureSet, column: number): boolean =>
  summary.columns[column].used && !features.words;

/**
 * A scan with decisions applied. It is made when the reading ends, or for a preview of the rows so far. Each choice
 * of features decides anew from the same profile, and copies the rows only if they do not already lie side by side.
 * The cells are the spool's, which its owner closes after the table.
 */
export class StoredTable implements Table {
  private readonly finder: ColumnFinder;
  private readonly profile: Profile;
  private readonly genes: GeneSource;
  /** Only the latest choice is kept. The spool frees an earlier one's copy of the rows once nobody uses it. */
  private latest: { key: string; assembled: Promise<Assembled> } | undefined;

  /** `roles` follow the latest decisions. */
  constructor(
    readonly scan: Scan,
    public roles: Decisions['roleOf'] = roleOf,
  ) {
    this.finder = new ColumnFinder(scan.columns);
    this.profile = profileOf(scan);
    this.genes = new GeneSource(scan);
  }

  get rows(): number {
    return this.scan.rows;
  }

  get sources(): string[] {
    return this.scan.files.map(({ path }) => path);
  }

  async chooseFeatures(choice: FeatureChoice): Promise<FeatureSet> {
    const { scan } = this;
    const decisions = decide(this.profile, choice);
    const { features } = decisions;
    checkVectors(scan, decisions);
    this.roles = decisions.roleOf;
    if (scan.distances)
      return featureSetOf(scan, choice, decisions, { ...scan.distances, categories: [], strays: new Map() });
    // For each feature that is categorical, the categories that already have codes.
    const known = scan.like
      ? (scan.like.categories ?? [])
      : features.map(({ column }) => (takesCategories(choice.metric) && column.kind === 'text' ? [] : null));
    const areWords = decisions.content === 'texts';
    const rare = areWords && (choice.rareWords ?? (choice.auto ? 'auto' : false));
    const key = JSON.stringify([features.map(featureName), known.map(Boolean), areWords, rare]);
    if (this.latest?.key !== key) {
      this.latest = undefined;
      const make = (own: Scan): Promise<Assembled> =>
        areWords ? weighWords(own, features[0].column, choice) : assemble(own, features, known);
      this.latest = { key, assembled: scan.spool.copy((spool) => make({ ...scan, spool })) };
    }
    const assembled = await this.latest.assembled.catch((error: unknown) => {
      this.latest = undefined;
      throw error;
    });
    const featureSet = featureSetOf(scan, choice, decisions, assembled);
    return { ...featureSet, genes: this.genes.of(featureSet, choice) };
  }

  carried(featureSet: FeatureSet): Column[] {
    const { columns, like } = this.scan;
    // A batch may have thousands of genes that its model lacks.
    const isGene = ({ known }: Column): boolean => !!like?.areCounts && known?.role === 'measurement';
    return columns.filter((column, i) => isScalar(column) && !isEmbedded(featureSet, i) && !isGene(column));
  }

  describe(name: string): ReturnType<Table['describe']> {
    const feature = this.feature(name);
    return { name: featureName(feature), kind: feature.column.kind, role: this.roles(feature.column) };
  }

  async columnValues(name: string, as?: 'categories' | 'numbers'): Promise<ColumnValues> {
    const feature = this.feature(name);
    return columnValues(this.scan, feature, this.roles(feature.column), as);
  }

  async numbers(name: string): Promise<Float64Array> {
    return allNumbers(this.scan, this.feature(name));
  }

  textsAt(name: string, rows: Uint32Array): (string | null)[] {
    return textsAt(this.feature(name), rows, this.scan.origin.notation);
  }

  numbersAt(names: string[], rows: Uint32Array): Float64Array[] {
    return numbersAt(
      names.map((name) => this.feature(name)),
      rows,
      this.scan.origin.notation,
    );
  }

  async rowTexts(featureSet: FeatureSet, rows: Uint32Array, maxColumns: number): Promise<RowTexts> {
    const used = this.featuresIn(featureSet, maxColumns).filter(({ column }) => column !== ABSENT);
    const shown = [...this.carried(featureSet).map(scalar), ...used].slice(0, maxColumns);
    const outside = rows.find((row) => row >= this.rows);
    if (outside !== undefined) throw new UsageError(`There is no row ${outside + 1} in ${this.scan.path}.`);
    const cells = Array.from(rows, (row) => shown.map((feature) => cellsOf(feature, row, 1)[0]));
    return { columns: shown.map(featureName), cells };
  }

  async search(featureSet: FeatureSet, text: string): Promise<Uint32Array> {
    const wanted = text.normalize().toLowerCase();
    const isAscii = /^[ -~]*$/.test(wanted);
    const categories = this.scan.columns.filter(
      ({ kind }, i) => kind === 'text' && isEmbedded(featureSet, i),
    );
    const columns =
      wanted === '' ? [] : [...this.carried(featureSet).filter((column) => !isBinary(column)), ...categories];
    const matches = new Uint8Array(this.rows);
    for await (const [start, count] of batches(this.rows, batchRowsOf(columns))) {
      for (const column of columns) {
        cellsOf(scalar(column), start, count).forEach((cell, i) => {
          if ((isAscii ? cell : cell?.normalize())?.toLowerCase().includes(wanted)) matches[start + i] = 1;
        });
      }
    }
    return rowsWhere(this.rows, (row) => matches[row] === 1);
  }

  async locate(row: number): Promise<{ path: string; line: number } | null> {
    const place = row >= 0 && row < this.rows ? placeOf(this.scan, row) : undefined;
    return place?.line === undefined ? null : place;
  }

  async explain(error: unknown, featureSet: FeatureSet): Promise<unknown> {
    if (error instanceof DataError && !error.message.includes(this.scan.path)) {
      return new DataError(`${this.scan.path}: ${error.message}`);
    }
    if (!(error instanceof RowError)) return error;
    let where = whereIs(this.scan, error.row, true);
    const feature = error.column === undefined ? undefined : this.featuresIn(featureSet)[error.column];
    if (feature && feature.column !== ABSENT) {
      const [name, { strays }] = [featureName(feature), feature.column];
      where += `, column ${quoted(name)}${strays?.row === error.row ? ` (${quoted(strays.text)})` : ''}`;
    }
    return new DataError(`${where}: ${error.message}`);
  }

  async isStale(): Promise<boolean> {
    return this.scan.files.some((file) => file.change());
  }

  /** The rows are the spool's, and files are closed as soon as they are read. */
  async close(): Promise<void> {
    this.latest = undefined;
    await this.genes.close();
  }

  /** The first features, where this table has them. A model may name them otherwise, and words are in no column. */
  private featuresIn({ features }: FeatureSet, most: number = Infinity): Feature[] {
    const { path, columns, like } = this.scan;
    const names = columnNames(features).slice(0, most);
    if (like) return chooseLike(path, columns, like).features.slice(0, names.length);
    return names.map((name) => this.feature(name));
  }

  private feature(name: string): Feature {
    const [feature, ...more] = this.finder.features(name) ?? [];
    if (feature && more.length === 0 && (feature.column.numbers || feature.column.texts)) return feature;
    const names = this.scan.columns.filter(isScalar).map((column) => column.name);
    throw new UsageError(
      `${this.scan.path} has no scalar column ${quoted(name)}. It has ${listed(names, 20) || 'none'}.`,
    );
  }
}

export type AddedColumn = { name: string; codes: Int32Array; labels: string[] };

/** Gives a computed column's values as if they were cells of the file. */
class ComputedCells extends TextStore {
  constructor(
    spool: Spool,
    private readonly column: ExtraColumn,
  ) {
    super(spool, 1);
  }

  override cells(_: number, start: number, count: number): Cells {
    const { column } = this;
    return Array.from({ length: count }, (_, i) => {
      if ('codes' in column) return column.labels[column.codes[start + i]] ?? null;
      return Number.isNaN(column.values[start + i]) ? null : String(column.values[start + i]);
    });
  }
}

/** A view that shares the table's rows. The added columns come first, and hide any of the same name. */
export function withColumns(
  table: Table,
  featureSet: FeatureSet,
  added: ExtraColumn[],
): { table: Table; featureSet: FeatureSet } {
  const { scan, roles } = table as StoredTable;
  const { summary } = featureSet;
  const stays = (column: { name: string }): boolean => !added.some(({ name }) => name === column.name);
  const columns = added.map((column): Column => ({
    name: column.name,
    kind: 'codes' in column ? 'text' : 'number',
    width: 1,
    texts: { store: new ComputedCells(scan.spool, column), index: 0 },
    notation: PLAIN_NOTATION,
  }));
  const summaries = columns.map(({ name, kind }): ColumnSummary => ({ name, kind, used: false }));
  return {
    table: new StoredTable({ ...scan, columns: [...columns, ...scan.columns.filter(stays)] }, roles),
    featureSet: {
      ...featureSet,
      summary: { ...summary, columns: [...summaries, ...summary.columns.filter(stays)] },
    },
  };
}
