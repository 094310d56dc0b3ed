import { writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { describe, expect, test } from 'vitest';
import { findMetadataBeside } from '../../src/table';
import { loosely } from '../../src/table/join/ids';
import { remedied } from './remedies';
import { file, lines, read, readText } from './support';

const COUNT = 12;
const shuffled = (row: number) => (row * 5 + 3) % COUNT;
const KINDS = Array.from({ length: COUNT }, (_, row) => `k${row % 3}`);
type Id = (row: number) => string | number;
const dataWith = (name: string, id: Id) =>
  `${name},a,b\n${lines(COUNT, (row) => `${id(row)},${row / 7},0.5`)}`;
const labelsWith = (header: string, id: Id, line = (key: unknown, kind: string) => `${key},${kind}`) =>
  header + lines(COUNT, (row) => line(id(shuffled(row)), KINDS[shuffled(row)]));
const joined = (data: string, labels: string, options = {}) =>
  read(file(data), { metadata: file(labels, 'labels.txt'), ...options });
const number: Id = (row) => 100 + 37 * row;
const word: Id = (row) => `s${row}`;

describe('joins go by shared values', () => {
  test.each([
    ['numbers under any names', dataWith('tube', number), labelsWith('Probe,kind\n', number)],
    [
      'numbers that became decimals',
      dataWith('sample_id', number),
      labelsWith('Probe,kind\n', (row) => `${number(row)}.0`),
    ],
    [
      'a count in another order',
      dataWith('tube', (row) => row + 1),
      labelsWith('Probe,kind\n', (row) => row + 1),
    ],
    [
      'keys that are not first',
      dataWith('a0,tube', (row) => `1.5,s${row}`),
      labelsWith('kind,probe\n', word, (key, kind) => `${kind},${key}`),
    ],
    [
      "real ids beside pandas' indexes",
      dataWith(',tube', (row) => `${row},s${row}`),
      `,probe,kind\n${lines(COUNT, (row) => `${row},s${shuffled(row)},${KINDS[shuffled(row)]}`)}`,
    ],
    [
      'names that R has changed',
      dataWith('id', (row) => `X${row}.a`),
      labelsWith('id,kind\n', (row) => `${row}-a`),
    ],
    [
      'paths of alignments',
      dataWith('id', (row) => `bam/s${row}.sorted.bam`),
      labelsWith('run,kind\n', word),
    ],
    ["R's empty corner", dataWith('', word), labelsWith('"","kind"\n', word)],
    ["R's short header", dataWith('', word), labelsWith('kind\n', word, (key, kind) => `${key}\t${kind}`)],
    [
      "R's write.table",
      dataWith('', word),
      labelsWith('"kind"\n', word, (key, kind) => `"${key}" "${kind}"`),
    ],
    ['spaces', dataWith('', word), labelsWith('cell kind\n', word, (key, kind) => `${key} ${kind}`)],
  ])('%s', async (_, data, labels) => {
    const { cells, warnings, names } = await joined(data, labels);
    expect([await cells('kind'), warnings, names.includes('tube')]).toEqual([KINDS, '', false]);
  });

  test('a file of labels without a header keeps its first row', async () => {
    const labels = labelsWith('', word);
    expect(await (await joined(dataWith('id', word), labels)).cells('column2')).toEqual(KINDS);
    expect((await joined(dataWith('id', word), labels, { metadataHeader: 'yes' })).warnings).toMatch(
      /no labels for 1 row/,
    );
  });

  test('a last row of labels that looks like totals can be kept', async () => {
    const metadata = file('word,n\none,5\nsum,7\n');
    const result = await read(file('word,a\nsum,1.5\none,2\nsix,3\n'), { metadata });
    expect(await (await remedied(result, /row of totals/, { metadata })).cells('n')).toEqual([
      '7',
      '5',
      null,
    ]);
  });

  test('a few labels far down a long file', async () => {
    const data = `tube,a\n${lines(5000, (row) => `s${row},${row / 3}`)}`;
    const { cells, warnings } = await joined(data, 'kind,probe\nx,s77\ny,s2100\nx,s4321\n');
    expect([(await cells('kind'))[2100], warnings]).toEqual([
      'y',
      expect.stringMatching(/no labels for 4,997 rows/),
    ]);
  });

  test('several rows may share one row of labels', async () => {
    const { cells } = await joined(
      dataWith('a0,plot', (row) => `1.5,p${row % 3}`),
      'place,kind\np2,k2\np0,k0\np1,k1\n',
    );
    expect(await cells('kind')).toEqual(KINDS);
  });
});

describe('joins by position', () => {
  const inOrder = (header: string, cell: Id) =>
    `${header}\n${lines(COUNT, (row) => `${KINDS[row]},${cell(row)}`)}`;

  test('a rank is no key, but is offered as one', async () => {
    const metadata = file(inOrder('kind,rank', shuffled));
    const result = await read(file(dataWith('', String)), { metadata });
    expect(await result.cells('kind')).toEqual(KINDS);
    const byRank = await remedied(result, /by position, although its "rank"/, { metadata });
    expect((await byRank.cells('kind'))[3]).toBe(KINDS[0]);
  });

  test('keys that share nothing are reported', async () => {
    const labels = labelsWith('probe,kind\n', (row) => `t${row}`);
    expect((await joined(dataWith('tube', word), labels)).warnings).toMatch(/match none.*joined by position/);
    expect((await joined(dataWith('tube', word), labels, { join: 'position' })).warnings).toBe('');
  });

  test('the option join overrules shared ids, and must name columns', async () => {
    const [data, labels] = [dataWith('id', word), labelsWith('id,kind\n', word)];
    expect((await (await joined(data, labels, { join: 'position' })).cells('id_2'))[0]).toBe('s3');
    expect(await (await joined(data, labels, { join: 'ID' })).cells('kind')).toEqual(KINDS);
    await expect(joined(data, labels, { join: 'id=who' })).rejects.toThrow(
      /`join` is "id=who".*has "id", "kind"/,
    );
  });
});

describe('metadata beside the source', () => {
  const offered = async (data: string, neighbours: Record<string, string>) => {
    const path = file(data);
    for (const [name, text] of Object.entries(neighbours)) writeFileSync(join(dirname(path), name), text);
    const offer = await findMetadataBeside((await read(path)).table, path);
    return offer && [offer.path.slice(dirname(path).length + 1), offer.rows];
  };

  test('is found by its ids, past files that are broken or about something else', async () => {
    const neighbours = {
      'metadata.csv': labelsWith('id,kind\n', number),
      'labels.csv': 'a,"b\n',
      'samples.csv': labelsWith('id,kind\n', word),
    };
    expect(await offered(dataWith('id', word), neighbours)).toEqual(['samples.csv', COUNT]);
  });

  test('is found by its length only under a telling name', async () => {
    const [data, labels] = [lines(COUNT, (row) => `${row / 3},1.5`), KINDS.join('\n')];
    expect(await offered(data, { 'metadata.tsv': labels })).toEqual(['metadata.tsv', COUNT]);
    expect(await offered(data, { 'samples.tsv': labels, 'labels.txt': 'a\nb\n' })).toBeUndefined();
  });
});

test('named keys are matched loosely even where one id matches as it is', async () => {
  const metadata = file(`id,site\n${lines(8, (row) => `${row ? 'S-' : 'S.'}${row},site${row}`)}`);
  const { cells, warnings } = await readText(
    `id,a,b\n${lines(8, (row) => `S.${row},${row / 3},${row % 3}`)}`,
    { metadata, join: 'id' },
  );
  expect([await cells('site'), warnings]).toEqual([Array.from({ length: 8 }, (_, row) => `site${row}`), '']);
});

test('an id loses the folders of a file, and a long text with many slashes is no burden', () => {
  expect(['runs/2/S1.bam', 'C:\\runs\\S1.bam', '1/2'].map(loosely)).toEqual(['s1', 's1', '1.2']);
  expect(loosely('ab/'.repeat(200_000))).toBe('ab.'.repeat(200_000));
});
