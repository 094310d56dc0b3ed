// Counts or shares of taxa.
import { deviation, mean, sum } from 'd3-array';
import { quoted } from '../../contract/wording';
import { featureName } from '../columns/column';
import { anyOf, shareOf } from '../columns/roles';
import { areSparseCounts, isCount, seriesOf, shareOneScale } from './families';
import {
  keyOf,
  leavingOut,
  shareWith,
  typicalOf,
  type Candidates,
  type Decision,
  type Kind,
  type Sampled,
  type Sides,
  type Sideways,
} from './kind';

const KEY = keyOf(/(?:z?otu|asv|esv|taxon|taxa|taxonomy|clade|lineage)/);
const TAXON = anyOf(
  /^(?:z?otu|asv|esv|denovo|taxon|taxa|spp?|species)[_ .-]?\d+$/,
  /(?:^|[;|] ?)(?:[dkpcofgs]|D_\d)__/,
  /^[ACGT]{60,}$/,
);
/** QIIME 2 names its features so, but so are documents named. */
const HASH = /^[\da-f]{32}$/;

/** A genus, a higher taxon, or a genus with its epithet. */
const PROPER = /^[A-Z][a-z]{2,}(?:[ _.]+(?:[a-z]{3,}|sp\b).*)?$/;
/** `anyOf` ignores case, so its source is compiled again: a genus begins with a capital. */
const LATIN = new RegExp(
  anyOf(
    /^[A-Z][a-z]{2,}[ _.]+(?:spp?|[a-z]+(?:a|us|um|is|i|ae|[ae]ns|[ie]x|des))(?![a-z])/,
    /^[A-Z][a-z]+(?:us|um|a|is)[ _.]+[a-z]+(?:e|es|[eou]r|on)(?![a-z])/,
    /^[A-Z][a-z]{2,}(?:us|um|a|ae|ales|as|etes|des|cter|ces)$/,
  ).source,
);
/** What a table of taxa has beside them, and that counts all the same. */
const REST = /^(?:un(?:assigned|classified|known|identified|cultured)|others?)(?![a-z])/i;

/** Fewer columns have any pattern of values by chance. */
const LONG_LIST = 20;

/** Countries and Latin words in English end so too, but never most of a list. */
const areLatin = (names: string[]): boolean =>
  shareOf(names, PROPER) >= 2 / 3 && shareOf(names, LATIN) >= 0.6;

function hasBlankZeros({ features }: Pick<Candidates, 'features'>): boolean {
  return (
    features.every(({ min }) => min > 0) &&
    mean(features, ({ present, values }) => present / values.length)! < 0.8
  );
}

/** The columns that are named like taxa, if most are and their values agree. */
function namedTaxa({ features, names, profile }: Candidates): Sampled[] | undefined {
  const isSystematic = !!typicalOf(names, TAXON) || KEY.test(profile.transposed?.key ?? '');
  if (!isSystematic && !(names.length >= 5 && areLatin(names))) return undefined;
  const isNamed = (name: string): boolean =>
    !!profile.transposed || (isSystematic ? TAXON : PROPER).test(name);
  const named = features.filter((_, i) => isNamed(names[i]) || REST.test(names[i]));
  const areWhole = shareWith(named, ({ isWhole }) => isWhole) > 2 / 3;
  const isBlank = hasBlankZeros({ features: named });
  if (isSystematic) return named.every(({ min }) => min >= 0) ? named : undefined;
  // "Depth" is a proper name too, so the values must tell it from a genus.
  const fits = (feature: Sampled): boolean => (feature.isWhole || !areWhole) && isCount(feature, isBlank);
  const isBinomial = ({ column: { name } }: Sampled): boolean => LATIN.test(name) && /[ _.]/.test(name);
  const taxa = named.filter((feature) => feature.min >= 0 && (isBinomial(feature) || fits(feature)));
  return taxa.length > features.length / 2 ? taxa : undefined;
}

const rowTotals = (features: Sampled[]): number[] =>
  Array.from(features[0].values, (_, row) => sum(features, ({ values }) => values[row]));

/** Presence, or classes of cover. Answers to questions are numbered, and dummies give every row the same total. */
function areClasses(features: Sampled[]): boolean {
  const totals = rowTotals(features);
  const isSparse = mean(features, ({ zeros, present }) => zeros / present)! >= 0.45;
  return (
    features.length >= LONG_LIST &&
    isSparse &&
    !seriesOf(features.map(featureName)) &&
    deviation(totals)! >= 0.2 * mean(totals)!
  );
}

