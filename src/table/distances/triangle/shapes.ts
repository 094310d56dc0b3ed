// Which shape of a triangle, if any, the first lines of a file have. Each is tried, and the best fit wins.
import type { Notation } from '../../columns/notation';
import type { Line } from '../../formats/text/text-file';
import { MAX_COLUMNS } from '../../limits';
import type { Half } from '../matrix/survey';
import { usualTop } from '../meaning';
import { LineParser, RowGatherer, type Separator, type Shape, type TriangleRow } from './rows';

export interface TriangleHead {
  lines: Line[];
  isWhole: boolean;
  separator: Separator;
  notation: Notation;
  /** The number of points, if another file gives it. */
  size?: number;
  /** Whether points may, or are known to, differ in their values with themselves. */
  unevenDiagonal?: 'allowed' | 'known';
}

export interface FoundShape {
  /** Its size is infinite while only the number of lines can tell. */
  shape: Shape;
  /** The line that the rows come after. */
  afterLine: number;
  /** The points' names, as far as a header gives them. */
  header?: string[];
  /** The values in the first rows, without the diagonal. */
  sample: number[];
}

type Candidate = Omit<FoundShape, 'sample'> & { hasAnyDiagonal?: boolean };

const TRIED_ROWS = 40;
/** Longest rows first, since a name that takes in numbers could pass for any shorter one. */
const OUTLINES: { half?: Half; hasDiagonal: boolean }[] = [
  { hasDiagonal: true },
  { half: 'upper', hasDiagonal: true },
  { half: 'upper', hasDiagonal: false },
  { half: 'lower', hasDiagonal: true },
  { half: 'lower', hasDiagonal: false },
];

/** PHYLIP's first line. */
export function countIn({ text }: Line): number | undefined {
  const count = text.length < 1000 ? Number(/^\s*(\d+)[\s,;]*$/.exec(text.toString('latin1'))?.[1]) : NaN;
  return count >= 2 && count <= MAX_COLUMNS ? count : undefined;
}

/** As R's make.names would have it. */
export const plainName = (name = ''): string => name.replace(/^X(?=\d)/, '').replace(/[^\p{L}\d]/gu, '.');

function* withCount(head: TriangleHead, parser: LineParser, size: number): Iterable<Candidate> {
  const { lines, separator, unevenDiagonal } = head;
  const common = { separator, size, wraps: true, firstRow: 0, hasNames: true, hasNumberedNames: false };
  const afterLine = lines[0].line;
  for (const outline of OUTLINES) yield { afterLine, shape: { ...common, ...outline } };
  if (separator === ' ')
    for (const outline of OUTLINES)
      yield { afterLine, shape: { ...common, ...outline, hasNumberedNames: true } };
  // With numbers for names, this would be any triangle whose first value is whole.
  const hasWords = !parser.numbers(lines[1].text, 0);
  for (const outline of OUTLINES.filter(({ half }) => hasWords && (half || unevenDiagonal)))
    yield { afterLine, shape: { ...common, ...outline }, hasAnyDiagonal: true };
  for (const outline of OUTLINES.filter(({ half }) => half)) {
    const firstRow = Number(outline.half === 'lower' && !outline.hasDiagonal);
    yield { afterLine, shape: { ...common, ...outline, hasNames: false, firstRow } };
  }
}

/** The triangles that may start at this line. */
function* triangles(
  head: TriangleHead,
  parser: LineParser,
  { text }: Line,
  hasNames: boolean,
): Iterable<Shape> {
  const { separator } = head;
  parser.numbers(text, hasNames ? parser.firstCellEnd(text) : 0);
  const { count } = parser;
  // Values that stop ever earlier, before empty cells, are cohorts followed over time.
  const endsEarly = /[,;\t]{2}\r?$/.test(head.lines.at(-1)!.text.subarray(-3).toString('latin1'));
  for (const outline of OUTLINES) {
    const common = { ...outline, separator, hasNames, hasNumberedNames: false, wraps: false, firstRow: 0 };
    if (!outline.half) {
      if (head.size && !hasNames) yield { ...common, size: count };
    } else if (outline.half === 'lower') {
      yield { ...common, size: Infinity, firstRow: Number(!outline.hasDiagonal && count > 0) };
    } else if (count > 1 && !endsEarly) yield { ...common, size: count + Number(!outline.hasDiagonal) };
  }
}

