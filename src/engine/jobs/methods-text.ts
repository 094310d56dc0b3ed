// A run in the words of a paper's methods section.
import type { GroupsSummary, LayoutName, LayoutSummary } from '../../contract/follow-ups';
import { figuresOf, formatF, formatP, type GroupTest } from '../../contract/group-test';
import { METHOD_FACTS, takesCategories, type MetricName } from '../../contract/options';
import { VERSION } from '../../contract/report';
import type { EmbeddingSummary, TableSummary } from '../../contract/summary';
import { counted, grouped, roughPercent } from '../../contract/wording';
import { DEFAULT_TOTAL } from '../../mds/space/transforms';

const REFERENCES = {
  gower: [
    'Gower 1966',
    'Gower JC (1966). Some distance properties of latent root and vector methods used in multivariate analysis. Biometrika 53, 325-338.',
  ],
  big: [
    'Delicado and Pachón-García 2024',
    'Delicado P, Pachón-García C (2024). Multidimensional scaling for big data. Advances in Data Analysis and Classification. doi:10.1007/s11634-024-00591-9.',
  ],
  permanova: [
    'Anderson 2001',
    'Anderson MJ (2001). A new method for non-parametric multivariate analysis of variance. Austral Ecology 26, 32-46.',
  ],
  dispersion: [
    'Anderson 2006',
    'Anderson MJ (2006). Distance-based tests for homogeneity of multivariate dispersions. Biometrics 62, 245-253.',
  ],
  unifrac: [
    'Lozupone and Knight 2005',
    'Lozupone C, Knight R (2005). UniFrac: a new phylogenetic method for comparing microbial communities. Applied and Environmental Microbiology 71, 8228-8235.',
  ],
  'weighted-unifrac': [
    'Lozupone et al. 2007',
    'Lozupone CA, Hamady M, Kelley ST, Knight R (2007). Quantitative and qualitative β diversity measures lead to different insights into factors that structure microbial communities. Applied and Environmental Microbiology 73, 1576-1585.',
  ],
  nonmetric: [
    'Kruskal 1964',
    'Kruskal JB (1964). Nonmetric multidimensional scaling: a numerical method. Psychometrika 29, 115-129.',
  ],
  leiden: [
    'Traag et al. 2019',
    'Traag VA, Waltman L, van Eck NJ (2019). From Louvain to Leiden: guaranteeing well-connected communities. Scientific Reports 9, 5233.',
  ],
  adjustment: [
    'Benjamini and Hochberg 1995',
    'Benjamini Y, Hochberg Y (1995). Controlling the false discovery rate: a practical and powerful approach to multiple testing. Journal of the Royal Statistical Society B 57, 289-300.',
  ],
} as const;

type Cite = (key: keyof typeof REFERENCES) => string;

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
  'weighted-unifrac': 'unnormalized weighted UniFrac distances',
};

const LAYOUTS: Record<LayoutName, string> = {
  stress: 'metric MDS',
  nonmetric: 'non-metric MDS',
  neighbors: 'a nearest-neighbor layout',
};

export interface Described {
  summary: EmbeddingSummary;
  input: TableSummary['input'];
  areTexts?: boolean;
  layout?: LayoutSummary;
  groups?: GroupsSummary;
  test?: GroupTest;
}

function distancesOf(
  { input, areTexts, summary: { options, taxaNotInTree } }: Described,
  cite: Cite,
): string {
  if (input === 'distances') return 'precomputed distances';
  const steps = [
    options.missing === 'mean' && 'filling in any missing values',
    options.missing === 'zero' && 'taking missing values as zeros',
    taxaNotInTree && `leaving out ${counted(taxaNotInTree.length, 'taxon', 'taxa')} that the tree lacks`,
    options.transform === 'relative' && 'conversion to relative abundances',
    options.transform === 'log' && 'a log(1 + x) transformation',
    options.transform === 'log-normalize' &&
      `scaling each row to a total of ${grouped(options.total ?? DEFAULT_TOTAL)} with a log(1 + x) transformation`,
    options.variable && `keeping the ${grouped(options.variable)} most variable columns`,
    options.scale === 'standard' &&
      !takesCategories(options.metric) &&
      'scaling each variable to unit variance',
  ].filter(Boolean);
  const pseudocount = options.pseudocount === undefined ? '' : ` (pseudocount ${options.pseudocount})`;
  const { metric } = options;
  const source = metric === 'unifrac' || metric === 'weighted-unifrac' ? ` (${cite(metric)})` : '';
  const between = areTexts ? ' between TF-IDF word weights' : '';
  const after = steps.length > 0 ? `, after ${steps.join(' and ')}` : '';
  return DISTANCES[metric] + pseudocount + source + between + after;
}