/** Counts or percentages of which few are common and many are rare. */
function areCommunities(features: Sampled[]): boolean {
  const isBlank = hasBlankZeros({ features });
  const areWhole = features.every(({ isWhole }) => isWhole);
  // Gaps among measurements look like blanks too, but the least of a count is one or two.
  const fitsUnit = isBlank
    ? areWhole && shareWith(features, ({ min }) => min <= 2) > 0.6
    : areWhole || features.every(({ max }) => max <= 100);
  if (!fitsUnit || !areSparseCounts(features, isBlank)) return false;
  if (shareOneScale(features)) return areWhole && areClasses(features);
  const isGraded = ({ values, max }: Sampled): boolean => values.some((value) => value > 0 && value < max);
  return shareWith(features, isGraded) >= 0.3;
}

/** The columns whose values alone show taxa. A few measurements may stand beside a long list of whole counts. */
function countedTaxa({ features, names }: Candidates): Sampled[] | undefined {
  const series = seriesOf(names);
  if (features[0].column.kind === 'vector' || (series && series.kind !== 'named')) return undefined;
  const counts = features.filter((feature) => feature.isWhole && isCount(feature));
  if (counts.length >= Math.max(LONG_LIST, 0.8 * features.length) && areCommunities(counts)) return counts;
  return areCommunities(features) ? features : undefined;
}

const taxaAmong = (candidates: Candidates): Sampled[] | undefined =>
  namedTaxa(candidates) ?? countedTaxa(candidates);

const spreadOfLogs = (totals: number[]): number =>
  deviation(
    totals.filter((total) => total > 0),
    Math.log,
  ) ?? 0;

/** Taxa differ in their totals far more than samples do. */
function sideways({ rowNames, names, samples }: Sides): Sideways | undefined {
  if (!samples.every((sample) => isCount(sample)) || seriesOf(names)?.kind === 'ordered' || areLatin(names))
    return undefined;
  const absent = mean(samples, ({ zeros, present }) => zeros / present)!;
  const areNumbered = shareOf(names, /\d/) >= 0.8;
  if (areLatin(rowNames) && (absent >= 0.1 || areNumbered))
    return {
      why: `the rows have names such as ${quoted(rowNames.find((name) => LATIN.test(name))!)}`,
      isSure: true,
    };
  const ofRows = spreadOfLogs(rowTotals(samples));
  const ofColumns = spreadOfLogs(samples.map(({ mean }) => mean));
  const isUneven =
    rowNames.length >= 10 &&
    absent >= 0.3 &&
    ofRows >= Math.max(0.7, 1.5 * ofColumns) &&
    !shareOneScale(samples);
  if (!isUneven || shareOf(rowNames, /\d/) >= 0.5) return undefined;
  return { why: "its rows' totals differ as those of common and rare taxa do", isSure: areNumbered };
}

const UNIFRAC: Decision = {
  message: 'Unweighted UniFrac, since there is a tree',
  options: { metric: 'unifrac' },
  undo: { title: 'Weigh by abundance', options: { metric: 'weighted-unifrac' } },
};

const JACCARD: Decision = {
  message: 'Jaccard distances, for presence and absence',
  options: { metric: 'jaccard' },
  undo: { title: 'Use Euclidean', options: { metric: 'euclidean' } },
};

const PROPORTIONS: Decision = {
  message: 'Proportions, so that totals do not count',
  options: { transform: 'relative' },
  undo: { title: 'Use the counts', options: { transform: 'none' } },
};

export const abundances: Kind = {
  name: 'abundances',
  key: KEY,
  featureAmong: (names, areCounts) =>
    typicalOf(names, TAXON) ?? (areCounts ? typicalOf(names, HASH) : undefined),
  sideways,
  recognize: (candidates) => !!taxaAmong(candidates),
  columns(candidates) {
    const { features, given, profile } = candidates;
    // A tree says for itself which columns are taxa, and so does a tool.
    const taxa = !given.tree && !profile.stated?.content && taxaAmong(candidates);
    const kept = new Set(taxa || features);
    const others = features.filter((feature) => !kept.has(feature)).map(({ column }) => column);
    return leavingOut(others, given, 'is no taxon', 'are no taxa');
  },
  hasBlankZeros,
  space({ given: { metric, transform, tree }, features }) {
    if (tree && !metric) return [UNIFRAC];
    if (metric || features.some(({ min }) => min < 0)) return [];
    if (features.every(({ max, isWhole }) => isWhole && max <= 1)) return [JACCARD];
    const brayCurtis: Decision = {
      message: 'Bray-Curtis distances, for abundances',
      options: { metric: 'bray-curtis' },
      undo: { title: 'Use Euclidean', options: { metric: 'euclidean', transform: transform ?? 'relative' } },
    };
    return transform ? [brayCurtis] : [brayCurtis, PROPORTIONS];
  },
};
