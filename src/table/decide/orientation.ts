// Whether a table's samples are its columns.
import { quoted } from '../../contract/wording';
import { scalar } from '../columns/cells';
import { ColumnFinder, isScalar, type Column } from '../columns/column';
import { cellNumber } from '../columns/notation';
import { anyOf, roleOf, shareOf } from '../columns/roles';
import { KINDS } from '../kinds';
import { sampled, shareWith, typicalOf, type Sampled, type Sideways } from '../kinds/kind';
import type { Profile } from '../profile';
import type { Scan } from '../scan';

const MOST_COLUMNS_SEEN = 100;
/** Samples differ in depth, but by less than columns of different units do. */
const ALIKE = 30;

/** These may head the names of features, but also of points, such as stocks, proteins or species with their traits. */
const LOOSE_KEY =
  /^(?:symbol|protein|peptide|taxon|taxa|clade|lineage|feature|probe|transcript)s?(?:[ _.-]?names?)?$/i;

/** A column that gives each row's part of some whole. */
const SHARE = /share|percent|pct|weight|%/i;

/** Barcodes, accessions and files, which only samples are named by. */
const SAMPLE = anyOf(
  /(?:^|[_.:-])[ACGT]{12,24}(?:$|[_.-])/,
  /^GSM\d+|^[SED]R[RSX]\d{5,}|^SAM[NED]\w*\d|^TCGA[-.]|^GTEX[-.]|\.[bs]am$|_profile$/,
);
/** Weaker evidence, since the features of a waveform or of a battery are named so too. */
const NUMBERED_SAMPLE = /^(?:sample|cell|lib(?:rary)?|patient|donor)[_ .-]?\d+$/i;

/** Columns that describe a feature and are no sample. */
const ABOUT_FEATURE = anyOf(
  /^(?:(?:gene|transcript|exon|eff(?:ective)?)[_. ]?)?(?:length|len|width|start|end|stop)$/,
  /^(?:chr|chrom|chromosome|strand|entrez\w*|tax_?id|confidence|m\/?z|rt|total|sum|mean|average)$/,
);

/** Columns that make each feature a point: its statistics, or its own embedding. */
const DESCRIBES_POINT = anyOf(
  /log2?_?(?:fc|fold)|p[._ -]?(?:val|adj)|^(?:fdr|qval|basemean|lfcse|stat|aveexpr|logcpm)/,
  /^(?:x_)?(?:pca?|dim(?:ension)?|emb(?:edding)?|umap|t-?sne|mds|comp(?:onent)?|factor|feat(?:ure)?|latent|axis)[_ .-]?\d+$|^[xyz]$/,
);

/** The name of a row that gives each sample's group. */
const SAMPLE_TRAIT =
  /^#?(?:group|condition|class|label|treatment|batch|sex|gender|tissue|phenotype|genotype|diagnosis|status|cell[ _.]?type|time[ _.]?point)s?$/i;

const isKey = (name: string): boolean => KINDS.some(({ key }) => key?.test(name));

const featureAmong = (names: string[], areCounts: boolean): string | undefined =>
  KINDS.map((kind) => kind.featureAmong?.(names, areCounts)).find((name) => name !== undefined);

/** A table seen sideways: the column that names its features, and the columns that are samples. */
export interface Margins {
  key?: Column;
  samples: Column[];
}

/** Lines that describe the samples can make their columns count as text. */
function holdsNumbers(profile: Profile, column: Column): boolean {
  if (column.kind !== 'text') return column.kind === 'number';
  const values = profile.texts(column).map((cell) => cellNumber(cell ?? '', profile.notation));
  return values.filter(Number.isFinite).length > values.filter((value) => value === undefined).length;
}

/** Numbers under "protein" may be amounts of it. */
function numbersFeatures(profile: Profile, column: Column): boolean {
  if (!isKey(column.name)) return false;
  const cells = profile.texts(column).filter((cell) => cell !== null);
  return !cells.some((cell) => /^-?\d*[.,]\d*[1-9]/.test(cell)) && new Set(cells).size > 0.9 * cells.length;
}

export function marginsOf(profile: Profile): Margins {
  const columns = profile.columns.filter((column) => isScalar(column) && !column.fromMetadata);
  const numeric = new Set(columns.filter((column) => holdsNumbers(profile, column)));
  const isId = (column: Column): boolean => roleOf(column) === 'id';
  const isWords = (column: Column): boolean => !numeric.has(column);
  const key =
    columns.find(({ known }) => known?.role === 'id') ??
    columns.slice(0, columns[0] && isId(columns[0]) ? 2 : 1).find(isWords) ??
    columns.slice(0, 2).find((column) => isId(column) || numbersFeatures(profile, column)) ??
    columns.find(isWords);
  const isSample = (column: Column): boolean =>
    column !== key && !roleOf(column) && (!!column.known || !ABOUT_FEATURE.test(column.name));
  const vectors = profile.columns.filter(({ kind, flaw }) => kind === 'vector' && !flaw);
  return { key, samples: vectors.length > 0 ? vectors.slice(0, 1) : [...numeric].filter(isSample) };
}

