import { uniformFloat64 } from 'pure-rand/distribution/uniformFloat64';
import { expect, test } from 'vitest';
import { createRandom } from '../../../src/mds/passes/random';
import { file, flat, lines, parquet, read, readText } from '../support';
import { expectClose, randomDistances, range, textOf } from './support';

const SIZE = 9;
const DISTANCES = randomDistances(SIZE);
const ALL = range(SIZE).flatMap((i) => range(SIZE).map((j) => [i, j]));
const PARTS = {
  'both directions and selves': ALL,
  'both directions': ALL.filter(([i, j]) => i !== j),
  'the upper triangle': ALL.filter(([i, j]) => i < j),
  'the lower triangle and selves': ALL.filter(([i, j]) => i >= j),
};
type Row = (i: number, j: number, distance: number, line: number) => unknown[];
const LAYOUTS: [header: string, row: Row][] = [
  ['', (i, j, d) => [`s${i}`, `s${j}`, d]],
  ['', (i, j, d) => [i, j, d]],
  ['Var1,Var2,value', (i, j, d) => [i + 1, j + 1, d]],
  [',level_0,level_1,0', (i, j, d, line) => [line, `s${i}`, `s${j}`, d]],
  [',i,j,distance', (i, j, d, line) => [line, i, j, d]],
  ['a,b,reads,bray_curtis,site', (i, j, d) => [`s${i}`, `s${j}`, 7 * i, d, 'gut']],
  ['source,target,cosine_similarity', (i, j, d) => [`s${i}`, `s${j}`, 1 - d]],
  ['x,y,percent_identity', (i, j, d) => [`s${i}`, `s${j}`, 100 * (1 - d)]],
  [
    'Ref_file,Query_file,ANI,Align_fraction_ref,Align_fraction_query,Ref_name,Query_name',
    (i, j, d) => [`s${i}`, `s${j}`, 100 * (1 - d), i, j, 'E. coli', 'E. coli'],
  ],
];

const listOf = (pairs: number[][], [header, row]: (typeof LAYOUTS)[number]) =>
  (header && `${header}\n`) + textOf(pairs.map(([i, j], line) => row(i, j, DISTANCES[i][j], line)));

test.each(Object.entries(PARTS))('%s, in any layout', { tags: 'slow' }, async (_, pairs) => {
  for (const layout of LAYOUTS) {
    const text = listOf(pairs, layout);
    const { rows, summary, features } = await readText(text, { auto: true });
    expect([features.input, summary.chosenOptions], text).toEqual(['distances', { input: 'pairs' }]);
    expectClose(rows, DISTANCES);
    const plain = await readText(text);
    const { fix } = plain.summary.warnings.find(({ message }) => message.includes('list of pairs'))!;
    expect([plain.table.rows, (await readText(text, fix!.options)).rows]).toEqual([pairs.length, rows]);
    expect((await readText(text, { auto: true, ...summary.choices![0].undo.options })).table.rows).toBe(
      pairs.length,
    );
  }
});

test('in any order, and in Parquet', async () => {
  const random = createRandom(3);
  const shuffled = ALL.map((pair) => ({ pair, key: uniformFloat64(random) })).sort((a, b) => a.key - b.key);
  const path = file(
    listOf(
      shuffled.map(({ pair }) => pair),
      LAYOUTS[5],
    ),
  );
  for (const source of [path, await parquet(`FROM read_csv('${path}')`)]) {
    const { rows, cells } = await read(source, { auto: true });
    const order = (await cells('id')).map((name) => Number(name!.slice(1)));
    expect(rows).toEqual(order.map((i) => order.map((j) => DISTANCES[i][j])));
  }
});

test('an absent pair is the farthest, unless the option absent says otherwise', async () => {
  const list = (name: string) => `a,b,${name}\np,q,0.25\nq,r,0.5\nr,s,0.125\nq,s,NA\n`;
  const distances = await readText(list('distance'), { input: 'pairs' });
  expect(distances.rows[0]).toEqual([0, 0.25, 0.5, 0.5]);
  expect(distances.warnings).toMatch(/3 of 6 pairs are absent. An absent pair counts as a distance of 0.5/);
  expect((await readText(list('similarity'), { input: 'pairs' })).rows[0]).toEqual([0, 0.75, 1, 1]);
  const given = await readText(list('distance'), { input: 'pairs', absent: '2' });
  expect([given.rows[0], given.warnings]).toEqual([[0, 0.25, 2, 2], '']);
  await expect(readText(list('similarity'), { input: 'pairs', absent: '2' })).rejects.toThrow(/at most 1/);
});

