import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { withScratch } from '../../src/linalg/scratch';
import { parseNewick } from '../../src/mds/space/newick';
import { distanceFunction } from './formulas';
import { embedRows, expectClose, grid, uniforms } from './support';

const parse = (text: string) => parseNewick(text, 'tree.nwk');

async function mapOn(
  text: string | undefined,
  rows: number[][],
  metric = 'weighted-unifrac',
  names?: string[],
) {
  const { space, summary } = await embedRows(
    rows,
    { metric, dims: 1 },
    { ...(text && { tree: parse(text) }), ...(names && { names }) },
  );
  const fromFirst = withScratch(() =>
    Array.from(
      space.squaredDistances(space.load({ start: 0, count: 1 }), space.load({ start: 0, count: rows.length }))
        .data,
      Math.sqrt,
    ),
  );
  return { fromFirst, warnings: summary.warnings.map(({ message }) => message).join('\n') };
}
const ONE_EACH = [
  [1, 0, 0],
  [0, 1, 0],
  [0, 0, 1],
];

describe('Newick', () => {
  it('has quoted names, comments, names of forks, and space anywhere', () => {
    const tree = parse("[&R] ( ('it''s (a), b:c':1e-1[x] ,\n b_c : 2)'95:k__Bacteria':3, \"d\" ) root;\n");
    expect([[...tree.tips], tree.parents, tree.lengths]).toEqual([
      [
        ["it's (a), b:c", 2],
        ['b_c', 3],
        ['d', 4],
      ],
      [-1, 0, 1, 1, 0],
      [NaN, 3, 0.1, 2, NaN],
    ]);
  });

  it.each([
    ['((a,b),c;', 'line 1, character 9: the tree ends before'],
    ['(a,\nb));', 'line 2, character 3: ")" is out of place'],
    ['(a:x,b);', '"x" is not a branch length'],
    ["(a,'b);", 'a quoted name is never closed'],
    ['(a,a);', 'the tip "a" is there twice'],
    ['(a,b);(a,b);', 'must hold only one'],
    ['#NEXUS', 'a NEXUS file'],
  ])('%j is refused by place and cause', (text, message) => expect(() => parse(text)).toThrow(message));

  it('is read or refused with its name, whatever the text', () => {
    fc.assert(
      fc.property(fc.string({ unit: fc.constantFrom(..."(),:;[]' a1") }), (text) => {
        let tree;
        try {
          tree = parse(`(${text}`);
        } catch ({ message }) {
          return message.startsWith('tree.nwk, line');
        }
        return tree.parents.every((parent, node) => parent < node);
      }),
      { seed: 1, numRuns: 2000 },
    );
  });
});

describe('UniFrac', () => {
  it('takes a tree that is 100,000 deep', async () => {
    const text = `(${'('.repeat(100_000)}x1:1${Array.from({ length: 100_000 }, (_, i) => `,t${i}:1):1`).join('')},x2:1);`;
    expect(
      (
        await mapOn(text, [
          [1, 0],
          [0, 1],
        ])
      ).fromFirst,
    ).toEqual([0, 100_002]);
  });

  it('lists the taxa that the tree lacks, and leaves them out of the proportions', async () => {
    const { fromFirst, warnings } = await mapOn(
      '(a_b:1,c:2);',
      [
        [1, 0, 5],
        [1, 1, 0],
      ],
      undefined,
      ['a b', 'c', 'lost'],
    );
    expect(fromFirst[1]).toBe(1.5);
    expect(warnings).toContain('tree.nwk lacks 1 of 3 taxa, which are left out: "lost".');
    await expect(mapOn('(p,q);', ONE_EACH)).rejects.toThrow(/No column is a tip.*transpose/);
  });

  it('names the rows that lose all their counts with those taxa', async () => {
    const rows = [
      [1, 0, 0],
      [0, 1, 0],
      [0, 0, 2],
      [0, 0, 0],
    ];
    expect((await mapOn('(x1:1,x2:2);', rows, 'unifrac')).warnings).toContain(
      'hold about 50% of the counts, and all of those of 1 row.',
    );
  });

  it('says what it does with absent lengths and without a root', async () => {
    expect(await mapOn('((x1,x2),x3);', ONE_EACH)).toEqual({
      fromFirst: [0, 2, 3],
      warnings: expect.stringContaining('every branch counts as 1'),
    });
    expect(await mapOn('((x1:1,x2:2),x3:4);', ONE_EACH)).toEqual({
      fromFirst: [0, 3, 5],
      warnings: expect.stringContaining('no length for 1 branch, taken as 0'),
    });
    expect((await mapOn('(x1:1,x2:1,x3:1);', ONE_EACH, 'unifrac')).warnings).toContain('is not rooted');
    expect((await mapOn('((x1:1,x2:1,x3:1):1);', ONE_EACH, 'unifrac')).warnings).toContain('is not rooted');
    await expect(embedRows(ONE_EACH, { metric: 'unifrac' }, { tree: undefined })).rejects.toThrow(
      'needs a tree',
    );
  });

  it.each(['unifrac', 'weighted-unifrac'])(
    '%s follows its definition on a large tree with sparse rows',
    async (metric) => {
      const uniform = uniforms(3);
      const rows = grid(9, 700, () => (uniform() < 0.05 ? Math.ceil(20 * uniform()) : 0));
      const distance = distanceFunction(metric, rows);
      expectClose(
        (await mapOn(undefined, rows, metric)).fromFirst,
        rows.map((row) => distance(rows[0], row)),
        1e-12,
      );
    },
  );
});

it('warns when sequencing depth drives an axis, with a remedy that ends it', async () => {
  const uniform = uniforms(5);
  const rows = grid(60, 20, (i) => Math.round(50 * 1.07 ** i * (0.5 + uniform())));
  const aboutDepth = async (options) =>
    (await embedRows(rows, { metric: 'bray-curtis', ...options })).summary.warnings.find(({ message }) =>
      message.includes('sequencing'),
    );
  const warning = await aboutDepth({});
  expect(warning.message).toMatch(/^Axis 1 follows the rows' totals/);
  expect(await aboutDepth(warning.fix.options)).toBeUndefined();
});

it('warns when the pseudocount outweighs proportions, with a remedy that ends it', async () => {
  const uniform = uniforms(2);
  const rows = grid(20, 10, () => Math.round(100 * uniform()));
  const aboutIt = async (options) =>
    (await embedRows(rows, { metric: 'aitchison', ...options })).summary.warnings.find(({ message }) =>
      message.includes('outweighs'),
    );
  const { fix } = await aboutIt({ transform: 'relative' });
  expect([await aboutIt({}), await aboutIt({ transform: 'relative', ...fix.options })]).toEqual([
    undefined,
    undefined,
  ]);
});
