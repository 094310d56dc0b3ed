// A label for each row, from a column or from the caller, as codes.
import { DataError, UsageError } from '../../contract/errors';
import { counted, option, quoted } from '../../contract/wording';
import type { Factor } from '../../mds/groups/permanova';
import type { Table } from '../../table/types';

/** A column's name, or a label for each row. */
export type Labels = string | ArrayLike<string | number | null>;

/** A column of categories lumps the rarest together beyond this many. */
const MOST_LABELS = 20_000;

export async function factorOf(
  table: Table,
  labels: Labels,
  role: 'by' | 'strata' | 'checkLabels',
): Promise<Factor> {
  if (typeof labels === 'string') {
    const values = await table.columnValues(labels, 'categories');
    if (values.kind !== 'categories' || values.names.length > MOST_LABELS)
      throw new DataError(
        `Column ${quoted(labels)} has more than ${counted(MOST_LABELS, 'different value')}.`,
      );
    return { title: labels, ...values };
  }
  if (labels?.length !== table.rows)
    throw new UsageError(
      `${option(role)} must be a column's name, or a label for each of the ${counted(table.rows, 'row')}.`,
    );
  const texts = Array.from(labels, (label) =>
    label == null || label === '' || Number.isNaN(label) ? undefined : String(label),
  );
  const names = [...new Set(texts)].filter((text) => text !== undefined);
  const codeOf = new Map<string | undefined, number>(names.map((name, code) => [name, code]));
  return { title: role, names, codes: Uint32Array.from(texts, (text) => codeOf.get(text) ?? names.length) };
}
