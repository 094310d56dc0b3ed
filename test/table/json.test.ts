import { writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { gzipSync } from 'node:zlib';
import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { file, lines, read } from './support';

const IDS = ['n-3', 'n-1', 'n-2', 'n-0'];
const VECTORS = IDS.map((_, row) => [row + 0.5, -1 - row, 7]);
const TEXTS = ['a "quoted" ]', 'b\\', '{c},:', '舌'];
const byId = (value: (row: number) => unknown, ids = IDS) =>
  Object.fromEntries(ids.map((id) => [id, value(IDS.indexOf(id))]));
const RECORDS = IDS.map((id, row) => ({ id, text: TEXTS[row], embedding: VECTORS[row] }));
const json = (value: unknown, options = {}) => read(file(JSON.stringify(value), 'a.json'), options);

describe('one JSON value', () => {
  test.each([
    ['records', RECORDS, 'id', 'text'],
    ['records in a reply', { object: 'list', data: RECORDS, usage: { tokens: 5 } }, 'id', 'text'],
    ['records deep in a reply', { result: { points: RECORDS, next: null }, status: 'ok' }, 'id', 'text'],
    [
      "Chroma's lists",
      {
        ids: IDS,
        embeddings: VECTORS,
        uris: null,
        metadatas: TEXTS.map((text) => ({ text })),
        included: ['a', 'b'],
      },
      'ids',
      'metadatas.text',
    ],
    [
      "Chroma's reply to a query",
      { ids: [IDS], embeddings: [VECTORS], documents: [TEXTS] },
      'ids',
      'documents',
    ],
    [
      "LangChain's store",
      byId((row) => ({ id: IDS[row], vector: VECTORS[row], text: TEXTS[row], metadata: {} })),
      'id',
      'text',
    ],
    [
      "LlamaIndex's store",
      {
        embedding_dict: byId((row) => VECTORS[row]),
        ref: byId((row) => TEXTS[row], IDS.toSorted()),
        metadata_dict: {},
      },
      'id',
      'ref',
    ],
    ['vectors by id', byId((row) => VECTORS[row]), 'id', undefined],
    [
      'vectors by id in a wrapping',
      { namespace: '', vectors: byId((row) => ({ values: VECTORS[row] })) },
      'id',
      undefined,
    ],
    ['a list of lists', VECTORS, undefined, undefined],
  ])('may be %s', async (_, value, id, text) => {
    const pretty = JSON.stringify(value, null, 2);
    const files = [
      file(JSON.stringify(value), 'a.json'),
      file(gzipSync(pretty), 'a.json.gz'),
      file(`\ufeff${pretty.replaceAll('\n', '\r\n')}\r\n`, 'a.json'),
      file(Buffer.from(`\ufeff${pretty}`, 'utf16le'), 'a.json'),
    ];
    for (const path of files) {
      const { rows, cells, warnings } = await read(path);
      expect([rows, warnings]).toEqual([VECTORS, '']);
      if (id) expect(await cells(id)).toEqual(IDS);
      if (text) expect(await cells(text)).toEqual(TEXTS);
    }
  });

  test.each([
    ['columns', { x: { 0: 1.5, 1: 2, 2: 9 }, y: { 0: 4, 1: null, 2: 6 }, kind: { 0: 'a', 1: 'b', 2: 'a' } }],
    ['index', { p: { x: 1.5, y: 4 }, q: { x: 2, y: null }, r: { x: 9, y: 6 } }],
    [
      'split',
      {
        columns: ['x', 'y', 'kind'],
        index: ['p', 'q', 'r'],
        data: [
          [1.5, 4, 'a'],
          [2, null, 'b'],
          [9, 6, 'a'],
        ],
      },
    ],
    ['list', { x: [1.5, 2, 9], y: [4, null, 6] }],
  ])("may have pandas' orientation %s", async (_, value) => {
    const { rows, names } = await json(value);
    expect([names, rows.flat()]).toEqual([
      ['x', 'y'],
      [1.5, 4, 2, NaN, 9, 6],
    ]);
  });

  test('offers the other reading of lists that may be rows or columns, and its other tables', async () => {
    const lists = Object.fromEntries(
      [...'abcdef'].map((key, i) => [key, Array.from({ length: 20 }, (_, j) => Math.sin(i + 7 * j))]),
    );
    const { rows, summary } = await json(lists);
    expect([rows.length, (await json(lists, summary.warnings[0].fix!.options)).rows.length]).toEqual([20, 6]);
    const splits = { test: RECORDS.slice(1), train: RECORDS };
    const first = await json(splits);
    expect([
      first.rows.length,
      (await json(splits, first.summary.warnings[0].fix!.options)).rows.length,
    ]).toEqual([4, 3]);
  });

  test('is cut into rows wherever its windows end', { tags: 'slow' }, () =>
    fc.assert(
      fc.asyncProperty(
        fc.integer({ min: 0, max: 60 }),
        fc.string({ unit: fc.constantFrom(...'\\"[]{},:é'), minLength: 30, maxLength: 40 }),
        async (shift, text) => {
          const records = ['x'.repeat(2 ** 18 - 40 - shift), text, text].map((note, x) => ({
            x: x + 0.5,
            note,
          }));
          const { rows, cells } = await json(records);
          expect([rows.flat(), (await cells('note')).slice(1)]).toEqual([
            [0.5, 1.5, 2.5],
            [text, text],
          ]);
        },
      ),
      { seed: 2, numRuns: 30 },
    ),
  );

  test.each([
    ['[{"a":1},{"a":2}', /a\.json is cut off/],
    ['[{"a":1},{"a":oops}]', /a\.json, row 2 is not valid JSON/],
    ['{\n"a":[1,2]}\n{\n"a":[3,4]}', /goes on after its JSON ends/],
    ['{"name":"a package"}', /holds no list of rows/],
    ['['.repeat(100), /deeper than the limit/],
  ])('is refused (%#)', (text, message) => expect(read(file(text, 'a.json'))).rejects.toThrow(message));

  test('in a folder is a row, if it has values of its own', async () => {
    const folder = dirname(file('', '_SUCCESS'));
    RECORDS.forEach((record, i) =>
      writeFileSync(join(folder, `${i}.json`), JSON.stringify(record, null, i % 2)),
    );
    expect(await (await read(folder)).cells('text')).toEqual(TEXTS);
  });
});

describe('JSON Lines', () => {
  const jsonl = (values: unknown[]) =>
    read(file(values.map((value) => JSON.stringify(value)).join('\n'), 'a.jsonl'));
  const halves = <Item>(items: Item[]) => [items.slice(0, 3), items.slice(3)];

  test('a list of embeddings gives a row for each', async () => {
    const replies = await jsonl(
      halves(RECORDS).map((data, job) => ({ job: `j${job}`, body: { data, tokens: 9 + job } })),
    );
    expect([replies.rows.map(([x]) => x), await replies.cells('job')]).toEqual([
      [0.5, 1.5, 2.5, 3.5],
      ['j0', 'j0', 'j0', 'j1'],
    ]);
    const lists = await jsonl(
      [0, 2].map((i) => ({ texts: TEXTS.slice(i, i + 2), embeddings: VECTORS.slice(i, i + 2) })),
    );
    expect([lists.rows.length, await lists.cells('texts')]).toEqual([4, TEXTS]);
  });

  test.each([
    ['role', 'content'],
    ['from', 'value'],
  ])('a chat of %s and %s is one text', async (speaker, words) => {
    const chats = [
      ['Hi', 'Hello'],
      ['Alone'],
      ['Look', null, [{ type: 'text', text: 'A cat' }, { type: 'image' }]],
    ];
    const { cells } = await jsonl(
      chats.map((turns, x) => ({
        x: x / 2,
        chat: turns.map((turn) => ({ [speaker]: 'user', [words]: turn })),
      })),
    );
    expect(await cells(`chat.${words}`)).toEqual(['Hi\n\nHello', 'Alone', 'Look\n\nA cat']);
  });

  test('a character that was cut in two between rows spoils no other', async () => {
    const chunks = ['one \ud83d', '\ude00 two', 'three'];
    const { cells } = await jsonl(chunks.map((text, x) => ({ x: x / 2, text })));
    expect(await cells('text')).toEqual(['one \ufffd', '\ufffd two', 'three']);
  });

  test('a list of boxes gives no rows', async () => {
    const found = [{ box: [1, 2, 3, 4] }, { box: [5, 6, 7, 8] }];
    expect((await jsonl([0.5, 2].map((x) => ({ x, found })))).rows).toEqual([[0.5], [2]]);
  });

  test.each([
    ['in an object', (i: number) => ({ tags: { [`w${i}`]: { score: i } } })],
    ['of the line', (i: number) => ({ [`w${i}`]: i })],
    ['far down', (i: number) => ({ pad: 'x'.repeat(800), tags: i > 2000 ? { [`w${i}`]: i } : {} })],
  ])('keys of its own %s are left out', async (_, own) => {
    const { names, rows, notes } = await jsonl(
      Array.from({ length: 3000 }, (_, i) => ({ a: i / 4, ...own(i), b: i % 7 })),
    );
    expect([names, rows.length, rows[2999], notes]).toEqual([
      ['a', 'b'],
      3000,
      [749.75, 3],
      expect.stringMatching(/Left out the keys/),
    ]);
  });

  test.each([0, 2000])('GBK is recognized, also after %i plain lines', async (plain) => {
    // 北京, 上海, 广州 and 深圳, as Python encodes them.
    const cities = ['b1b1bea9', 'c9cfbaa3', 'b9e3d6dd', 'c9eedbda'].map((hex) =>
      Buffer.from(hex, 'hex').toString('latin1'),
    );
    const text = lines(plain + 4, (i) => `{"x":${i / 4},"city":"${cities[i - plain] ?? 'x'.repeat(700)}"}`);
    const { cells, warnings } = await read(file(Buffer.from(text, 'latin1'), 'a.jsonl'));
    expect([(await cells('city')).slice(plain), warnings]).toEqual([
      ['北京', '上海', '广州', '深圳'],
      expect.stringMatching(/read as gbk/),
    ]);
  });
});
