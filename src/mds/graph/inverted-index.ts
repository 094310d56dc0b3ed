// The nearest texts by their weighted words. A text is compared only with those that share a word with it.
import { withScratch } from '../../linalg/scratch';
import { chunkAt, inRanges, type Chunks } from '../passes/chunks';
import { groupByLabel, runChunks, type Executor, type Task } from '../passes/executor';
import { allRows } from '../passes/random';
import { sharedCopy, sharedFloats, sharedIndices } from '../passes/shared-arrays';
import { METRIC_TABLE } from '../space/metrics';
import { Smallest, type Found } from '../space/smallest';
import type { Space } from '../space/space';

/**
 * How many entries of the index one search may visit. Small tables share `all`, which mostly makes them exact. In
 * large ones a common word gives only the texts in which it weighs most, so the time grows with the rows.
 */
const VISITS = { all: 4e8, least: 1500, perWord: 60 };
/** For each neighbor, if the visits missed some entries. They are then measured with all their words. */
const CANDIDATES = 4;
const TASK_TEXTS = 2048;

/** Unit rows, laid out as `SparseRows` but in shared memory. */
interface Texts {
  starts: Uint32Array;
  words: Uint16Array;
  weights: Float32Array;
}

export interface WordIndex {
  texts: Texts;
  /** The postings of word j lie from `firsts[j]` up to `firsts[j + 1]`, the heaviest last. */
  firsts: Uint32Array;
  /** Two numbers for each posting: a text, and the bits of the word's weight in it. */
  postings: Uint32Array;
}

export function hasWords({ spec, sparse, shortcut, width }: Space): boolean {
  if (spec.kind !== 'features' || !spec.areWords || !sparse || !shortcut) return false;
  return width <= 2 ** 16 && METRIC_TABLE[spec.metric.name].unitRows === 'plain';
}

export async function copyTexts({ pause }: Executor, space: Space, positions: Uint32Array): Promise<Texts> {
  const { load, tileRows, allEntries } = space.sparse!;
  // Pages that are never written take no memory.
  const [starts, weights] = [sharedIndices(positions.length + 1), sharedFloats(allEntries)];
  const words = new Uint16Array(new SharedArrayBuffer(2 * allEntries));
  await inRanges(positions.length, tileRows, pause, (from, to) =>
    withScratch(() => {
      const block = load(positions.subarray(from, to));
      const entries = block.starts[block.rows];
      words.set(block.indices.subarray(0, entries), starts[from]);
      weights.set(block.values.subarray(0, entries), starts[from]);
      for (let row = 1; row <= block.rows; row++) starts[from + row] = starts[from] + block.starts[row];
    }),
  );
  return { starts, words, weights };
}

export async function indexWords(executor: Executor, space: Space): Promise<WordIndex> {
  const { size, width } = space;
  const texts = await copyTexts(executor, space, allRows(size));
  const { starts, words } = texts;
  const [firsts, postings] = [sharedIndices(width + 2), sharedIndices(2 * starts[size])];
  for (let at = 0; at < starts[size]; at++) firsts[words[at] + 2]++;
  for (let j = 2; j < firsts.length; j++) firsts[j] += firsts[j - 1];
  const bits = new Uint32Array(texts.weights.buffer);
  await inRanges(size, 2 ** 14, executor.pause, (from, to) => {
    for (let text = from, at = starts[from]; text < to; text++) {
      for (; at < starts[text + 1]; at++) {
        const posting = 2 * firsts[words[at] + 1]++;
        postings[posting] = text;
        postings[posting + 1] = bits[at];
      }
    }
  });
  // Positive floats are in the order of their bits, which are the high half of a pair.
  const pairs = new BigUint64Array(postings.buffer);
  await inRanges(width, 64, executor.pause, (from, to) => {
    for (let word = from; word < to; word++) pairs.subarray(firsts[word], firsts[word + 1]).sort();
  });
  return { texts, firsts, postings };
}

/** Texts that follow each other in this order visit the same long postings. Words are numbered from the commonest. */
export function byCommonestWord({ starts, words }: Texts, width: number): Uint32Array {
  const commonest = starts.subarray(0, -1).map((start) => words[start]);
  return sharedCopy(groupByLabel(commonest, width).rows);
}

