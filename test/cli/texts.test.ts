import { readFileSync, writeFileSync } from 'node:fs';
import { group } from 'd3-array';
import { Matrix } from 'ml-matrix';
import { describe, expect, it } from 'vitest';
import { embed, project } from '../../src';
import { resolveOptions } from '../../src/contract/options';
import { withDataset } from '../../src/engine/jobs/dataset';
import { Run } from '../../src/engine/jobs/run';
import { neighborGraph } from '../../src/mds/graph/neighbor-graph';
import { findForOutsiders } from '../../src/mds/graph/outsiders';
import { cli, readJson } from '../engine/support/cli';
import { scratch } from '../engine/support/data';
import * as formula from '../mds/formulas';
import { upTo } from '../mds/formulas';
import { expectClose, pointsOf, uniforms } from '../mds/support';

const at = scratch();
const TOPICS = ['qa', 'qb', 'qc', 'qd'];
const inLetters = (value: number) => `${Math.floor(value)}`.replace(/\d/g, (digit) => 'abcdefghij'[digit]);

/** Four topics with words of their own, some far commoner than others, and one word that nearly all texts have. */
function corpus(count: number, vocabulary: number, seed = 1) {
  const uniform = uniforms(seed);
  return upTo(count).map((row) => [
    ...(uniform() < 0.9 ? ['der'] : []),
    ...upTo(6 + (row % 9)).map(
      () => `${uniform() < 0.7 ? TOPICS[row % 4] : 'zz'}${inLetters(vocabulary ** uniform())}`,
    ),
  ]);
}

function saved(name: string, texts: (string | string[])[]) {
  const lines = texts.map((text, row) => `topic ${row % 4},${[text].flat().join(' ')}\n`);
  writeFileSync(at(name), `label,text\n${lines.join('')}`);
  return at(name);
}

/** Unit rows by the literal formula, each a map from word to weight. */
function weighted(texts: string[][]) {
  const having = new Map<string, number>();
  for (const text of texts) for (const word of new Set(text)) having.set(word, (having.get(word) ?? 0) + 1);
  return texts.map((text) => {
    const kept = [...new Set(text)].filter(
      (word) => having.get(word) > 1 && having.get(word) <= texts.length / 2,
    );
    const weights = kept.map(
      (word) =>
        (1 + Math.log(text.filter((other) => other === word).length)) *
        (1 + Math.log((1 + texts.length) / (1 + having.get(word)))),
    );
    return new Map(kept.map((word, i) => [word, weights[i] / Math.hypot(...weights)]));
  });
}

function chord(a: Map<string, number>, b: Map<string, number>) {
  let product = 0;
  for (const [word, weight] of a) product += weight * (b.get(word) ?? 0);
  return Math.sqrt(Math.max(0, 2 - 2 * product));
}

it('the map is classical MDS of the weighted words under the cosine metric', async () => {
  const texts = corpus(70, 12);
  const rows = weighted(texts);
  const squares = rows.map((a) => rows.map((b) => chord(a, b) ** 2));
  const fit = await embed(saved('few.csv', texts), { text: 'text', method: 'classical', dims: 3 });
  expectClose(pointsOf(fit), formula.finished(formula.classical(new Matrix(squares), 3).points), 1e-5);
});

describe('the neighbors of texts', () => {
  /** For some rows: the distances to the neighbors that were found, as stated and as they are, and to the true ones. */
  function searched(texts: string[][], asOutsiders = false) {
    const rows = weighted(texts);
    const options = resolveOptions({ text: 'text', dims: 2, threads: 1 });
    const source = saved(`${texts.length}.csv`, texts);
    return withDataset({ source, options, results: 1 }, async (dataset, compute) => {
      const { embedding, featureSet } = await Run.embed({ dataset, compute, options });
      const { space } = embedding;
      expect([space.size, !!space.sparse]).toEqual([texts.length, true]);
      const executor = compute.executorFor(featureSet.features, space.size);
      const positions = Uint32Array.from(upTo(40), (i) => i * 53);
      const lists = [];
      if (asOutsiders) {
        const onFound = (i, { ids, scores }) => (lists[i] = { ids, stated: scores.map(Math.sqrt) });
        await findForOutsiders(executor, space, { others: space, positions, count: 15, seed: 1, onFound });
      } else {
        const { neighbors, distances } = await neighborGraph(executor, space, options);
        for (const row of positions) {
          const [ids, stated] = [neighbors, distances].map((all) => [
            ...all.subarray(15 * row, 15 * row + 15),
          ]);
          lists.push({ ids, stated });
        }
      }
      return lists.map(({ ids, stated }, i) => {
        const all = rows.map((other) => chord(rows[positions[i]], other));
        const best = all
          .toSorted((a, b) => a - b)
          .slice(asOutsiders ? 0 : 1)
          .slice(0, 15);
        return { stated, found: ids.map((id) => all[id]), best };
      });
    });
  }

  it.each([false, true])(
    'are exact among a few thousand (from another table: %s)',
    { tags: 'slow' },
    async (asOutsiders) => {
      for (const { stated, found, best } of await searched(corpus(2500, 600), asOutsiders)) {
        expectClose(found, best, 1e-6);
        expectClose(stated, best, 1e-3);
      }
    },
  );

  it('are nearly as alike as the true ones where common words are cut short', { tags: 'slow' }, async () => {
    const lists = await searched(corpus(100_000, 600));
    const cosines = (part: string) =>
      lists.flatMap((list) => list[part]).reduce((sum, gap) => sum + 1 - gap ** 2 / 2, 0);
    expect(cosines('found')).toBeLessThan(cosines('best'));
    expect(cosines('found') / cosines('best')).toBeGreaterThan(0.95);
    for (const { stated, found } of lists) expectClose(stated, found, 1e-5);
  });
});

