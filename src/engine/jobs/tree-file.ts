import { readFile, stat } from 'node:fs/promises';
import { basename } from 'node:path';
import { promisify } from 'node:util';
import { gunzip } from 'node:zlib';
import { DataError } from '../../contract/errors';
import { parseNewick, type Tree } from '../../mds/space/newick';
import { readArtifactText } from '../../table';
import { causeOf, decodeText } from '../text-file';

const MOST_BYTES = 256 * 2 ** 20;

async function treeText(path: string): Promise<string> {
  if ((await stat(path)).size > MOST_BYTES) throw new Error('it is larger than 256 MB');
  let bytes = await readFile(path);
  if (bytes.toString('latin1', 0, 2) === 'PK') return readArtifactText(path, 'tree.nwk', 'a tree');
  if (bytes[0] === 0x1f && bytes[1] === 0x8b)
    bytes = await promisify(gunzip)(bytes, { maxOutputLength: MOST_BYTES });
  return decodeText(bytes);
}

/** Newick, plain or gzipped, or a QIIME 2 artifact that holds a phylogeny. */
export async function loadTree(path: string): Promise<Tree> {
  const text = await treeText(path).catch((error: unknown) => {
    if (error instanceof DataError) throw error;
    throw new DataError(`The tree ${path} cannot be read: ${causeOf(error)}.`);
  });
  return parseNewick(text, basename(path));
}
