import { gzipSync } from 'node:zlib';
import { describe, expect, test } from 'vitest';
import { file, lines, read, readText } from './support';

const CLEAN = 'name,a,b\nx,1.5,-2\ny,3.25,4000.5\nz,5,6\n';
const ROWS = [
  [1.5, -2],
  [3.25, 4000.5],
  [5, 6],
];
const utf16 = (text: string) => Buffer.from(text, 'utf16le');

describe('a file saved another way gives the clean result', () => {
  test.each(
    Object.entries({
      semicolons: CLEAN.replaceAll(',', ';'),
      tabs: CLEAN.replaceAll(',', '\t'),
      pipes: CLEAN.replaceAll(',', '|'),
      'runs of spaces': ' name   a     b\n   x  1.5    -2 \n   y  3.25\t4000.5\n   z  5      6\n',
      'spaces after commas': CLEAN.replaceAll(',', ', '),
      'decimal commas': 'name;a;b\nx;1,5;-2\ny;3,25;4000,5\nz;5;6\n',
      'quoted decimal commas': 'name,a,b\nx,"1,5",-2\ny,"3,25","4000,5"\nz,5,6\n',
      'thousands commas': CLEAN.replace('4000.5', '"4,000.5"'),
      'thousands points': 'name;a;b\nx;1,5;-2\ny;3,25;4.000,5\nz;5;6\n',
      'thousands spaces': 'name;a;b\nx;1,5;-2\ny;3,25;4\u202f000,5\nz;5;6\n',
      'thousands apostrophes': CLEAN.replace('4000', "4'000"),
      'a minus sign': CLEAN.replace('-2', '−2'),
      "an accountant's negative": CLEAN.replace('-2', '(2)'),
      'exponents and plus signs': 'name,a,b\nx,15e-1,-0.2E+01\ny,+3.25,4.0005D+03\nz,5.,.6e1\n',
      'all in quotes': CLEAN.replace(/[^,\n]+/g, '"$&"'),
      'Windows line ends': CLEAN.replaceAll('\n', '\r\n'),
      'old Mac line ends': CLEAN.replaceAll('\n', '\r'),
      'mixed line ends': 'name,a,b\r\nx,1.5,-2\ny,3.25,4000.5\rz,5,6',
      'a byte-order mark': `\ufeff${CLEAN}`,
      'UTF-16': utf16(`\ufeff${CLEAN}`),
      'UTF-16 without a mark': utf16(CLEAN),
      'big-endian UTF-16': utf16(`\ufeff${CLEAN}`).swap16(),
      gzip: gzipSync(CLEAN),
      'gzipped UTF-16': gzipSync(utf16(`\ufeff${CLEAN}`)),
      'a title': `Results of the survey\n\n${CLEAN}`,
      'a title padded by a spreadsheet': `Results,,\n,,\n${CLEAN}`,
      comments: `# made by: tool, version 2, today\n# 3 rows\n${CLEAN}# end\n`,
      'a commented header': `# ${CLEAN}`,
      "Excel's separator line": `sep=;\n${CLEAN.replaceAll(',', ';')}`,
      'a code fence': `\`\`\`csv\n${CLEAN}\`\`\`\n`,
      'empty rows': CLEAN.replace('y,', '\n  \n,,\ny,') + ',,\n\n',
      'trailing separators': CLEAN.replaceAll('\n', ',\n'),
      'trailing separators on rows only': CLEAN.replace(/(\d)\n/g, '$1,\n'),
      'a trailing separator on the header only': CLEAN.replace('b\n', 'b,\n'),
      'a row of units': CLEAN.replace('x,', ',cm,kg\nx,'),
      'a row of group names': `Who,Sizes,\n${CLEAN}`,
      'a row of totals': `${CLEAN}Total,9.75,4004.5\n`,
    }),
  )('%s', async (_, content) => {
    const { names, rows, cells, table, summary } = await readText(content);
    expect({ names, rows, labels: await cells('name') }).toEqual({
      names: ['a', 'b'],
      rows: ROWS,
      labels: ['x', 'y', 'z'],
    });
    // The reported dialect repeats the read.
    expect((await read(table.sources[0], summary.dialect)).rows).toEqual(ROWS);
  });
});

