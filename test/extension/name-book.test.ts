import { cpSync, existsSync, readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { inflateRawSync } from 'node:zlib';
import { expect, it } from 'vitest';
import { marksOf, unpackRows } from '../../src/contract/row-sets';
import { NameBook } from '../../src/extension/names/name-book';
import { scratch } from '../engine/support/data';

const at = scratch();
const stamp = { tableRows: 12, files: 'a' };
const rows = Uint32Array.of(1);
function opened(source: string) {
  const book = new NameBook(at(), source);
  book.load();
  return book;
}
const namesIn = (source: string) => opened(source).namings.map(({ name }) => name);

it('opens the first version', () => {
  cpSync(join(__dirname, 'fixtures/names.v1.json'), opened('cells.csv').path);
  const { namings, hasUnsaved } = opened('cells.csv');
  const marks = marksOf(unpackRows(namings[0].rows, inflateRawSync), 12);
  expect([namings[0].name, hasUnsaved, marks.join('')]).toEqual(['T cells', true, '101000000100']);
});

it('keeps the names of two windows, and undoes only those of the table in view', () => {
  const [first, second] = [opened('two'), opened('two')];
  first.add('a', rows, stamp);
  second.add('b', rows, stamp);
  first.add('other', rows, { ...stamp, files: 'b' });
  first.undo(stamp);
  expect(namesIn('two')).toEqual(['a', 'other']);
  first.adopt(stamp);
  first.discard(stamp);
  first.close();
  expect(namesIn('two')).toEqual(['a', 'other']);
});

it('lets go only of names that were all saved', () => {
  const book = opened('saved');
  book.add('a', rows, stamp);
  const before = book.namings;
  book.add('b', rows, stamp);
  book.markSaved(before, stamp);
  book.markSaved(book.namings, { ...stamp, files: 'b' });
  expect(book.hasUnsaved).toBe(true);
  book.markSaved(book.namings, stamp);
  book.close();
  expect(existsSync(book.path)).toBe(false);
});

it.each([
  ['saves', (book) => book.markSaved(book.namings, stamp), ['mine', 'theirs']],
  ['discards', (book) => book.discard(), ['theirs']],
])("keeps another window's new names when one %s its own and closes", (source, act, kept) => {
  const book = opened(source);
  book.add('mine', rows, stamp);
  opened(source).add('theirs', rows, stamp);
  act(book);
  book.close();
  expect([namesIn(source), opened(source).hasUnsaved]).toEqual([kept, true]);
});

it('moves aside what it cannot read', () => {
  const { path } = opened('later');
  writeFileSync(path, '{"version":2}');
  expect(() => opened('later')).toThrow('from a later version');
  const aside = readdirSync(dirname(path)).find((name) => /\.json\.\d+$/.test(name));
  expect(readFileSync(join(dirname(path), aside), 'utf8')).toBe('{"version":2}');
});

it('moves aside names whose rows are damaged, which no engine could unpack', () => {
  const book = opened('damaged');
  book.add('a', rows, stamp);
  writeFileSync(book.path, readFileSync(book.path, 'utf8').replace(/"rows":"[^"]*"/, '"rows":"////"'));
  expect(() => opened('damaged')).toThrow('are damaged');
  expect(namesIn('damaged')).toEqual([]);
});