it(
  'under auto, finds the topics, keeps the text, and repeats from its report',
  { tags: 'slow' },
  async () => {
    const path = saved('topics.csv', [...corpus(1200, 20), '!!!', '']);
    const flags = ['--layout', 'neighbors', '--find-groups', '--report', at('report.json')];
    const { stdout, stderr } = await cli('run', path, '--auto', ...flags);
    expect(stderr).toContain('Skipped 2 texts without a usable word');
    expect(readJson(at('report.json')).options).toMatchObject({ text: 'text', metric: 'cosine' });
    const [header, ...lines] = stdout
      .trim()
      .split('\n')
      .map((line) => line.split(','));
    expect(header.slice(0, 4)).toEqual(['row', 'label', 'text', 'mds1']);
    const groups = group(lines.slice(0, 1200), (cells) => cells.at(-1));
    const pure = [...groups.values()].map((own) =>
      Math.max(...[...group(own, ([, label]) => label).values()].map(({ length }) => length)),
    );
    expect(pure.reduce((sum, count) => sum + count) / 1200).toBeGreaterThan(0.9);
    expect((await cli('run', path, '--repeat', at('report.json'))).stdout).toBe(stdout);
  },
);

it(
  'a model places its own texts where they were, and skips one without a known word',
  { tags: 'slow' },
  async () => {
    const texts = corpus(2500, 600);
    const path = saved('fitted.csv', texts);
    await cli('run', path, '--text', 'text', '--model', at('model.json'), '--out', at('out.csv'));
    const fit = await embed(path, { text: 'text' });
    const later = await project(
      at('model.json'),
      saved('later.csv', [...texts.slice(0, 50), 'nothing known']),
    );
    expectClose(pointsOf(later).slice(0, 50), pointsOf(fit).slice(0, 50));
    expect(later.axes[0][50]).toBeNaN();
    expect(JSON.stringify(later.warnings)).toContain('such a text has no word that the map knows');
    expect((await cli('sql', at('model.json'), '--dialect', 'duckdb')).stderr).toContain(
      'splits texts into words',
    );
  },
);

describe('awkward texts', () => {
  const run = (path: string, ...flags: string[]) => cli('run', path, '--out', at('out.csv'), ...flags);

  it('keep their rare words under auto, if over a tenth would be lost', async () => {
    const lone = upTo(20).map((row) => upTo(6).map((i) => `only${row}x${i}`));
    const path = saved('rare.csv', [...corpus(80, 12), ...lone]);
    expect((await run(path, '--text', 'text')).stderr).toContain('Skipped 20 texts');
    const { stderr } = await run(path, '--text', 'text', '--auto');
    expect(stderr).toContain('Rare words too, since 20 texts have no other');
    expect(stderr).not.toContain('Skipped');
  });

  it('keep the commonest words of a huge vocabulary', { tags: 'slow' }, async () => {
    const texts = upTo(60).map((row) => upTo(2000).map((i) => `w${(row * 1000 + i) % 60_000}`));
    expect((await run(saved('wide.csv', texts), '--text', 'text', '--dims', '2')).stderr).toContain(
      'Kept the 50,000 commonest of 60,000 words',
    );
  });

  it('are read up to a limit, whatever they are made of', { tags: 'slow' }, async () => {
    const long = [
      'qab '.repeat(6e6),
      '音乐'.repeat(6e5),
      '<a'.repeat(6e5),
      'a.'.repeat(6e5) + '@',
      '[url='.repeat(3e5),
    ];
    const { stderr } = await run(saved('long.csv', [...corpus(60, 12), ...long]), '--auto', '--text', 'text');
    expect(stderr).toContain('Read only the first 1,000,000 characters of 5 texts');
  });

  it('may hold invalid UTF-8', async () => {
    const path = saved('bytes.csv', [...corpus(60, 12), 'été été été qbb ~']);
    writeFileSync(
      path,
      readFileSync(path).map((byte) => (byte === 0x7e ? 0xff : byte)),
    );
    expect((await run(path, '--text', 'text')).stderr).toContain('placed 61 rows');
  });

  it.each([
    [Array(30).fill('the same sentence again and again'), 'has the same words in every text'],
    [['!', '?!', 'the', 'of'], 'has no words'],
    [['red fox', 'blue whale', 'old oak'], 'set --rare-words'],
  ])('are refused with the cause: %#', async (texts, cause) => {
    const { status, stderr } = await run(saved('bad.csv', texts), '--text', 'text');
    expect([status, stderr]).toEqual([
      1,
      expect.stringMatching(new RegExp(`bad.csv: the column "text".*${cause}`)),
    ]);
  });
});
