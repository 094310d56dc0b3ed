// A container whose table is a grid of cells hands it to the text format, and so gets all that is known of headers.
import type { FormatName } from '../../contract/formats';
import type { ReadOptions } from '../../contract/options';
import type { Warning } from '../../contract/summary';
import { DrawnFile, type TemporaryBytes } from '../files/byte-source';
import type { SourceFile } from '../files/source-file';
import type { OpenOptions, TableReader } from './format';
import { textFormat } from './text';

/** UTF-8, with tabs between the cells and points in the numbers. */
export interface DrawnText {
  bytes: TemporaryBytes;
  part?: string;
  notes?: string[];
  warnings?: Warning[];
  /** The container's own number for a line of the text. Both count from 1. */
  rowAt?(line: number): number;
}

const FIXED = { delimiter: 'tab', decimal: 'point', encoding: 'utf-8', part: undefined } as const;

/** `draw` is called while its file is open. A later shard is told the first's part. */
export async function openDrawnText(
  format: FormatName,
  files: SourceFile[],
  options: OpenOptions,
  draw: (file: SourceFile, part: string | undefined) => Promise<DrawnText>,
): Promise<TableReader> {
  const texts = new Map<string, DrawnText>();
  const release = (): void => texts.forEach(({ bytes }) => bytes.close());
  let reader: TableReader;
  try {
    for (const file of files)
      texts.set(
        file.path,
        await file.whileOpen(() => draw(file, texts.get(files[0].path)?.part ?? options.part)),
      );
    const drawn = files.map((file) => new DrawnFile(file, texts.get(file.path)!.bytes));
    reader = await textFormat.open(drawn, { ...options, ...FIXED }, {});
  } catch (error) {
    release();
    throw error;
  }
  const { part, notes = [], warnings = [] } = texts.get(files[0].path)!;
  reader.notes.unshift(...notes);
  reader.warnings.unshift(...warnings);
  const own: Partial<TableReader> = {
    format,
    get dialect(): Partial<ReadOptions> {
      const free = Object.entries(reader.dialect).filter(([name]) => !(name in FIXED));
      return { ...Object.fromEntries(free), ...(part !== undefined && { part }) };
    },
    place(row) {
      const { path, line, row: ownRow } = reader.place(row);
      return { path, row: line === undefined ? ownRow : (texts.get(path)?.rowAt?.(line) ?? line) };
    },
    scan: (reading) => reader.scan(reading),
    async close() {
      release();
      await reader.close?.();
    },
  };
  // Whatever else the text's reader states, before or after its scan, holds for this one too.
  return Object.setPrototypeOf(own, reader) as TableReader;
}
