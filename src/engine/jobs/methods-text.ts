// A run in the words of a paper's methods section.
import { figuresOf, formatF, formatP, type GroupTest } from '../../group-test';
import type { LayoutName, LayoutSummary } from '../../layout-options';
import { takesCategories, type MethodName, type MetricName } from '../../options';
import type { EmbeddingSummary, TableSummary } from '../../summary';
import { VERSION } from '../../version';
import { counted, grouped, roughPercent } from '../../wording';

const REFERENCES = {
  gower: [
    'Gower 1966',
    'Gower JC (1966). Some distance properties of latent root and vector methods used in multivariate analysis. Biometrika 53, 325-338.',
  ],
  big: [
    'Delicado and Pachón-García, arXiv:2007.11919',
    'Delicado P, Pachón-García C. Multidimensional scaling for big data. arXiv:2007.11919.',
  ],
  permanova: [
    'Anderson 2001',
    'Anderson MJ (2001). A new method for non-parametric multivariate analysis of variance. Austral Ecology 26, 32-46.',
  ],
  dispersion: [
    'Anderson 2006',
    'Anderson MJ (2006). Distance-based tests for homogeneity of multivariate dispersions. Biometrics 62, 245-253.',
  ],
} as const;

const DISTANCES: Record<MetricName, string> = {
  euclidean: 'Euclidean distances',
  cosine: 'cosine (chord) distances',
  correlation: 'correlation (chord) distances',
  manhattan: 'Manhattan distances',
  'bray-curtis': 'Bray-Curtis dissimilarities',
  jaccard: 'Jaccard distances on presence and absence',
  gower: "Gower's distances",
  hellinger: 'Hellinger distances',
  aitchison: 'Aitchison distances',
  unifrac: 'unweighted UniFrac distances',
  'weighted-unifrac': 'weighted UniFrac distances (not normalized)',
};

const APPROXIMATIONS: Record<MethodName, string> = {
  interpolation: 'interpolation MDS',
  landmark: 'landmark MDS',
  reduced: 'reduced MDS',
  pivot: 'pivot MDS',
  'divide-conquer': 'divide-and-conquer MDS',
  fast: 'fast MDS',
  classical: 'classical MDS',
  refined: 'interpolation MDS with axes fitted to all samples',
};

const LAYOUTS: Record<LayoutName, string> = {
  stress: 'metric MDS',
  nonmetric: 'non-metric MDS',
  neighbors: 'a nearest-neighbor layout',
};

export interface Described {
  summary: EmbeddingSummary;
  input: TableSummary['input'];
  layout?: LayoutSummary;
  test?: GroupTest;
}

function distancesOf({ input, summary: { options } }: Described): string {
  if (input === 'distances') return 'precomputed distances';
  const steps = [
    options.missing === 'mean' && 'filling in missing values',
    options.transform === 'relative' && 'conversion to relative abundances',
    options.transform === 'log' && 'a log(1 + x) transformation',
    options.scale === 'standard' &&
      !takesCategories(options.metric) &&
      'scaling each variable to unit variance',
  ].filter(Boolean);
  const pseudocount = options.pseudocount === undefined ? '' : ` (pseudocount ${options.pseudocount})`;
  return DISTANCES[options.metric] + pseudocount + (steps.length > 0 ? `, after ${steps.join(' and ')}` : '');
}

export function methodsText(described: Described): string {
  const { summary, layout, test } = described;
  const { options, placedRows, explained, approximation } = summary;
  const cited = new Set<keyof typeof REFERENCES>();
  const cite = (key: keyof typeof REFERENCES): string => (cited.add(key), REFERENCES[key][0]);
  const shares = explained.slice(0, 2).map((share) => `${(100 * share).toFixed(1)}%`);
  const sentences = [
    `We ordinated ${counted(placedRows, 'sample')} with Big MDS ${VERSION} by principal coordinates analysis (${cite('gower')}) of ${distancesOf(described)}.`,
  ];
  if (!(approximation?.exact ?? options.method === 'classical')) {
    const error = approximation
      ? `; the first two axes are estimated to lie ${roughPercent(approximation.error)} from the exact ones`
      : '';
    sentences.push(
      `It was approximated by ${APPROXIMATIONS[options.method]} (${cite('big')}; size ${grouped(options.size ?? 0)}, seed ${options.seed})${error}.`,
    );
  }
  if (layout) {
    sentences.push(
      `From that start, they were placed in ${layout.dims} dimensions by ${LAYOUTS[layout.kind]} (stress ${layout.stress.toFixed(3)}, seed ${options.seed}).`,
    );
  } else
    sentences.push(
      `The first ${shares.length > 1 ? 'two axes explain' : 'axis explains'} ${shares.join(' and ')} of the variation.`,
    );
  if (test) {
    const { f, p } = test.dispersion;
    const blocks = test.strata === null ? '' : ` within levels of ${test.strata}`;
    sentences.push(
      `Differences by ${test.by} among ${counted(test.testedRows, 'sample')} were tested on the same distances by PERMANOVA (${cite('permanova')}) ` +
        `with ${counted(test.permutations, 'permutation')}${blocks}: ${figuresOf(test.permanova)}.`,
    );
    if (test.pairs.length > 1)
      sentences.push('Pairwise p-values were adjusted by the Benjamini-Hochberg method.');
    if (p !== null)
      sentences.push(
        `Homogeneity of dispersion around spatial medians (${cite('dispersion')}) gave F = ${formatF(f)}, p = ${formatP(p)}.`,
      );
  }
  cited.add('big');
  return `${sentences.join(' ')}\n\n${[...cited]
    .map((key) => REFERENCES[key][1])
    .sort()
    .join('\n')}\n`;
}
