import { gzipSync } from 'node:zlib';
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { readText } from './support';

const number = fc.oneof(
  fc.integer({ min: -9_999_999, max: 9_999_999 }).map((value) => value / 100),
  fc.integer({ min: -500, max: 500 }),
  fc.double({ noNaN: true, noDefaultInfinity: true }).map((value) => value + 0),
);
const word = fc
  .array(
    fc.constantFrom('a', 'Z', 'é', 'ß', '7', ' ', ',', ';', '|', '\t', '"', '\n', '\r\n', "'", '#', '\\'),
    { maxLength: 6 },
  )
  .map((parts) => `w${parts.join('')}`);

const table = fc.integer({ min: 2, max: 6 }).chain((width) =>
  fc.record({
    textAt: fc.integer({ min: 0, max: width }),
    rows: fc.array(
      fc.record({ numbers: fc.array(number, { minLength: width, maxLength: width }), text: word }),
      { minLength: 4, maxLength: 25 },
    ),
    hole: fc.option(
      fc.record({
        column: fc.nat(width - 1),
        marker: fc.constantFrom('', 'NA', 'NaN', 'N/A', 'null', 'Inf'),
      }),
    ),
  }),
);
const dialect = fc.record({
  delimiter: fc.constantFrom(',', ';', '\t', '|', ' ', '   '),
  decimal: fc.constantFrom('.', ','),
  groups: fc.boolean(),
  lineEnd: fc.constantFrom('\n', '\r\n', '\r'),
  quotesAll: fc.boolean(),
  header: fc.boolean(),
  preamble: fc.constantFrom(
    [],
    ['# a comment, with a comma and more words than any table here has columns'],
    ['Results', ''],
  ),
  trailing: fc.boolean(),
  blank: fc.boolean(),
  finalEnd: fc.boolean(),
  encoding: fc.constantFrom('utf8', 'bom', 'utf16', 'latin1'),
  gzip: fc.boolean(),
});

test('a table written in a random dialect is read back exactly', { tags: 'slow' }, async () => {
  const property = fc.asyncProperty(table, dialect, async ({ rows, textAt, hole }, style) => {
    const isSpaced = style.delimiter.startsWith(' ');
    const quote = (cell: string) =>
      style.quotesAll ||
      /["\r\n]|\s$/.test(cell) ||
      cell.includes(style.delimiter[0]) ||
      (isSpaced && /^$|\t/.test(cell))
        ? `"${cell.replaceAll('"', '""')}"`
        : cell;
    const spell = (value: number) => {
      const [whole, fraction] = String(value).split('.');
      const grouped =
        style.groups && /^-?\d+$/.test(whole)
          ? whole.replace(/\B(?=(\d{3})+$)/g, style.decimal === '.' ? ',' : '.')
          : whole;
      return fraction ? grouped + style.decimal + fraction : grouped;
    };
    const line = (cells: string[]) =>
      cells.map(quote).join(style.delimiter) + (style.trailing ? style.delimiter : '');
    // The first row settles the decimal mark, and cannot be mistaken for a header.
    const expected = rows.map(({ numbers }, row) =>
      numbers.map((value, i) => (row === 0 ? (i % 2) + 0.25 : value)),
    );
    const cells = expected.map((numbers) => numbers.map(spell));
    if (hole) [expected[2][hole.column], cells[2][hole.column]] = [NaN, hole.marker];
    const body = cells.map((numbers, row) => line(numbers.toSpliced(textAt, 0, rows[row].text)));
    if (style.blank) body.splice(2, 0, '');
    const names = expected[0].map((_, i) => `v${i}`).toSpliced(textAt, 0, 'note');
    const text =
      [...style.preamble, ...(style.header ? [line(names)] : []), ...body].join(style.lineEnd) +
      (style.finalEnd ? style.lineEnd : '');
    const marked = style.encoding === 'bom' || style.encoding === 'utf16' ? `\ufeff${text}` : text;
    const bytes = Buffer.from(
      marked,
      style.encoding === 'utf16' ? 'utf16le' : style.encoding === 'latin1' ? 'latin1' : 'utf8',
    );

    const result = await readText(style.gzip ? gzipSync(bytes) : bytes, { input: 'table' });
    expect(result.rows, text).toEqual(expected);
    expect(await result.cells(style.header ? 'note' : `column${textAt + 1}`), text).toEqual(
      rows.map((row) => row.text),
    );
  });
  await fc.assert(property, { seed: 4, numRuns: Number(process.env.BIG_MDS_PROPERTY_RUNS ?? 400) });
});