const firstAxes = (count: number): string => `the first ${counted(count, 'principal coordinate')}`;

function layoutSentence(layout: LayoutSummary, seed: number, cite: Cite): string {
  const stress = layout.stress.toFixed(3);
  if (layout.kind === 'given') {
    const fit = `, whose stress against these distances is ${stress} at the best scale`;
    return `The map shows the file's own coordinates (${layout.name})${layout.isAlone ? '' : fit}.`;
  }
  const basis = layout.neighborAxes ? ` of ${firstAxes(layout.neighborAxes)}` : '';
  const source = layout.kind === 'nonmetric' ? `${cite('nonmetric')}; ` : '';
  const end = layout.stopped ? `, stopped after ${counted(layout.steps, 'step')}` : '';
  return `They were then placed in ${layout.dims} dimensions by ${LAYOUTS[layout.kind]}${basis} (${source}stress ${stress}, seed ${seed}${end}).`;
}

export function methodsText(described: Described): string {
  const { summary, layout, groups, test } = described;
  const { options, placedRows, explained, approximation } = summary;
  if (layout?.isAlone && !groups && !test)
    return `We drew the file's own coordinates (${layout.name}) with Big MDS ${VERSION}.\n`;
  const cited = new Set<keyof typeof REFERENCES>();
  const cite: Cite = (key) => (cited.add(key), REFERENCES[key][0]);
  const shares = explained.slice(0, 2).map((share) => `${(100 * share).toFixed(1)}%`);
  const sentences = [
    `We ordinated ${counted(placedRows, 'sample')} with Big MDS ${VERSION} (based on ${cite('big')}) by principal coordinates analysis (${cite('gower')}) of ${distancesOf(described, cite)}.`,
  ];
  if (!(approximation?.exact ?? options.method === 'classical')) {
    const { title, described: name = `${title.toLowerCase()} MDS` } = METHOD_FACTS[options.method];
    const error = approximation
      ? `; the first two axes are estimated to lie ${roughPercent(approximation.error)} from the exact ones`
      : '';
    sentences.push(
      `It was approximated by ${name} (size ${grouped(options.size ?? 0)}, seed ${options.seed})${error}.`,
    );
  }
  if (layout) sentences.push(layoutSentence(layout, options.seed, cite));
  else
    sentences.push(
      `The first ${shares.length > 1 ? 'two axes explain' : 'axis explains'} ${shares.join(' and ')} of the variation.`,
    );
  if (groups) {
    sentences.push(
      `The Leiden algorithm (${cite('leiden')}) found ${counted(groups.count, 'group')} in the nearest-neighbor graph of ${groups.neighborAxes ? firstAxes(groups.neighborAxes) : 'the same distances'} (detail ${groups.detail}, seed ${options.seed}, modularity ${groups.modularity.toFixed(3)}).`,
    );
  }
  if (test) {
    const { f, p } = test.dispersion;
    const blocks = test.strata === null ? '' : ` within levels of ${test.strata}`;
    sentences.push(
      `${test.byType === 'number' ? 'Linear trends with' : 'Differences by'} ${test.by} among ${counted(test.testedRows, 'sample')} were tested on the same distances by PERMANOVA (${cite('permanova')}) ` +
        `with ${counted(test.permutations, 'permutation')}${blocks}: ${figuresOf(test.permanova)}.`,
    );
    if (test.pairs.length > 1)
      sentences.push(`Pairwise p-values were adjusted for the false discovery rate (${cite('adjustment')}).`);
    if (p !== null)
      sentences.push(
        `Homogeneity of dispersion around spatial medians (${cite('dispersion')}) gave F = ${formatF(f)}, p = ${formatP(p)}.`,
      );
  }
  const references = Array.from(cited, (key) => REFERENCES[key][1]).sort();
  return `${sentences.join(' ')}\n\n${references.join('\n')}\n`;
}