/** Whole numbers that all differ and start each line, before values with decimals. */
function hasNumbersForNames({ lines }: TriangleHead): boolean {
  const starts = lines.slice(0, TRIED_ROWS).map(({ text }) => text.toString('latin1', 0, 200));
  const firsts = new Set(starts.map((start) => /^\s*(\d+)(?:[\s,;]|$)/.exec(start)?.[1]));
  return (
    !firsts.has(undefined) &&
    firsts.size === starts.length &&
    starts.slice(1).every((start) => start.includes('.'))
  );
}

function* candidates(head: TriangleHead, parser: LineParser): Iterable<Candidate> {
  const [first, second] = head.lines;
  const count = head.size || !second ? undefined : countIn(first);
  if (count) yield* withCount(head, parser, count);
  const hasNames = !head.size && (!parser.numbers(first.text, 0) || hasNumbersForNames(head));
  const hasAnyDiagonal = head.unevenDiagonal === 'known' || (hasNames && !!head.unevenDiagonal);
  for (const shape of triangles(head, parser, first, hasNames)) {
    if (hasNames && shape.firstRow > 0) continue;
    yield { shape, afterLine: first.line - 1, hasAnyDiagonal: hasAnyDiagonal || !shape.half };
  }
  if (!second) return;
  const words = parser.words(first.text);
  if (hasNames && words.length > 2) {
    for (const shape of triangles(head, parser, second, false))
      yield { shape, afterLine: first.line, header: words };
  }
  const [label] = parser.words(second.text.subarray(0, 2000));
  for (const shape of triangles(head, parser, second, true)) {
    for (const names of [words, words.slice(1)]) {
      // An upper triangle without its diagonal needs no column for the first point.
      const lacksFirst = shape.half === 'upper' && !shape.hasDiagonal && names.length === shape.size - 1;
      const header = lacksFirst ? [label, ...names] : names;
      yield { shape, afterLine: first.line, header, hasAnyDiagonal: true };
    }
  }
}

/** How many rows fit, and whether that is all that was tried. */
function fit(
  head: TriangleHead,
  parser: LineParser,
  candidate: Candidate,
): { rows: number; isClean: boolean; sample: number[] } {
  const { shape, header, afterLine } = candidate;
  const diagonal: number[] = [];
  const sample: number[] = [];
  let rows = 0;
  const gatherer = new RowGatherer(shape, parser, ({ index, name, values, from }: TriangleRow) => {
    const isLast = index === header?.length && !shape.hasDiagonal;
    if (header && shape.hasNames && !isLast && plainName(header[index]) !== plainName(name))
      return 'other names';
    if (shape.hasDiagonal) diagonal.push(values[index - from]);
    sample.push(...values.subarray(0, TRIED_ROWS).filter((_, i) => from + i !== index));
    rows++;
    return undefined;
  });
  for (const { text, line } of head.lines)
    if (line > afterLine && rows < TRIED_ROWS) gatherer.take(text, line);
  if (head.isWhole && rows < TRIED_ROWS) gatherer.finish();
  const isEven = diagonal.every((value) => !(Math.abs(value) > 1e-6)) || usualTop(diagonal);
  return { rows: isEven || candidate.hasAnyDiagonal ? rows : 0, isClean: !gatherer.misfit, sample };
}

export function findShape(head: TriangleHead): FoundShape | undefined {
  const parser = new LineParser(head.separator, head.notation);
  let best: (FoundShape & { rank: number }) | undefined;
  for (const candidate of candidates(head, parser)) {
    const { rows, isClean, sample } = fit(head, parser, candidate);
    const { shape, header } = candidate;
    // A file that starts well and then goes wrong is a faulty triangle, which deserves to hear why.
    const isStated = shape.wraps || !!head.size || (!!header && shape.hasNames);
    const isAll = isClean && head.isWhole && [head.size, shape.size].includes(rows + shape.firstRow);
    const least = isAll ? 1 : isClean && head.isWhole ? (isStated ? 2 : 3) : isStated ? 3 : 4;
    // A count is a line that fits too.
    const rank = rows + Number(shape.wraps);
    if (rows >= least && rank > (best?.rank ?? 0)) best = { ...candidate, rank, sample };
  }
  return best;
}
