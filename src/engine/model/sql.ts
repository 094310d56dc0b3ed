import { UsageError } from '../../contract/errors';
import type { Model } from '../../mds/result/model/model';
import { sourceColumns } from './source-columns';
import { checkDistinct, quoteName, quoteTable, type Dialect, type DialectName } from './sql/dialect';
import { duckdb } from './sql/duckdb';
import { fold } from './sql/folding';
import { postgresql } from './sql/postgresql';
import { spark } from './sql/spark';
import { PlacementSteps } from './sql/steps';

const DIALECTS: Record<DialectName, Dialect> = { duckdb, postgresql, spark };

const INSTEAD = 'big-mds project and big-mds cluster place rows with any model.';

export interface SqlOptions {
  dialect: DialectName;
  /** Default: `data`. */
  table?: string;
  /** Columns to return beside the coordinates. Default: all. */
  keep?: string[];
}

function checkWidth({ title, limits }: Dialect, read: number, returned: number): void {
  if (limits && read > limits.table) {
    throw new UsageError(
      `The model reads ${read} columns, but a ${title} table has at most ${limits.table}. ` +
        'Store the features as one array column, and fit the model on that.',
    );
  }
  if (limits && returned > limits.result) {
    throw new UsageError(
      `The query would return at least ${returned} columns, but ${title} allows ${limits.result}. ` +
        'Name the columns to return with big-mds sql --keep.',
    );
  }
}

/** One SELECT that returns a table's rows with their coordinates. */
export function modelToSql(model: Model, { dialect, table = 'data', keep }: SqlOptions): string {
  const { placement, features, metric, variances } = model;
  if (placement.kind !== 'affine') {
    const found = features.input === 'distances' ? 'precomputed distances' : `the ${metric} metric`;
    throw new UsageError(
      `SQL needs a model with the euclidean, cosine, correlation, hellinger or aitchison metric, but this one uses ${found}. ${INSTEAD}`,
    );
  }
  const step =
    (features.words && 'splits texts into words') ||
    (model.total && 'log-normalizes each row over all its columns') ||
    (model.variable && 'keeps only its most variable columns');
  if (step) throw new UsageError(`SQL cannot repeat this model, which ${step}. ${INSTEAD}`);
  const sql = DIALECTS[dialect];
  const columns = sourceColumns(features);
  checkDistinct(sql, columns);
  checkWidth(sql, columns.length, (keep ?? columns).length + variances.length);
  const arithmetic = new PlacementSteps(sql, model);
  const axes = arithmetic.place(columns, fold(model, placement));
  const statement = sql.statement({
    table: quoteTable(sql, table),
    steps: arithmetic.steps,
    kept: keep?.map((name) => quoteName(sql, name)),
    outputs: axes.map((expression, axis) => [`mds${axis + 1}`, expression]),
  });
  // No name of the user's goes into the comment, where a line break would end it.
  const about = `${model.method} MDS, ${metric} metric, ${features.names.length} features`;
  return `-- Big MDS for ${sql.title}: ${about}.\n${statement}\n`;
}
