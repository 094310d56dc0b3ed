import { range } from 'd3-array';
import { randomLcg, randomNormal } from 'd3-random';
import { writeFileSync } from 'node:fs';

const DESKS = [
  { desk: 'food', word: 'Bread', center: [-10, 0] },
  { desk: 'space', word: 'Comet', center: [10, 0] },
  { desk: 'sport', word: 'Tennis', center: [0, 8] },
];

/** Three desks in turn, with a day for each row. `shift` repeats too and comes first, but means nothing. */
export function writeArticles(path: string, rows = 300): string {
  const noise = randomNormal.source(randomLcg(3))();
  const lines = range(rows).map((row) => {
    const { desk, word, center } = DESKS[row % 3];
    return JSON.stringify({
      id: `a${row}`,
      shift: row % 2 ? 'late' : 'early',
      desk,
      title: `${word} story ${row}`,
      day: new Date(Date.UTC(2024, 0, 1 + row)).toISOString().slice(0, 10),
      pages: (desk === 'space' ? 20 : 10) + (row % 5),
      embedding: [...center, 0, 0].map((value) => value + noise()),
    });
  });
  writeFileSync(path, `${lines.join('\n')}\n`);
  return path;
}