function areAlike(samples: Sampled[]): boolean {
  const sums = samples
    .map(({ values }) => values.reduce((sum, value) => sum + (Math.abs(value) || 0), 0))
    .sort((a, b) => a - b);
  const margin = Math.floor(sums.length / 5);
  const whole = samples.filter(({ isWhole }) => isWhole).length;
  const isEven =
    sums[sums.length - 1 - margin] <= ALIKE * sums[margin] || (sums.length > 20 && whole === sums.length);
  return isEven && Math.min(whole, sums.length - whole) <= margin;
}

/** False where the options or the table's shape leave no room for the question. */
export function mayLieSideways(profile: Profile, { columns = [], input }: Scan['options']): boolean {
  if (profile.distances || profile.resemblesDistances || !['auto', 'table'].includes(input)) return false;
  // Whoever names the table's columns means them as features.
  const finder = columns.length > 0 && new ColumnFinder(profile.columns);
  if (finder && columns.some((name) => finder.features(name))) return false;
  const { key, samples } = marginsOf(profile);
  // Before its last row, a square of distances with names above it looks the same.
  return samples[0]?.kind !== 'vector' && !(profile.isPartial && !key);
}

/** Why the columns seem to be the samples. Names count only where the values agree. */
export function whySideways(profile: Profile): Sideways | undefined {
  const surely = (why: string): Sideways => ({ why, isSure: true });
  const { key, samples: columns } = marginsOf(profile);
  const { samplesIn, writer } = profile.stated ?? {};
  if (samplesIn === 'rows' || columns.length < 2) return undefined;
  if (samplesIn === 'columns') return surely(`${writer ?? 'this format'} writes them so`);
  if (!profile.hasHeader || columns.length < 3) return undefined;
  const names = columns.map(({ name }) => name);
  const rowNames = key ? profile.texts(key).map((cell) => cell ?? '') : [];
  const isNamesake = new Set(names);
  // A column that repeats its values labels points, and names no features.
  if (
    new Set(rowNames).size < 0.6 * rowNames.length ||
    shareWith(rowNames, (name) => isNamesake.has(name)) > 0.5
  )
    return undefined;
  if (
    shareOf(rowNames, anyOf(SAMPLE, NUMBERED_SAMPLE)) > 0.5 ||
    featureAmong(names, false) ||
    shareOf(names, DESCRIBES_POINT) > 0.25
  )
    return undefined;
  const areSamples = shareOf(names, SAMPLE) > 0.8;
  if (!key && !areSamples) return undefined;

  const seen = columns.filter((_, i) => i % Math.ceil(columns.length / MOST_COLUMNS_SEEN) === 0);
  const samples = seen.map((column) => sampled(profile, scalar(column)));
  const hasNegatives = samples.some(({ min }) => min < 0);
  const areCounts = !hasNegatives && samples.every(({ isWhole }) => isWhole);
  const totals = hasNegatives || areCounts ? undefined : profile.totals(seen);
  const total = [1, 100, 1e6].find((whole) => totals?.every((sum) => Math.abs(sum / whole - 1) < 0.002));
  if (total !== undefined && shareOf(names, SHARE) < 0.5) return surely(`each column sums to ${total}`);
  const named = (pattern: RegExp): string =>
    `the columns have names such as ${quoted(typicalOf(names, pattern)!)}`;
  const isEven = areAlike(samples);
  if (areSamples && (isEven || areCounts)) return surely(named(SAMPLE));
  if (!key || !isEven) return undefined;
  const trait = [...profile.annotations, rowNames[0]].find((name) => SAMPLE_TRAIT.test(name));
  if (trait !== undefined && !SAMPLE_TRAIT.test(key.name))
    return surely(`the row ${quoted(trait)} describes them`);
  // Numbered columns of either sign are the features' own embedding.
  if (
    hasNegatives &&
    shareOf(names, /^(?:[a-z]|vec|col(?:umn)?)?_?\d+$/i) > 0.8 &&
    shareOf(names, /^s/i) < 0.8
  )
    return undefined;
  const example = featureAmong(rowNames, areCounts);
  if (example !== undefined) return surely(`the rows have names such as ${quoted(example)}`);
  // Samples are numbered, as a rule, while traits have words for names.
  const isLoose = LOOSE_KEY.test(key.name) && shareOf(names, /\d/) < 0.5 && !areCounts;
  if (isKey(key.name) && !isLoose) return surely(`the rows are named under ${quoted(key.name)}`);
  if (shareOf(names, NUMBERED_SAMPLE) > 0.8 && !hasNegatives)
    return { why: named(NUMBERED_SAMPLE), isSure: areCounts || shareOf(rowNames, /\d/) < 0.5 };
  return KINDS.map((kind) => kind.sideways?.({ rowNames, names, samples })).find(Boolean);
}
