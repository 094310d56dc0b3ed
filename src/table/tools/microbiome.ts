// The tools that count taxa and their functions.
import { DataError } from '../../contract/errors';
import { bookkeeping, lineOf, NAMES_ROWS, samplesInColumns, type Tool } from './tool';

// `biom convert --to-tsv` and QIIME's OTU tables: features in rows under "#OTU ID", and at the end their taxonomy.

const KEY = /^#\s?(?:OTU|ASV|Feature)[ _]?ID$/i;
const HEADER = /^"?#\s?(?:OTU|ASV|Feature)[ _]?ID"?[\t,;]/im;
const TAXONOMY = /^(?:taxonomy|taxon|consensus ?lineage|confidence)$/i;

export const biom: Tool = {
  dialect(start) {
    const skipLines = lineOf(start, HEADER);
    return skipLines === undefined || skipLines > 5 ? undefined : { options: { skipLines, header: 'yes' } };
  },
  recognize: ([{ name }]) => (KEY.test(name) ? samplesInColumns('BIOM', 'abundances', TAXONOMY) : undefined),
};

// Bracken's combined table: each taxon's id and level, then every sample twice, as reads and as fractions.

const REPEATS_OR_DESCRIBES = /^taxonomy_(?:id|lvl)$|_frac$/;

export const bracken: Tool = {
  recognize(columns) {
    if (columns[2]?.name !== 'taxonomy_lvl' || !columns[3]?.name.endsWith('_num')) return undefined;
    return samplesInColumns('Bracken', 'abundances', REPEATS_OR_DESCRIBES);
  },
};

// HUMAnN's joined tables: each gene family or pathway for the whole community, and again for each species.

const BY_SPECIES = /^(?![a-z]__)[^|]+\|(?:g__|unclassified$)/;

export const humann: Tool = {
  recognize(columns) {
    if (!/^(?:# ?)?(?:Gene Family|Pathway)$/.test(columns[0].name)) return undefined;
    if (!columns.some(({ name }) => /_(?:Abundance|Coverage)/.test(name))) return undefined;
    return samplesInColumns('HUMAnN', 'abundances');
  },
  isTally: (rowName) => /^(?:UNMAPPED|UNINTEGRATED|UNGROUPED)$/.test(rowName),
  levels(rowNames) {
    const ofRows = rowNames.map((name) => (BY_SPECIES.test(name) ? 'species' : 'community'));
    return new Set(ofRows).size > 1 ? { ofRows, usual: 'community' } : undefined;
  },
};

// MetaPhlAn's merged tables, and Kraken's in the same style: a row for every clade, from kingdom down to strain.

const RANKS: Record<string, string> = {
  d: 'domain',
  k: 'kingdom',
  p: 'phylum',
  c: 'class',
  o: 'order',
  f: 'family',
  g: 'genus',
  s: 'species',
  t: 'strain',
};

export const metaphlan: Tool = {
  recognize(columns) {
    if (!/^#?clade_name$/.test(columns[0].name) || columns.some(({ name }) => name === 'relative_abundance'))
      return undefined;
    return samplesInColumns('MetaPhlAn', 'abundances', /tax_?id$/i);
  },
  levels(rowNames) {
    const present = new Set(rowNames);
    const isNested = (name: string): boolean =>
      /^[a-z]__.*\|[a-z]__[^|]*$/.test(name) && present.has(name.slice(0, name.lastIndexOf('|')));
    if (!rowNames.some(isNested)) return undefined;
    const ofRows = rowNames.map(
      (name): string | undefined => RANKS[/(?:^|\|)([a-z])__[^|]*$/.exec(name)?.[1] ?? ''],
    );
    const usual = Object.values(RANKS).findLast((rank) => rank !== 'strain' && ofRows.includes(rank));
    return usual === undefined ? undefined : { ofRows, usual };
  },
};

// mothur's .shared and .relabund files, with one table for each distance cutoff, and its .count_table.

const SHARED = /^label\tgroup\tnum\w+[\t\r\n]/i;

export const mothur: Tool = {
  dialect: (start) =>
    SHARED.test(start)
      ? {
          options: { delimiter: 'tab', header: 'yes', skipLines: 0 },
          sections: { noun: 'cutoff', usual: '0.03' },
        }
      : undefined,
  recognize(columns) {
    const start = columns.slice(0, 3).reduce((line, { name }) => `${line}${name}\t`, '');
    if (start.startsWith('Representative_Sequence\ttotal\t'))
      return samplesInColumns('mothur', 'abundances', /^total$/);
    if (!SHARED.test(start)) return undefined;
    const roles = [bookkeeping('mothur'), NAMES_ROWS, bookkeeping('mothur')];
    return { writer: 'mothur', samplesIn: 'rows', content: 'abundances', roleOf: (_, field) => roles[field] };
  },
};

// The ordination that QIIME and scikit-bio save: blocks of eigenvalues and coordinates, and no table.

export const ordination: Tool = {
  dialect(start, path) {
    if (!/^Eigvals\t\d+\r?\n/.test(start)) return undefined;
    throw new DataError(
      `${path} is a finished ordination from QIIME or scikit-bio. Map the distance matrix or the table that it was made from.`,
    );
  },
};
