// Tables of cells from scanpy and Seurat: scores, with cluster numbers and figures of quality beside them.
import type { Column } from '../../columns/column';
import type { Tool } from './tool';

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
