import { DataError } from '../../contract/errors';
import { resolveOptions, type ReadOptions } from '../../contract/options';
import type { Warning } from '../../contract/summary';
import { isScalar } from '../columns/column';
import { SourceFile } from '../files/source-file';
import { formatOf } from '../formats/registry';
import type { Metadata } from '../join/join-metadata';
import { reviewed } from '../review';
import { joinRemarks, type Scan } from '../scan';
import type { ReadRequest } from '../types';
import { scanFiles } from './scan-files';

type Request = Pick<ReadRequest, 'spool' | 'signal'> & { options: Partial<ReadRequest['options']> };

/** Most remedies are options of the main file, and would not reach this one. */
function forMetadata({ message, fix }: Warning): Warning {
  const { header, unitsRow, totalsRow } = fix?.options ?? {};
  if (header) return { message, fix: { title: fix!.title, options: { metadataHeader: header } } };
  return (unitsRow ?? totalsRow) === false ? { message, fix } : { message };
}

async function readLabels(
  file: SourceFile,
  { spool, options, signal }: Request,
  dialect: Partial<ReadOptions>,
): Promise<Scan> {
  const { path } = file;
  // The options of reading describe the main file, so this one's dialect is detected. But a row that is to be
  // kept there is kept here too.
  const { threads, missingValues } = options;
  const [unitsRow, totalsRow] = [options.unitsRow, options.totalsRow].map((given) =>
    given ? undefined : given,
  );
  const own = resolveOptions({ threads, missingValues, unitsRow, totalsRow, input: 'table', ...dialect });
  const scan = await scanFiles([file], { path, options: own, spool, signal }, { keeps: 'texts' });
  const { notation, warnings } = scan.origin;
  const columns = scan.columns
    .filter(isScalar)
    .map((column) => ({ ...column, fromMetadata: true, notation }));
  if (scan.rows === 0 || columns.length === 0) throw new DataError(`The metadata ${path} holds no labels.`);
  // Only these warnings are passed on when it is joined.
  return {
    ...(await reviewed({ ...scan, columns })),
    remarks: joinRemarks({ warnings: warnings.map(forMetadata) }),
  };
}

export async function readMetadata(path: string, request: Request): Promise<Metadata> {
  const file = new SourceFile(path);
  const format = await formatOf(file);
  const lines = await file.whileOpen(() => format.readLabelLines?.(file));
  if (lines) return { file, lines };
  const { metadataHeader } = request.options;
  const table = await readLabels(file, request, { header: metadataHeader });
  const { header, skipLines = 0, delimiter } = table.origin.dialect;
  if (metadataHeader || header !== 'yes') return { file, table };
  const withFirstRow = async (): Promise<Scan> => {
    // R writes a header that is one name short, which above two columns of text looks like a title.
    const isShort = skipLines === 1 && table.columns.length === 2;
    return readLabels(
      file,
      request,
      isShort ? { delimiter, header, skipLines: 0 } : { delimiter, header: 'no', skipLines },
    );
  };
  return { file, table, withFirstRow };
}
