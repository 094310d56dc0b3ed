// How R prints a dist or a matrix: in blocks as wide as the console, each under a line of column names. Names and
// values end in the same place, which is all that tells the spaces within a name from those between two.
import { DataError } from '../../../contract/errors';

interface PrintedMatrix {
  names: string[];
  /** Row-major, with NaN where nothing is printed. */
  values: Float64Array;
  /** The line, from 1, on which each name is first seen. */
  lines: number[];
}

interface Cell {
  row: string;
  column: string;
  value: number;
}

const NUMBER = /(?<= )(?:-?\d[\d.]*(?:e[+-]\d+)?|NA|NaN)(?= |$)/g;

function parseBlock(header: string, rows: string[]): { columns: string[]; labels: string[]; cells: Cell[] } {
  const indent = header.search(/\S/);
  const found = rows.map((line) =>
    [...line.matchAll(NUMBER)]
      .map(({ 0: text, index }) => ({ text, start: index, end: index + text.length }))
      .filter(({ end }) => end > indent),
  );
  const labelEnd = found.reduce((least, [first]) => Math.min(least, first?.start ?? least), indent);
  const edges = [...new Set(found.flat().map(({ end }) => end))].sort((a, b) => a - b);
  const columns = edges.map((edge, i) => header.slice(edges[i - 1] ?? 0, edge).trim());
  const labels = rows.map((line) => line.slice(0, labelEnd).trim());
  const cells = found.flatMap((numbers, i) =>
    numbers.map(({ text, end }) => ({
      row: labels[i],
      column: columns[edges.indexOf(end)],
      value: Number(text),
    })),
  );
  return { columns, labels, cells };
}

/** Cheap, so that any text may be asked. */
export function startsPrinted(lines: string[]): boolean {
  const [header = '', first = ''] = lines.filter((line) => line.trim() && !line.startsWith('> '));
  return /^ {2,}\S[^\t]*$/.test(header) && /^\S+ /.test(first);
}

export function parsePrinted(path: string, lines: string[]): PrintedMatrix | undefined {
  const blocks: { header: string; line: number; rows: string[] }[] = [];
  lines.forEach((text, i) => {
    if (text.trim() === '' || text.startsWith('> ')) return;
    if (text.startsWith(' ')) blocks.push({ header: text, line: i + 1, rows: [] });
    else blocks.at(-1)!.rows.push(text);
  });
  const omission = blocks.at(-1)!.header.includes('[ reached') ? blocks.pop() : undefined;
  const parsed = blocks.map(({ header, rows }) => parseBlock(header, rows));
  const columns = parsed.flatMap((block) => block.columns);
  const labels = parsed[0]?.labels ?? [];
  // A dist leaves out the first row and the last column.
  const shift = Number(labels[0] !== columns[0]);
  const names = shift ? [columns[0], ...labels] : labels;
  const shared = Math.min(columns.length, names.length);
  if (shared < 2 || names.slice(0, shared).some((name, i) => name !== columns[i])) return undefined;
  if (omission || columns.length !== labels.length) {
    throw new DataError(
      `${path} holds only a part of a matrix that R printed. Save it whole, with write.csv(as.matrix(d), file).`,
    );
  }
  const index = new Map(names.map((name, i) => [name, i]));
  const cells = parsed.flatMap((block) => block.cells);
  if (index.size < names.length || cells.some(({ row }) => !index.has(row))) return undefined;
  // Any table reader can take one full block of plain names.
  if (blocks.length === 1 && cells.length === names.length ** 2 && !names.join('').includes(' '))
    return undefined;
  const values = new Float64Array(names.length ** 2).fill(NaN);
  for (const { row, column, value } of cells)
    values[index.get(row)! * names.length + index.get(column)!] = value;
  return { names, values, lines: names.map((_, i) => blocks[0].line + 1 + i - shift) };
}
