// Counts of genes, or of their probes, proteins and pathways.
import { max, mean, median } from 'd3-array';
import { grouped } from '../../contract/wording';
import { METRIC_TABLE } from '../../mds/space/metrics';
import { DEFAULT_TOTAL } from '../../mds/space/transforms';
import { anyOf } from '../columns/roles';
import { abundances } from './abundances';
import { shareOneScale } from './families';
import {
  keyOf,
  leavingOut,
  typicalOf,
  type Candidates,
  type Decision,
  type Kind,
  type Sampled,
} from './kind';

const KEY = keyOf(
  /(?:gene|(?:hgnc|gene|mgi|hugo)?[ _.]?symbol|ensembl(?:[ _.]gene)?|entrez(?:[ _.]?gene)?|transcript|isoform|probe(?:[ _.]?set)?|protein|peptide|metabolite|mi?rna|feature|tracking|target_id|id_ref|ko|pathway)/,
);

const ACCESSION = anyOf(
  /^ENS[A-Z]*[GTP]\d{6,}|^[NX][MR]_\d{5,}|^FBgn\d|^WBGene\d|^AT[1-5]G\d{5}|^Y[A-P][LR]\d{3}[WC]/,
  /_at$|^ILMN_\d|^cg\d{8}$|^A_\d\d_P\d|^(?:hsa|mmu)-(?:mir|let)|^K\d{5}$|^UniRef\d/,
  /^(?:gene|probe|transcript|protein)[_ .-]?\d+$/,
);

/** Large families and well-known members. Any list of symbols has a good share of them. */
const GENE_SYMBOL = anyOf(
  /^(?:RP[LS]\d+[AL]?|MRP[LS]\d+|MT-\w+|HLA-\w+|CD\d+[A-GL]?|ZNF\d+|ZFP\d+|SLC\d+A\d+|TMEM\d+\w?|FAM\d+[A-Z]|LINC\d+|LOC\d+|MIR\d+\S*)$/,
  /^(?:C\d+orf\d+|Gm\d{3,}|\w+Rik|(?:RP11|A[CLP]\d{6})[-.]\S+|\w+-AS\d|S100A\d+|C[CX]C?[LR]\d+|IL\d+R?[A-G]?|COL\d+A\d|KRT\d+|ABC[A-G]\d+)$/,
  /^(?:ACTB|GAPDH|B2M|MALAT1|TP53|EGFR|MYC|KRAS|PTEN|BRCA[12]|LYZ|NKG7|GNLY|MS4A\d+|A1BG|A2M|XIST|VIM|SOX\d+|FOX[A-P]\d|GZM[ABHK])$/,
);

function symbolAmong(names: string[]): string | undefined {
  const symbols = names.filter((name) => GENE_SYMBOL.test(name));
  const families = new Set(symbols.map((name) => name.slice(0, 2)));
  return symbols.length >= Math.max(3, names.length / 20) && families.size > 2 ? symbols[0] : undefined;
}

/** Of the keys, these head nothing but genes. */
const GENE_KEY = /gene|ensembl|entrez|transcript|isoform|tracking|target_id/i;
/** A panel of fewer is as likely to be measurements. */
export const FEWEST_GENES = 50;
/** Logarithms of counts stay below this. */
const HIGHEST_LOGARITHM = 30;
const VARIABLE_GENES = 2000;
const NEIGHBOR_AXES = 50;
const BULK_TOTAL = 1e6;

const geneAmong = (names: string[]): string | undefined => typicalOf(names, ACCESSION) ?? symbolAmong(names);

type Range = Pick<Sampled, 'min' | 'max' | 'isWhole'>;

const areWhole = (features: Range[]): boolean => features.every(({ isWhole, min }) => isWhole && min >= 0);

/** Estimated counts, and counts per million, are no whole numbers, but they too still lack their logarithm. */
export const areRaw = (features: Range[]): boolean =>
  features.every(({ min }) => min >= 0) &&
  max(features, ({ max }) => max)! > (areWhole(features) ? 1 : HIGHEST_LOGARITHM);

