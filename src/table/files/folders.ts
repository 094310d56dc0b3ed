import { readdir, readFile } from 'node:fs/promises';
import { DataError } from '../../contract/errors';
import { readFailure } from './source-file';

/** Numbers compare as numbers, and no locale has a say: the order of shards is the order of rows. */
function naturalKey(name: string): string {
  return name.replace(/\d+/g, (digits) => digits.padStart(24, '0')) + `\0${name}`;
}

export const inNaturalOrder = (paths: string[]): string[] =>
  paths.sort((a, b) => (naturalKey(a) < naturalKey(b) ? -1 : 1));

export const namesIn = (folder: string): Promise<string[]> =>
  readdir(folder).then(inNaturalOrder, (error: unknown) => Promise.reject(readFailure(folder, error)));

/** The values of a file of JSON, or with `isLines` of each of its lines. */
export async function jsonIn<Value>(path: string, isLines = false): Promise<Value[]> {
  const text = await readFile(path, 'utf8').catch((error: unknown) =>
    Promise.reject(readFailure(path, error)),
  );
  try {
    return (isLines ? text.split('\n') : [text]).flatMap((line) =>
      line.trim() ? { ...JSON.parse(line) } : [],
    );
  } catch {
    throw new DataError(`${path} is damaged or still being written: it is not valid JSON.`);
  }
}