describe('headers', () => {
  test.each([
    ['none', '1.5,2.5\n3.5,4.5\n', ['column1', 'column2'], 2],
    ['none, with labels', '1.5,2.5,cat\n3.5,4.5,dog\n', ['column1', 'column2'], 2],
    ['none, and one row', '1.5,2.5,3\n', ['column1', 'column2', 'column3'], 1],
    ['none, and a missing first cell', 'NA,2.5\n3.5,4.5\n1.5,1\n', ['column1', 'column2'], 3],
    ['none, and an empty first cell', ',2.5,1.5\n3.5,4.5,2\n1.5,1,7\n', ['column1', 'column2', 'column3'], 3],
    [
      'none, and a spreadsheet error first',
      '#DIV/0!,2.5,1\n3.5,4.5,2\n1.5,1,7\n',
      ['column1', 'column2', 'column3'],
      3,
    ],
    ['none, and labels like comments', '#1,2.5,1\n#2,4.5,2\nx,1,7\ny,1,7\n', ['column2', 'column3'], 4],
    ['none, in sorted whole numbers', '1,2,3\n4,5,6\n7,8,9\n', ['column1', 'column2', 'column3'], 3],
    ['over one row', 'a,b\n1,2\n', ['a', 'b'], 1],
    ['over one column', 'a\n1\n2\n', ['a'], 2],
    ["pandas' numbers with its index", ',0,1\n0,5,6\n1,7,9\n', ['0', '1'], 2],
    ["pandas' numbers without an index", '0,1,2\n0.5,0.1,0.7\n0.2,0.9,0.3\n', ['0', '1', '2'], 2],
    [
      "pandas' numbers over pixels",
      `0,1,2,3,4,5\n${lines(5, (i) => `0,0,${i},255,3,0`)}`,
      ['0', '1', '2', '3', '4', '5'],
      5,
    ],
    ["R's short one", '"a" "b"\n"1" 0.5 0.25\n"2" 1.5 2.5\n', ['a', 'b'], 2],
    ['years', 'country,2001,2002,2003\nChad,1.5,2.5,1.2\nPeru,3.5,1.5,2.2\n', ['2001', '2002', '2003'], 2],
    ['wavelengths', '400,405,410,415\n0.1,0.2,0.1,0.3\n0.5,0.4,0.2,0.1\n', ['400', '405', '410', '415'], 2],
    ['repeated and empty names', 'a,a,,a_2\n1,2,3,4\n', ['a', 'a_3', 'column3', 'a_2'], 1],
    [
      "QIIME's",
      '# from biom\n#OTU ID\ts1\ts2\n#q2:types\tnumeric\tnumeric\n17\t0\t4\n23\t1\t0\n',
      ['s1', 's2'],
      2,
    ],
    ["word2vec's counts", '2 3\nthe 0.1 0.2 0.3\nof 0.4 0.5 0.6\n', ['column2', 'column3', 'column4'], 2],
    ['above rows with nothing but missing values', 'n,a,b\nx,NA,NA\ny,1,2\nz,3,4\n', ['a', 'b'], 3],
  ])('%s', async (_, text, names, rows) => {
    const result = await readText(text);
    expect([result.names, result.table.rows]).toEqual([names, rows]);
  });

  test('a first row that could be either is reported, with the other reading as a fix', async () => {
    const { summary, table } = await readText('1.5,oops,3.5,0.5\n2.5,1.5,0.5,1\n4.5,2.5,1.5,2\n');
    expect(table.rows).toBe(3);
    expect(summary.warnings[0].fix?.options).toEqual({ header: 'yes' });
  });

  test('options overrule what is detected', async () => {
    expect((await readText('5,9\n1,2\n3,4\n', { header: 'yes' })).names).toEqual(['5', '9']);
    expect((await readText('0,1,2\n0.5,0.1,0.7\n', { header: 'no' })).table.rows).toBe(2);
    expect((await readText('a,b\n1,2\nc,d\n3,4\n', { skipLines: 2 })).rows).toEqual([[3, 4]]);
    expect((await readText('1,5\n2,5\n', { delimiter: 'semicolon' })).rows).toEqual([[1.5], [2.5]]);
  });
});

describe('decimal marks', () => {
  test('a number that reads both ways is refused, or read with a warning where the delimiter hints', async () => {
    await expect(readText('a\tb\n1,234\t5\n')).rejects.toThrow(/line 2: "1,234".*`decimal: 'point'`/);
    expect((await readText('a\tb\n1,234\t5\n', { decimal: 'point' })).rows).toEqual([[1234, 5]]);
    const { rows, summary } = await readText('a;b\n1,234;5\n');
    expect(rows).toEqual([[1.234, 5]]);
    expect(summary.warnings[0].fix?.options).toEqual({ decimal: 'point' });
  });

  test('a point that may group thousands is reported', async () => {
    const { summary } = await readText('a\tb\n2.029\t5\n817\t6\n');
    expect(summary.warnings[0].fix?.options).toEqual({ decimal: 'comma' });
  });

  test('a first decimal comma far down the file is noticed', async () => {
    const { rows, summary } = await readText(`a;b\n${lines(30_000, () => '12;34')}1,5;2\n`);
    expect([rows.at(-1), summary.dialect.decimal, summary.warnings]).toEqual([[1.5, 2], 'comma', []]);
  });
});

