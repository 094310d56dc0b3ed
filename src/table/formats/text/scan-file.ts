import { MAX_LINE_BYTES } from '../../limits';
import type { Reading } from '../reading';
import type { Scanned } from './scan';
import { scanInput } from './scan';
import type { ScanPlan } from './scan-plan';
import type { TextRange } from './scan-range';
import { scanRange, TEXT_ROUTINE } from './scan-range';
import type { TextFile } from './text-file';
import { tokenizer } from './tokenizer';

const RANGE_BYTES = 4 * 2 ** 20;

/** Takes each part of the file in order, with the share of the file that is done. */
type Receiver = (scanned: Scanned, fraction: number) => Promise<void>;

async function scanSeekable(
  { file }: TextFile,
  plan: ScanPlan,
  start: number,
  reading: Reading,
  receive: Receiver,
): Promise<void> {
  const { descriptor, size } = file;
  const parts: TextRange[] = [];
  for (let from = start; from < size; from += RANGE_BYTES) {
    parts.push({
      descriptor,
      size,
      plan,
      from,
      stop: Math.min(size, from + RANGE_BYTES),
      isAligned: from === start,
    });
  }
  let position = start;
  const spareBytes = 4 * RANGE_BYTES;
  await reading.threads.inOrder(TEXT_ROUTINE, parts, spareBytes, async (guess, part) => {
    if (position >= part.stop) return;
    const range = guess.start === position ? guess : scanRange({ ...part, from: position, isAligned: true });
    position = range.end;
    await receive(range, position / size);
  });
}

async function scanStream(text: TextFile, plan: ScanPlan, start: number, receive: Receiver): Promise<void> {
  let pieces: Buffer[] = [];
  let length = 0;
  let wanted = RANGE_BYTES;
  const scan = async (isLast: boolean): Promise<void> => {
    const bytes = Buffer.concat(pieces);
    tokenizer().input(length).set(bytes);
    const scanned = scanInput(plan, 0, length, isLast);
    pieces = [bytes.subarray(scanned.end)];
    length -= scanned.end;
    wanted = Math.max(RANGE_BYTES, Math.min(2 * length, MAX_LINE_BYTES + 2));
    if (scanned.status === 'incomplete' && length <= MAX_LINE_BYTES) scanned.status = 'done';
    await receive(scanned, isLast ? 1 : Math.min(0.999, text.bytesRead / text.file.size));
  };
  for await (const piece of text.stream()) {
    pieces.push(piece.subarray(start));
    length += Math.max(0, piece.length - start);
    start = Math.max(0, start - piece.length);
    if (length >= wanted) await scan(false);
  }
  await scan(true);
}

/** Scans a file from the byte `start` of its text: on several threads if it can be read in parts. */
export function scanFile(
  text: TextFile,
  plan: ScanPlan,
  start: number,
  reading: Reading,
  receive: Receiver,
): Promise<void> {
  return text.isSeekable
    ? scanSeekable(text, plan, start, reading, receive)
    : scanStream(text, plan, start, receive);
}