/** A tissue's library has millions of reads and few zeros. Cells have few reads and many zeros, or are thousands. */
function areCells({ features, profile }: Candidates): boolean {
  const totals = new Float64Array(features[0].values.length);
  for (const { values } of features)
    for (let row = 0; row < totals.length; row++) totals[row] += values[row] || 0;
  const zeros = mean(features, ({ zeros, present }) => zeros / present)!;
  const total = areRaw(features) ? median(totals)! : 0;
  if (profile.rows >= 1000) return total < 5 * BULK_TOTAL;
  return total < BULK_TOTAL / 2 && (zeros >= 0.25 || (total > 0 && total < 5 * DEFAULT_TOTAL));
}

function normalizing(candidates: Candidates, ofCells: boolean): Decision[] {
  const { given, features } = candidates;
  if (given.transform || features.some(({ min }) => min < 0)) return [];
  if (!areRaw(features)) {
    const undo = { title: 'Log-normalize', options: { transform: 'log-normalize' as const } };
    return [
      { message: 'Values as they are, since they are normalized', options: { transform: 'none' }, undo },
    ];
  }
  const total = given.total ?? (ofCells ? DEFAULT_TOTAL : BULK_TOTAL);
  return [
    {
      message: `Log-normalized to ${grouped(total)} counts ${ofCells ? 'a cell' : 'a library'}, so that depth does not count`,
      options: { transform: 'log-normalize', total },
      undo: { title: 'Use the counts', options: { transform: 'none' } },
    },
  ];
}

const VARIABLE: Decision = {
  message: `The ${grouped(VARIABLE_GENES)} most variable genes`,
  options: { variable: VARIABLE_GENES },
  undo: { title: 'Use all genes', options: { variable: 0 } },
};

/** Between two cells, the noise of single genes outweighs their difference. */
const ON_AXES: Decision = {
  message: `Neighbors on ${NEIGHBOR_AXES} axes`,
  options: { neighborAxes: NEIGHBOR_AXES },
  undo: { title: 'Seek them on all genes', options: { neighborAxes: 0 } },
};

/** What Seurat and scanpy keep about each cell, which an exported table has beside the genes. */
export const ABOUT_CELL =
  /^(?:n_?(?:counts?|genes?|features?|umis?)|total_counts|log1p_|pct_counts|percent[._](?:mt|mito|ribo))/i;

export const geneCounts: Kind = {
  name: 'gene counts',
  key: KEY,
  featureAmong: geneAmong,
  recognize({ features, names, profile }) {
    if (names.length < FEWEST_GENES || abundances.featureAmong!(names, true)) return false;
    // Genotypes and shares of methylation are named after genes too.
    if (shareOneScale(features) && features.every(({ max }) => max <= 2)) return false;
    const isMatrixOfCells = profile.format === 'h5ad' && features[0].column.kind === 'number';
    const isNamed = !!geneAmong(names) || GENE_KEY.test(profile.transposed?.key ?? '');
    return isNamed || (isMatrixOfCells && (areWhole(features) || names.length > VARIABLE_GENES));
  },
  columns: ({ features, given }) =>
    leavingOut(
      features.map(({ column }) => column).filter(({ name }) => ABOUT_CELL.test(name)),
      given,
      'is no gene',
      'are no genes',
    ),
  space(candidates) {
    const { given, names } = candidates;
    const metric = METRIC_TABLE[given.metric ?? 'euclidean'];
    // These metrics have their own way with counts.
    if (metric.fixedZero || metric.mixed) return [];
    const ofCells = areCells(candidates);
    const narrows = ofCells && given.variable === undefined && names.length > VARIABLE_GENES;
    const denoises = ofCells && given.neighborAxes === undefined && names.length > NEIGHBOR_AXES;
    return [
      ...normalizing(candidates, ofCells),
      ...(narrows ? [VARIABLE] : []),
      ...(denoises ? [ON_AXES] : []),
    ];
  },
};
