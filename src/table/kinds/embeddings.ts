// The vectors of a model, whose directions matter and whose lengths do not.
import { quoted } from '../../contract/wording';
import { featuresOf, type Column } from '../columns/column';
import type { Profile } from '../profile';
import { embedInstead, type Candidates, type Decision, type Kind } from './kind';

/** A shorter vector is more often a few measurements packed together, unless its name says otherwise. */
const LEAST_WIDTH = 32;
const NAME = /embed|(^|[^a-z])(emb|vec|vector)s?([^a-z]|$)/i;

const COSINE: Decision = {
  message: 'Cosine distances, for embedding vectors',
  options: { metric: 'cosine' },
  undo: { title: 'Use Euclidean', options: { metric: 'euclidean' } },
};

/** Vectors of whole numbers that are never negative are pixels, counts or token ids. */
function isEmbedding(profile: Profile, column: Column): boolean {
  if (column.kind !== 'vector' || column.width < (NAME.test(column.name) ? 4 : LEAST_WIDTH)) return false;
  return featuresOf(column).some((feature) =>
    profile.numbers(feature).some((value) => value < 0 || value % 1 > 0),
  );
}

/** The candidates, if they are one, or else the widest among the others. */
function embeddingOf({ profile, features, others }: Candidates): Column | undefined {
  const [{ column }] = features;
  const isWhole = features.length === column.width && features.every((other) => other.column === column);
  const columns = [...(isWhole ? [column] : []), ...others.toSorted((a, b) => b.width - a.width)];
  return columns.find((candidate) => isEmbedding(profile, candidate));
}

export const embeddings: Kind = {
  name: 'embeddings',
  recognize: (candidates) => !!embeddingOf(candidates),
  columns(candidates) {
    const [{ column: first }] = candidates.features;
    const { name } = embeddingOf(candidates) ?? first;
    if (name === first.name) return [];
    return [
      {
        message: `The vectors in ${quoted(name)}, since those in ${quoted(first.name)} are no embedding`,
        reason: `the vector column ${quoted(name)} is used instead`,
        options: { columns: [name] },
        undo: embedInstead([first.name]),
      },
    ];
  },
  space: ({ given }) => (given.metric ? [] : [COSINE]),
};