test('the meaning and the columns can be overridden', async () => {
  const text = 'a,b,c,u,v\np,q,r,0.25,1\np,r,q,0.5,2\nq,r,p,0.75,3\n';
  const { rows, summary } = await readText(text, { input: 'pairs' });
  expect(rows[0]).toEqual([0, 0.25, 0.5]);
  const fixed = await readText(text, summary.warnings[0].fix!.options);
  expect([fixed.rows[0], fixed.summary.chosenOptions]).toEqual([[0, 0.75, 0.5], { input: 'similarities' }]);
  expect((await readText(text, { pairColumns: ['v'] })).rows[0]).toEqual([0, 1, 2]);
  expect((await readText(text, { pairColumns: ['a', 'c', 'v'] })).names).toEqual(['p', 'r', 'q']);
  await expect(readText(text, { pairColumns: ['w'] })).rejects.toThrow(/`pairColumns` names "w"/);
});

test('the values of one pair are averaged', async () => {
  const { rows, warnings } = await readText('a,b,d\np,q,1\nq,p,2\np,r,3\nq,r,4\n', { input: 'pairs' });
  expect([rows[0], warnings]).toEqual([[0, 1.5, 3], expect.stringMatching(/differ by up to 1/)]);
});

test.each([
  ['p,q,1\np,r,far\nq,r,2\nq,s,3\n', /line 3, column "d": "far" is not a number/],
  ['p,q,1\np,r,-2\nq,r,2\n', /line 3, column "d": the distance is negative/],
  ['p,q,1\np,,2\nq,r,2\n', /line 3, column "b": the pair lacks a name/],
  ['p,p,1\np,q,3\nq,r,0.5\n', /line 3, column "d": the similarity is 3, but can be at most 1/],
  ['p,x,1\np,y,2\nq,x,3\nq,y,4\n', /needs all against all/],
  ['p,p,0\n', /no value for any pair/],
])('a fault in a list is named (%#)', async (rows, message) => {
  await expect(readText(`a,b,d\n${rows}`, { input: 'pairs' })).rejects.toThrow(message);
});

test.each([
  ['flights', `origin,dest,distance\n${lines(60, (i) => `a${i % 4},a${(i % 3) + 1},${100 + (i % 12)}`)}`],
  [
    'matches',
    `home,away,goals\n${textOf(PARTS['both directions'].map(([i, j]) => [`t${i}`, `t${j}`, (3 * i + j) % 5]))}`,
  ],
  ['heights on a grid', `x,y,z\n${textOf(ALL.map(([i, j]) => [i, j, 100 + i * j]))}`],
  ['a melted table', `sample,gene,value\n${textOf(ALL.map(([i, j]) => [`s${i}`, `g${j}`, i + j / 7]))}`],
  ['people', `first,last,score\n${lines(40, (i) => `f${i},l${i},${i % 7}`)}`],
  ['whole numbers', lines(30, (i) => `${i % 7},${(i * i) % 31},${i % 11}`)],
])('%s are no list of pairs', async (_, text) => {
  const { features, warnings } = await readText(text, { auto: true });
  expect([features.input, warnings]).toEqual(['table', expect.not.stringMatching(/pairs/)]);
});

test('a list whose matrix is larger than one band and than the budget', { tags: 'slow' }, async () => {
  const size = 2200;
  const text = `a,b,distance\n${lines(size, (i) => `n${i},n${(i + 1) % size},${1 + (i % 5)}`)}`;
  const values = flat((await readText(text, { input: 'pairs', absent: '9', memory: 1 })).features.stored);
  const at = (i: number, j: number) =>
    i === j ? 0 : (i + 1) % size === j ? 1 + (i % 5) : (j + 1) % size === i ? 1 + (j % 5) : 9;
  expect(values.length).toBe(size * size);
  expect(values.findIndex((value, i) => value !== at(Math.floor(i / size), i % size))).toBe(-1);
});
