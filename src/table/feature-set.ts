// The features that were decided on, and the table's summary with them in use.
import { DataError } from '../contract/errors';
import type { ColumnSummary, TableSummary, Warning } from '../contract/summary';
import { counted, grouped, listed, option, quoted } from '../contract/wording';
import type { Assembled } from './assemble';
import { ABSENT, columnsOf, featureName, type Column, type Strays } from './columns/column';
import type { Decisions } from './decide';
import { joinRemarks, whereIs, type Scan } from './scan';
import type { FeatureChoice, Features, FeatureSet } from './types';

const MOST_STRAY_WARNINGS = 5;

export function checkVectors(scan: Scan, { features }: Decisions): void {
  const flawed = features.find(({ column }) => column.flaw)?.column;
  if (!flawed) return;
  throw new DataError(
    `${whereIs(scan, flawed.flaw!.row)}, column ${quoted(flawed.name)}: ${flawed.flaw!.text}. ` +
      'Mend that row, or exclude the column to embed the others.',
  );
}

function strayWarnings(scan: Scan, strays: [Column, Strays][], choice: FeatureChoice): Warning[] {
  const warnings = strays.slice(0, MOST_STRAY_WARNINGS).map(([{ name }, { count, row, text }]): Warning => {
    const others =
      count > 1 ? `, as ${count > 2 ? 'do' : 'does'} ${counted(count - 1, 'other cell')} of the column` : '';
    const message = `${whereIs(scan, row)}, column ${quoted(name)}: ${quoted(text)} is not a number, and counts as missing${others}.`;
    const fix = {
      title: `Leave out ${quoted(name)}`,
      options: { exclude: [...(choice.exclude ?? []), name] },
    };
    return scan.like ? { message } : { message, fix };
  });
  const rest = strays.slice(MOST_STRAY_WARNINGS).map(([{ name }]) => name);
  if (rest.length > 0)
    warnings.push({ message: `Words also count as missing in the columns ${listed(rest)}.` });
  return warnings;
}

function absenceWarnings({ path, like }: Scan, { features }: Decisions): Warning[] {
  const absent = like?.names.filter((_, i) => features[i]?.column === ABSENT) ?? [];
  const message = `${path} lacks ${grouped(absent.length)} of the model's columns, which count as 0: ${listed(absent)}.`;
  return absent.length > 0 ? [{ message }] : [];
}

function checkHasNumbers(scan: Scan, strays: [Column, Strays][]): void {
  const wordy = strays.find(([column, { count }]) => column.kind === 'text' && count > scan.rows / 2);
  if (!wordy) return;
  const [{ name }, { count, row, text }] = wordy;
  throw new DataError(
    `${whereIs(scan, row)}: the column ${quoted(name)} holds text, such as ${quoted(text)}, in ${grouped(count)} of ` +
      `${counted(scan.rows, 'row')}. To embed its words, set ${option('text', name)}. For categories, set ${option('metric', 'gower')}.`,
  );
}

function summaryOf(column: Column, used: boolean, { roleOf, reasonOf }: Decisions): ColumnSummary {
  const { name, kind, width, fromMetadata } = column;
  const role = used ? undefined : roleOf(column);
  return {
    name,
    kind,
    ...(kind === 'vector' && { width }),
    used,
    ...(!used && { reason: reasonOf(column) }),
    ...(role && role !== 'bookkeeping' && { role }),
    ...(fromMetadata && { fromMetadata }),
  };
}

export function featureSetOf(
  scan: Scan,
  choice: FeatureChoice,
  decisions: Decisions,
  assembled: Assembled,
): FeatureSet {
  const { path, rows, origin, like, distances } = scan;
  const { label, content, space } = decisions;
  const used = columnsOf(decisions.features);
  const strays = [...used].flatMap((column): [Column, Strays][] => {
    const found = assembled.strays.get(column) ?? column.strays;
    return found ? [[column, found]] : [];
  });
  checkHasNumbers(scan, strays);
  const vectors = [...used]
    .filter(({ kind }) => kind === 'vector')
    .map(({ name, width }) => ({ name, width }));
  const booleans = [...used].filter(({ isBoolean }) => isBoolean).map(({ name }) => name);
  const { missingValues } = origin.notation;
  const input = like?.input ?? (distances ? 'distances' : 'table');
  const { remarks: ofWords = {}, ...words } = assembled.ofWords ?? {};
  const features: Features = {
    input,
    names: like?.names ?? decisions.features.map(featureName),
    ...words,
    ...(assembled.categories.some(Boolean) && { categories: assembled.categories }),
    ...(vectors.length > 0 && { vectors }),
    ...(booleans.length > 0 && { booleans }),
    ...(missingValues.length > 0 && { missingValues }),
    ...(distances?.conversion && { conversion: distances.conversion }),
    stored: assembled.stored,
  };
  const { metadata } = scan.options;
  const ofStrays = {
    warnings: [...strayWarnings(scan, strays, choice), ...absenceWarnings(scan, decisions)],
  };
  const { notes, warnings, choices, chosenOptions } = joinRemarks(
    origin,
    scan.remarks ?? {},
    ofStrays,
    decisions.remarks,
    ofWords,
  );
  const summary: TableSummary = {
    path,
    format: origin.format,
    input,
    rows,
    dialect: { ...origin.dialect, input, ...(metadata && { metadata }) },
    columns: scan.columns.map((column) => summaryOf(column, used.has(column), decisions)),
    ...(label && { label: label.name }),
    content,
    ...(decisions.maps.length > 0 && { maps: decisions.maps }),
    ...(choices.length > 0 && { choices }),
    ...(Object.keys(chosenOptions).length > 0 && { chosenOptions }),
    notes,
    warnings,
  };
  return { features, summary, space };
}
