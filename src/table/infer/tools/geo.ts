// GEO's series matrix: lines that start with "!" describe the series and its samples, around a table of probes.
import type { Annotation } from '../../columns/table-origin';
import type { Tool } from './tool';
import { lineOf, NAMES_ROWS } from './tool';

const PREFIX = '!Sample_';

/** Cells such as "tissue: leaf" give a label for each key. Samples need not list their keys in the same order. */
function splitCharacteristics(lines: Annotation[]): Annotation[] {
  const byKey = new Map<string, string[]>();
  for (const { cells } of lines) {
    cells.forEach((cell, field) => {
      if (field === 0 || cell === '') return;
      const [, key = 'characteristics', value = cell] = /^([^:]+):\s*([^]*)$/.exec(cell) ?? [];
      if (!byKey.has(key)) byKey.set(key, new Array<string>(cells.length).fill(''));
      byKey.get(key)![field] = value;
    });
  }
  return [...byKey].map(([name, cells]) => ({ name, cells }));
}

/** Protocols and addresses are the same for all samples, and the accession is the header. */
function tidyAnnotations(above: Annotation[]): Annotation[] {
  const lines = above.filter(({ name }) => name.startsWith(PREFIX) && name !== `${PREFIX}geo_accession`);
  const isCharacteristic = ({ name }: Annotation): boolean => name.startsWith(`${PREFIX}characteristics`);
  const others = lines
    .filter((line) => !isCharacteristic(line) && new Set(line.cells.slice(1)).size > 1)
    .map(({ name, cells }) => ({ name: name.slice(PREFIX.length), cells }));
  return [...splitCharacteristics(lines.filter(isCharacteristic)), ...others];
}

export const geo: Tool = {
  layout(start) {
    const begin = lineOf(start, /^"?!series_matrix_table_begin/m);
    if (begin === undefined) return undefined;
    return { options: { skipLines: begin + 1, header: 'yes' }, commentMark: '!', tidyAnnotations };
  },
  recognize: (columns) =>
    columns[0].name === 'ID_REF' && columns.some(({ name }) => /^GSM\d+$/.test(name))
      ? { writer: 'GEO', samplesIn: 'columns', roleOf: (_, field) => (field === 0 ? NAMES_ROWS : undefined) }
      : undefined,
};
