import { DataError } from '../../../contract/errors';
import { counted, quoted } from '../../../contract/wording';
import type { SourceFile } from '../../files/source-file';
import { ZipArchive } from '../../files/zip-archive';
import { openDrawnText, type DrawnText } from '../drawn-text';
import type { Intent, Opener, OpenOptions } from '../format';
import { findPart, otherPartsWarnings } from '../parts';
import { Sheet } from './sheet';
import { readWorkbook, type Workbook } from './workbook';

/** The first of the sheets that has a table of numbers, or else the first that has anything. */
async function firstFit(
  archive: ZipArchive,
  workbook: Workbook,
  candidates: Workbook['sheets'],
  needsNumbers: boolean,
): Promise<{ name: string; sheet: Sheet } | undefined> {
  let fallback: Workbook['sheets'][0] | undefined;
  for (const candidate of candidates) {
    const sheet = await Sheet.read(archive, workbook, candidate);
    const isFit = needsNumbers && candidates.length > 1 ? sheet.hasNumbers : sheet.filledRows > 0;
    if (isFit) return { name: candidate.name, sheet };
    sheet.discard();
    if (sheet.filledRows > 0) fallback ??= candidate;
  }
  return fallback && firstFit(archive, workbook, [fallback], false);
}

async function draw(
  file: SourceFile,
  wanted: string | undefined,
  { decimal }: OpenOptions,
  { isMetadata, signal }: Intent,
): Promise<DrawnText> {
  const { path } = file;
  const archive = await ZipArchive.open(file, signal);
  const workbook = await readWorkbook(archive);
  const namesOf = (sheets: Workbook['sheets']): string[] => sheets.map(({ name }) => name);
  const named = wanted === undefined ? undefined : findPart(path, wanted, namesOf(workbook.sheets));
  const candidates = workbook.sheets.filter(({ name, isHidden }) =>
    named === undefined ? !isHidden : name === named,
  );
  const found = await firstFit(archive, workbook, candidates, !isMetadata);
  if (!found && named === undefined) throw new DataError(`${path} has no sheet with any values.`);
  if (!found) throw new DataError(`The sheet ${quoted(named!)} of ${path} is empty.`);
  const { name, sheet } = found;
  try {
    // Those before it have no numbers, or one of them would have been taken.
    const others: string[] = [];
    const later = candidates.slice(namesOf(candidates).indexOf(name) + 1);
    for (const other of isMetadata || !sheet.hasNumbers ? [] : later) {
      const peeked = await Sheet.read(archive, workbook, other, true);
      peeked.discard();
      if (peeked.hasNumbers) others.push(other.name);
    }
    const warnings = otherPartsWarnings(path, 'sheets', name, others);
    const { count, first } = sheet.unevaluated;
    if (count > 0) {
      warnings.push({
        message:
          `${path} lacks the results of ${counted(count, 'formula')}${first ? `, such as that in ${quoted(first)}` : ''}, which count as missing. ` +
          'Open it in a spreadsheet and save it again.',
      });
    }
    const mark = decimal ?? sheet.decimal;
    const notes = [`Read the sheet ${quoted(name)}.`];
    if (mark === 'comma') notes.push('Numbers that are stored as text were read with a decimal comma.');
    const bytes = await sheet.toText(mark, signal);
    return { bytes, part: name, notes, warnings, rowAt: (line) => sheet.rowAt(line) };
  } finally {
    sheet.discard();
  }
}

export const openWorkbook: Opener = (files, options, intent) =>
  openDrawnText('xlsx', files, options, (file, part) => draw(file, part, options, intent));
