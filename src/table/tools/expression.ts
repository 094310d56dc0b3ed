// The tools that count genes, and the tables of cells that follow from them.
import type { Column } from '../columns/column';
import type { Annotation } from '../scan';
import { bookkeeping, lineOf, NAMES_ROWS, samplesInColumns, type Tool } from './tool';

// featureCounts: each gene's place and length, then a column of counts for each library.

const PLACE = /^(?:Chr|Start|End|Strand|Length)$/;

export const featureCounts: Tool = {
  recognize(columns) {
    if (columns[0].name !== 'Geneid' || !PLACE.test(columns[1]?.name)) return undefined;
    return samplesInColumns('featureCounts', undefined, PLACE);
  },
};

// HTSeq and STAR list the reads that they could not assign as if these were genes.

const TALLY =
  /^(?:__(?:no_feature|ambiguous|too_low_aQual|not_aligned|alignment_not_unique)|no_feature|too_low_aQual|not_aligned|alignment_not_unique|N_(?:unmapped|multimapping|noFeature|ambiguous))$/;

export const htseq: Tool = { isTally: (rowName) => TALLY.test(rowName) };

// GCT: a version, the table's size, then genes in rows. Version 1.3 also counts the annotations of rows and columns.

const START = /^#1\.([23])[\t ,]*[\r\n]+\d+[\t ,]+\d+(?:[\t ,]+(\d+)[\t ,]+(\d+))?[\t ,]*[\r\n]/;

export const gct: Tool = {
  dialect(start) {
    const match = START.exec(start);
    if (!match) return undefined;
    const [, version, ofRows = '0', ofColumns = '0'] = match;
    const described = version === '2' ? 1 : Number(ofRows);
    return {
      options: { skipLines: 2, header: 'yes' },
      annotationRows: Number(ofColumns),
      tidyAnnotations: () => [],
      facts: {
        writer: 'GCT',
        samplesIn: 'columns',
        roleOf: (_, field) =>
          field === 0 ? NAMES_ROWS : field <= described ? bookkeeping('GCT') : { role: 'measurement' },
      },
    };
  },
};

// GEO's series matrix: lines that start with "!" describe the series and its samples, around a table of probes.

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
  dialect(start) {
    const begin = lineOf(start, /^"?!series_matrix_table_begin/m);
    if (begin === undefined) return undefined;
    return { options: { skipLines: begin + 1, header: 'yes' }, commentMark: '!', tidyAnnotations };
  },
  recognize: (columns) =>
    columns[0].name === 'ID_REF' && columns.some(({ name }) => /^GSM\d+$/.test(name))
      ? samplesInColumns('GEO')
      : undefined,
};

// Tables of cells from scanpy and Seurat: scores, with cluster numbers and figures of quality beside them.

const SCORE = /^(?:X_)?(?:PCA?|harmony|pca_harmony|scVI|LSI|diffmap)[_.-]?\d+$/i;
const PICTURE = /^(?:X_)?(?:UMAP|t-?SNE)[_.-]?\d$/i;
const CLUSTERS = /^(?:leiden|louvain|phenograph)(?:$|[_. \d-])|^seurat_clusters$|_w?s?nn_res\.|^res\.\d/i;
const QUALITY =
  /^(?:n(?:Count|Feature)_\w+|nUMI|nGene|n_(?:genes|counts)\w*|(?:log1p_)?(?:total_counts|n_genes_by_counts)\w*|pct_counts_\w+|percent[._](?:mt|mito|ribo|rb|hb)|(?:S|G2M)[._]Score|doublet_scores?)$/i;

const isScore = ({ name, kind }: Column): boolean => kind === 'number' && SCORE.test(name);

export const namesClusters = (name: string): boolean => CLUSTERS.test(name);

/** What each column is that would distort the scores beside it. */
export function besideScores(columns: Column[]): Map<Column, string> {
  if (columns.filter(isScore).length < 2) return new Map();
  return new Map(
    columns.flatMap((column): [Column, string][] => {
      if (QUALITY.test(column.name)) return [[column, 'a figure of quality']];
      return PICTURE.test(column.name) ? [[column, 'an axis of another map']] : [];
    }),
  );
}

export const singleCell: Tool = {
  recognize(columns) {
    const numeric = columns.filter(({ kind }, field) => kind === 'number' && field > 0);
    const isKnown = (column: Column): boolean =>
      [SCORE, PICTURE, CLUSTERS, QUALITY].some((pattern) => pattern.test(column.name));
    return columns.filter(isScore).length > 1 && numeric.every(isKnown)
      ? { writer: 'PCA', samplesIn: 'rows', content: 'coordinates' }
      : undefined;
  },
};