describe('text', () => {
  test('quotes hold separators, quotes and line breaks, and lines are still counted', async () => {
    const { cells, table } = await readText('t,a\n"x, ""y""\r\nz",1\n\n5" disk,2\n"Hi" she said,3\n');
    expect(await cells('t')).toEqual(['x, "y"\r\nz', '5" disk', '"Hi" she said']);
    expect(await Promise.all([0, 1, 2].map(async (row) => (await table.locate(row))?.line))).toEqual([
      2, 5, 6,
    ]);
  });

  test('Windows-1252 is decoded, with a warning that names the line', async () => {
    const { cells, warnings } = await readText(Buffer.from('t,a\nplain,1\nZo\xeb \x80\x93,2\n', 'latin1'));
    expect(await cells('t')).toEqual(['plain', 'Zoë €“']);
    expect(warnings).toMatch(/line 3 is not UTF-8/);
  });

  test('a named encoding is used', async () => {
    const bytes = Buffer.from('t,a\n\xc4\xe0\x80,1\n', 'latin1');
    expect(await (await readText(bytes, { encoding: 'windows-1251' })).cells('t')).toEqual(['ДаЂ']);
    expect(await (await readText(bytes, { encoding: 'windows-1252' })).cells('t')).toEqual(['Äà€']);
    await expect(readText(bytes, { encoding: 'klingon' })).rejects.toMatchObject({ name: 'UsageError' });
  });
});

describe('a file that cannot be read names the cause', () => {
  test.each([
    ['', /is empty/],
    ['\n \n', /is empty/],
    ['a,b\n', /no rows/],
    ['a,b\nx,y\nz,w\n', /no numeric columns.*"a" \(holds text\)/],
    ['a,b,c\n1,2,3\n4,5,6\n7,8', /line 4 has 2 fields, but the table has 3.*cut off/],
    ['a,b\n1,2\n3,4,5\n6,7\n', /line 3 has 3 fields/],
    ['a,b,c,d\n1,2\n3,4\n', /line 2 has 2 fields/],
    ['1.5,2,3\n4,5,6,7\n8,9,1,2\n3,4,5,6\n', /line \d has \d fields/],
    ['a,b\n1,"x\n2,y\n', /line 2: a quote opens/],
    [`a,b\n${lines(9, () => '1,x')}1,"x\n`, /line 11: a quote opens/],
    ['PK\x03\x04abc', /Excel workbook/],
    ['{"a": 1, "b": 2}\n{"a": 3, "b": 4}\n', /is JSON/],
    ['version https://git-lfs.github.com/spec/v1\n', /Git LFS pointer/],
    [Buffer.from(Array.from({ length: 999 }, (_, i) => (i * 7) % 256)), /binary data/],
    [gzipSync(lines(999, (i) => `${i},1`)).subarray(0, 300), /cut off/],
    [utf16('\ufeffa,b\n1,2\n').subarray(0, -1), /cut off/],
  ])('%#', async (content, cause) => {
    const path = file(content);
    await expect(read(path)).rejects.toMatchObject({
      name: 'DataError',
      message: expect.stringMatching(cause),
    });
    await expect(read(path)).rejects.toThrow(path);
  });
});

describe('limits', () => {
  const wide = (columns: number) =>
    lines(3, (row) => Array.from({ length: columns }, (_, i) => (row ? (row * i) % 7 : `g${i}`)).join());

  test('30,000 columns are read, and more than the limit are refused', { tags: 'slow' }, async () => {
    expect((await readText(wide(30_000))).rows[1].slice(-2)).toEqual([(2 * 29_998) % 7, (2 * 29_999) % 7]);
    await expect(readText(wide(100_001))).rejects.toThrow(/more columns than the limit of 100,000/);
  });

  test('an endless row is refused', { tags: 'slow' }, async () => {
    const text = `a,b\n${lines(99, () => '1,2')}3,"${'x'.repeat(33 * 2 ** 20)}`;
    await expect(readText(text)).rejects.toThrow(/line 101: a row is longer than the limit of 32 MB/);
    await expect(readText(gzipSync(text, { level: 1 }))).rejects.toThrow(/line 101: a row is longer/);
  });
});
