import { writeFileSync } from 'node:fs';
import { gzipSync } from 'node:zlib';
import { describe, expect, it } from 'vitest';
import { cli } from '../engine/support/cli';
import { parseEmbedding, scratch } from '../engine/support/data';

const at = scratch();
const container = (name: string) => `test/table/fixtures/containers/${name}`;
/** The tree that tree.qza holds. */
const NEWICK = '((alpha:1,beta:2):1,gamma:3);\n';

function written(name: string, content: string | Buffer) {
  writeFileSync(at(name), content);
  return at(name);
}

describe('--tree', () => {
  const table = written('pure.csv', 'id,alpha,beta,gamma\na,4,0,0\nb,0,7,0\nc,0,0,2\n');
  const run = (tree: string) => cli('run', table, '--metric', 'unifrac', '--tree', tree, '--dims', '2');

  it.each([
    ['Newick', written('plain.nwk', NEWICK)],
    ['gzipped Newick', written('packed.nwk.gz', gzipSync(NEWICK))],
    ['UTF-16', written('wide.nwk', Buffer.from(`\ufeff${NEWICK}`, 'utf16le'))],
    ['a QIIME 2 artifact', container('tree.qza')],
  ])('takes %s', async (_, tree) => {
    const { stdout, stderr, status } = await run(tree);
    expect(status, stderr).toBe(0);
    const { axes } = parseEmbedding(stdout);
    const between = (i: number, j: number) => Math.hypot(...axes.map((axis) => axis[i] - axis[j]));
    // Samples a and b share one branch of length 1, of 4 in all. Sample c shares none.
    expect([between(0, 1), between(0, 2), between(1, 2)]).toEqual(
      [0.75, 1, 1].map((distance) => expect.closeTo(distance, 6)),
    );
  });

  it.each([
    [at('absent.nwk'), /absent\.nwk cannot be read: there is no such file/],
    [container('table.qza'), /table\.qza .*not a tree/],
    [written('cut.nwk', NEWICK.slice(0, 20)), /cut\.nwk/],
  ])('refuses a file that is no tree (%#)', async (tree, cause) => {
    const { status, stderr } = await run(tree);
    expect([status === 0, stderr]).toEqual([false, expect.stringMatching(cause)]);
  });
});