interface WordSearch {
  /** Texts from elsewhere. Without them, each text of the index is sought among the others. */
  queries?: Texts;
  /** Every query once, in shared memory. */
  order: Uint32Array;
  count: number;
}

/** Gives a query's nearest texts. */
function searcher(
  { texts, firsts, postings }: WordIndex,
  { queries, count }: WordSearch,
): (query: number) => Found {
  const size = texts.starts.length - 1;
  const { starts, words, weights } = queries ?? texts;
  const postingWeights = new Float32Array(postings.buffer);
  const [sums, touched] = [new Float32Array(size), new Uint32Array(size)];
  const dense = new Float64Array(firsts.length);
  const productWith = (text: number): number => {
    let sum = 0;
    for (let at = texts.starts[text], end = texts.starts[text + 1]; at < end; at++)
      sum += dense[texts.words[at]] * texts.weights[at];
    return sum;
  };
  return (query) => {
    const [from, end, self] = [starts[query], starts[query + 1], queries ? -1 : query];
    let visits = Math.max(VISITS.all / size, VISITS.least, VISITS.perWord * (end - from));
    let [met, wanted] = [0, count];
    // The rarest word goes first, and leaves to the others what it does not need of its share.
    for (let at = end - 1; at >= from; at--) {
      const [last, weight] = [firsts[words[at] + 1], (dense[words[at]] = weights[at])];
      const taken = Math.min(last - firsts[words[at]], Math.floor(visits / (at - from + 1)));
      visits -= taken;
      if (last - taken > firsts[words[at]]) wanted = CANDIDATES * count;
      for (let posting = 2 * last - 2, stop = 2 * (last - taken); posting >= stop; posting -= 2) {
        const text = postings[posting];
        if (sums[text] === 0) touched[met++] = text;
        sums[text] += weight * postingWeights[posting + 1];
      }
    }
    const candidates = new Smallest(wanted);
    // The likeliest were met first, so few of the later ones pass the bar.
    for (let i = 0, bar = 0; i < met; i++) {
      const text = touched[i];
      if (sums[text] > bar && text !== self) {
        candidates.offer(text, -sums[text]);
        if (candidates.ids.length === wanted) bar = -candidates.scores[wanted - 1];
      }
      sums[text] = 0;
    }
    const nearest = new Smallest(count);
    for (const text of candidates.ids) nearest.offer(text, Math.max(0, 2 - 2 * productWith(text)));
    // All texts that share no word with it are equally far.
    for (let text = query % size; nearest.ids.length < count; text = (text + 1) % size)
      if (text !== self && !nearest.ids.includes(text)) nearest.offer(text, 2);
    for (let at = from; at < end; at++) dense[words[at]] = 0;
    return nearest;
  };
}

type Lists = { ids: Uint32Array; scores: Float64Array };

export const searchWordsTask: Task<WordSearch & { index: WordIndex; chunks: Chunks }, Lists> = {
  name: 'searchWords',
  run(_source, search, part) {
    const { index, chunks, order, count } = search;
    const { start, count: asked } = chunkAt(chunks, part);
    const nearestTo = searcher(index, search);
    const lists = { ids: new Uint32Array(asked * count), scores: new Float64Array(asked * count) };
    for (let i = 0; i < asked; i++) {
      const { ids, scores } = nearestTo(order[start + i]);
      lists.ids.set(ids, i * count);
      lists.scores.set(scores, i * count);
    }
    return lists;
  },
};

export async function searchWords(
  executor: Executor,
  index: WordIndex,
  search: WordSearch,
  onFound: (query: number, found: Found) => void,
  onProgress?: (fraction: number) => void,
): Promise<void> {
  const { order, count } = search;
  const chunks = { rows: order.length, count: count > 0 ? Math.ceil(order.length / TASK_TEXTS) : 0 };
  await runChunks(executor, searchWordsTask, { ...search, index, chunks }, ({ ids, scores }, part) => {
    const { start } = chunkAt(chunks, part);
    for (let at = 0; at < ids.length; at += count) {
      const [own, squares] = [ids, scores].map((all) => Array.from(all.subarray(at, at + count)));
      onFound(order[start + at / count], { ids: own, scores: squares });
    }
    onProgress?.((part + 1) / chunks.count);
  });
}
