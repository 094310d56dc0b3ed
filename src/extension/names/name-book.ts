import { createHash } from 'node:crypto';
import { EventEmitter } from 'node:events';
import { existsSync, mkdirSync, readFileSync, renameSync, rmSync, writeFileSync } from 'node:fs';
import { basename, dirname, join } from 'node:path';
import { isDeepStrictEqual } from 'node:util';
import { deflateRawSync, inflateRawSync } from 'node:zlib';
import * as v from 'valibot';
import { DataError, messageOf } from '../../contract/errors';
import { isSameStamp, type Naming, type RowsStamp } from '../../contract/protocol';
import { packRows } from '../../contract/row-sets';

const STORED = v.object({
  version: v.literal(1),
  source: v.string(),
  isSaved: v.boolean(),
  namings: v.array(
    v.object({
      name: v.string(),
      rows: v.pipe(v.string(), v.base64()),
      tableRows: v.number(),
      files: v.string(),
    }),
  ),
});

/**
 * The names given to the rows of one source. Each change is written to the extension's storage at once,
 * so that they outlast the engine, the panel and the window.
 */
export class NameBook extends EventEmitter<{ change: [] }> {
  readonly path: string;
  namings: Naming[] = [];
  /** Whether a saved embedding holds them all. */
  private isSaved = true;
  private isWritten = true;

  constructor(
    storage: string,
    readonly source: string,
  ) {
    super();
    const name = createHash('sha256').update(source).digest('hex').slice(0, 32);
    this.path = join(storage, 'names', `${name}.json`);
  }

  get hasUnsaved(): boolean {
    return !this.isSaved && this.namings.length > 0;
  }

  /** A file that cannot be understood is moved aside, so that no later change replaces it. */
  load(): void {
    if (!existsSync(this.path)) return;
    try {
      const { namings, isSaved } = v.parse(STORED, JSON.parse(readFileSync(this.path, 'utf8')));
      // Rows that cannot be unpacked would end every engine that is given them.
      for (const { rows } of namings) inflateRawSync(Buffer.from(rows, 'base64'));
      [this.namings, this.isSaved] = [namings, isSaved];
    } catch {
      const aside = `${this.path}.${Date.now()}`;
      renameSync(this.path, aside);
      throw new DataError(
        `The names kept for ${basename(this.source)} are damaged or from a later version. They are now in ${aside}.`,
      );
    }
  }

  add(name: string, rows: Uint32Array, stamp: RowsStamp): void {
    this.change((all) => [...all, { name, rows: packRows(rows, deflateRawSync), ...stamp }]);
  }

  undo(stamp: RowsStamp): void {
    this.change((all) => {
      const last = all.findLast((naming) => isSameStamp(naming, stamp));
      return all.filter((naming) => naming !== last);
    });
  }

  /** Takes the user's word that a file of the same length still has its rows in the same order. */
  adopt(stamp: RowsStamp): void {
    this.change((all) =>
      all.map((naming) => (naming.tableRows === stamp.tableRows ? { ...naming, ...stamp } : naming)),
    );
  }

  /** Drops the names on show here, except those of the table with the stamp. Another window's new ones stay. */
  discard(except?: RowsStamp): void {
    const doomed = this.namings.filter((naming) => !except || !isSameStamp(naming, except));
    this.change((all) => all.filter((naming) => !doomed.some((other) => isDeepStrictEqual(naming, other))));
  }

  /** `namings` were in force when a whole embedding of this table began to be saved. */
  markSaved(namings: Naming[], stamp: RowsStamp): void {
    if (!this.hasUnsaved) return;
    this.catchUp();
    if (!isDeepStrictEqual(namings, this.namings)) return void this.emit('change');
    if (!namings.every((naming) => isSameStamp(naming, stamp))) return;
    this.isSaved = true;
    this.write();
  }

  /** Names that a saved embedding holds need no keeping. Another window may have added some. */
  close(): void {
    if (!this.isWritten) return this.write();
    if (this.namings.length === 0) return;
    this.load();
    if (this.isSaved) rmSync(this.path, { force: true });
  }

  /** Another window may have written since. */
  private catchUp(): void {
    if (this.isWritten) this.load();
  }

  private change(edit: (namings: Naming[]) => Naming[]): void {
    this.catchUp();
    [this.namings, this.isSaved] = [edit(this.namings), false];
    this.emit('change');
    this.write();
  }

  private write(): void {
    const { path, source, isSaved, namings } = this;
    this.isWritten = false;
    try {
      if (namings.length === 0) rmSync(path, { force: true });
      else {
        const partial = `${path}.${process.pid}.part`;
        mkdirSync(dirname(path), { recursive: true });
        writeFileSync(partial, `${JSON.stringify({ version: 1, source, isSaved, namings })}\n`);
        renameSync(partial, path);
      }
      this.isWritten = true;
    } catch (error) {
      throw new DataError(
        `The names will not outlast this window, so save the embedding: ${messageOf(error)}.`,
      );
    }
  }
}
