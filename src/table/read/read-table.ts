import { DataError } from '../../errors';
import type { Options } from '../../options';
import { counted } from '../../wording';
import { readAnyShape } from '../distances/any-shape';
import { filesAt } from '../files/shards';
import { SourceFile } from '../files/source-file';
import { formatOf } from '../formats/registry';
import { reviewColumns } from '../infer/review';
import { Spool } from '../store/spool';
import { StoredTable } from '../stored-table';
import type { ReadRequest, Table } from '../types';
import { joinMetadata } from './join-metadata';
import { readMetadata } from './read-metadata';
import { scanFiles } from './scan-files';

export async function readTable(request: ReadRequest): Promise<Table> {
  const { path, shards, options, signal } = request;
  signal?.throwIfAborted();
  const files = (shards ?? (await filesAt(path))).map((file) => new SourceFile(file));
  // The smaller file goes first, so that a fault in it shows at once.
  const metadata = options.metadata === undefined ? undefined : await readMetadata(options.metadata, request);
  const data = await readAnyShape(files, request, async (request) => {
    const data = await scanFiles(files, request, { laterColumns: metadata?.table?.columns });
    if (data.seenRows === 0 && !request.like) throw new DataError(`${path} has column names but no rows.`);
    if (files.length > 1) data.notes.push(`Read ${counted(files.length, 'file')} as one table.`);
    await reviewColumns(data);
    return data;
  });
  if (metadata) await joinMetadata(data, metadata);
  signal?.throwIfAborted();
  return new StoredTable(data);
}

/** As many as `readTable` would give, in bounded memory. */
export async function countRows(path: string, options: Options): Promise<number> {
  let rows = 0;
  for (const file of (await filesAt(path)).map((shard) => new SourceFile(shard))) {
    const format = await formatOf(file);
    const stated = await file.whileOpen(() => format.countRows?.(file));
    if (stated !== undefined) rows += stated;
    else {
      const spool = new Spool(options.memory);
      const request = { path: file.path, options, spool, keepRows: new Uint32Array(0) };
      rows += (await scanFiles([file], request, { keeps: 'nothing' }).finally(() => spool.close())).seenRows;
    }
  }
  return rows;
}
