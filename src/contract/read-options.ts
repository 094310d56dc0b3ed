import type { OptionSpec } from './option-spec';

/** Changing one of these means reading the file again. */
export interface ReadOptions {
  input: 'auto' | 'table' | 'distances' | 'similarities' | 'pairs';
  transpose?: boolean;
  part?: string;
  metadata?: string;
  join?: string;
  metadataHeader?: 'yes' | 'no';
  delimiter?: 'comma' | 'semicolon' | 'tab' | 'pipe' | 'space';
  decimal?: 'point' | 'comma';
  quotes?: 'double' | 'none';
  encoding?: string;
  header?: 'yes' | 'no';
  skipLines?: number;
  unitsRow?: boolean;
  totalsRow?: boolean;
  missingValues?: string[];
  pairColumns?: string[];
  absent?: string;
}

export const READ_SPECS: Record<keyof ReadOptions, OptionSpec> = {
  input: {
    title: 'Input',
    description:
      'A table of features, a matrix of distances or similarities, a list of pairs, or auto to detect it.',
    kind: 'choice',
    values: ['auto', 'table', 'distances', 'similarities', 'pairs'],
    default: 'auto',
  },
  transpose: {
    title: 'Samples in columns',
    description: 'The columns are the points, and the rows their features.',
    kind: 'switch',
  },
  part: {
    title: 'Part',
    description: 'Which table of a file that holds several, such as a sheet, an array or obsm/X_pca.',
    kind: 'text',
  },
  metadata: {
    title: 'Metadata',
    description: 'A file of labels, joined by shared ids, or else by position.',
    kind: 'path',
  },
  join: {
    title: 'Join by',
    description:
      'The column of ids that joins the metadata, OURS=THEIRS for two names, or position. Default: detected.',
    kind: 'text',
  },
  metadataHeader: {
    title: 'Metadata header',
    description: 'Whether the metadata starts with column names. Default: detected.',
    kind: 'choice',
    values: ['yes', 'no'],
  },
  delimiter: {
    title: 'Delimiter',
    description: "What separates a text file's fields. Default: detected.",
    kind: 'choice',
    values: ['comma', 'semicolon', 'tab', 'pipe', 'space'],
  },
  decimal: {
    title: 'Decimal mark',
    description: 'The decimal mark, point or comma; the other groups thousands. Default: detected.',
    kind: 'choice',
    values: ['point', 'comma'],
  },
  quotes: {
    title: 'Quotes',
    description:
      'With double, quotes enclose cells; with none, they are ordinary characters. Default: detected.',
    kind: 'choice',
    values: ['double', 'none'],
  },
  encoding: {
    title: 'Encoding',
    description: "A text file's encoding, such as utf-8, utf-16le or windows-1252. Default: detected.",
    kind: 'text',
  },
  header: {
    title: 'Header',
    description: 'Whether a text file starts with column names. Default: detected.',
    kind: 'choice',
    values: ['yes', 'no'],
  },
  skipLines: {
    title: 'Lines to skip',
    description: 'Lines of title or comment above the table. Default: detected.',
    kind: 'integer',
    min: 0,
    max: 1_000_000,
  },
  unitsRow: {
    title: 'Row of units',
    description: 'The line under the header holds units, and is skipped. Default: detected.',
    kind: 'switch',
  },
  totalsRow: {
    title: 'Row of totals',
    description: 'The last line holds totals, and is skipped. Default: detected.',
    kind: 'switch',
  },
  missingValues: {
    title: 'Missing markers',
    description: 'Cell texts that mean a missing value, beside the usual ones such as NA.',
    kind: 'names',
  },
  pairColumns: {
    title: 'Pair columns',
    description:
      'In a list of pairs: the column of values, or the two of names and then that. Default: detected.',
    kind: 'names',
  },
  absent: {
    title: 'Absent pairs',
    description: 'The distance or similarity of a pair that the file leaves out. Default: the farthest.',
    kind: 'text',
  },
};
