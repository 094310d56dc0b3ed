import { expect, it } from 'vitest';
import { methodsText } from '../../src/engine/jobs/methods-text';
import { parseNewick } from '../../src/mds/space/newick';
import { embedRows, grid, uniforms } from '../mds/support';

const uniform = uniforms(1);
const rows = grid(80, 4, () => Math.ceil(9 * uniform()));

async function textFor(options, features?, more?) {
  const { summary } = await embedRows(rows, { dims: 2, ...options }, features);
  const [text, references] = methodsText({ summary, input: 'table', ...more })
    .trim()
    .split('\n\n');
  const listed = references.split('\n').map((line) => line.split(' ')[0]);
  for (const author of listed) expect(text).toContain(author);
  return { text, listed };
}

it('cites what it lists, and tells of taxa that were left out', async () => {
  const tree = parseNewick('((x1:1,x2:1):1,x3:2);', 'tree.nwk');
  const { text, listed } = await textFor({ metric: 'weighted-unifrac', method: 'classical' }, { tree });
  expect(listed).toEqual(['Delicado', 'Gower', 'Lozupone']);
  expect(text).toMatch(/^We ordinated 80 samples .* weighted UniFrac .* leaving out 1 taxon/);
  expect(text).not.toContain('approximated');
});

it('names an approximation with its size, seed and error', async () => {
  const { text } = await textFor({ metric: 'manhattan', method: 'landmark', size: 20, seed: 7 });
  expect(text).toMatch(/approximated by landmark MDS \(size 20, seed 7\); the first two axes are estimated/);
});

it('tells how groups were found', async () => {
  const groups = { detail: 60, count: 2, sizes: [50, 30], modularity: 0.4 };
  const { text, listed } = await textFor({ seed: 3 }, undefined, { groups });
  expect(text).toMatch(/Leiden .* found 2 groups .*\(detail 60, seed 3, modularity 0\.400\)/);
  expect(listed).toContain('Traag');
});
