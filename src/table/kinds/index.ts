import { abundances } from './abundances';
import { embeddings } from './embeddings';
import { geneCounts } from './gene-counts';
import type { Candidates, Kind } from './kind';
import { measurements } from './measurements';
import { pixels } from './pixels';
import { texts } from './texts';

/** The first that recognizes a table wins. */
export const KINDS: Kind[] = [embeddings, pixels, geneCounts, abundances, texts, measurements];

export function kindOfData(candidates: Candidates): Kind {
  const { stated, distances, like } = candidates.profile;
  if (!distances && (like ? like.words : candidates.given.text !== undefined)) return texts;
  // What a tool says of its samples does not hold for its features.
  const content = distances ? 'distances' : stated?.samplesIn === 'columns' ? undefined : stated?.content;
  // Of some, such as the scores of an earlier reduction, it is enough to know that they stay as they are.
  if (content) return KINDS.find(({ name }) => name === content) ?? { name: content };
  // Only `auto` acts on the kind, so nothing else pays for looking at the values.
  if (!candidates.given.auto || candidates.profile.rows === 0) return measurements;
  if (candidates.given.tree) return abundances;
  return KINDS.find((kind) => kind.recognize?.(candidates)) ?? measurements;
}
