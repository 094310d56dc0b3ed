// A column that the author leaves out has lent its values to other things: names of groups, titles, colors, warnings.
import { GROUP_COLUMN } from '../../contract/follow-ups';
import { rowsWhere } from '../../contract/row-sets';
import type { Warning } from '../../contract/summary';
import { quoted } from '../../contract/wording';
import { scalar } from '../../table/columns/cells';
import type { Feature } from '../../table/columns/column';
import { withColumns } from '../../table/table';
import { columnKinds, textColumns } from '../explain/columns';
import { someOf } from '../explain/shown-table';
import type { PageSource } from './parts';
import { mapTexts } from './without-paths';

/** A group is named by what many of its rows have, so this many show where a name is from. */
const GROUP_SAMPLE = 400;

export class LeftOut {
  private readonly names: Set<string>;
  /** Found groups that go by their number alone, by their whole label. */
  private readonly renamed = new Map<string, string>();

  constructor(
    private readonly source: PageSource,
    private readonly held: string[],
  ) {
    const { table } = source.shown;
    this.names = new Set(table.scan.columns.map(({ name }) => name));
    for (const name of held) this.names.delete(name);
    const { codes, labels } = source.active.groups?.column ?? { labels: [] };
    labels.forEach((label, code) => {
      const [, number, description] = /^(\d+) · (.*)/s.exec(label) ?? [];
      if (!description) return;
      const rows = rowsWhere(table.rows, (row) => codes![row] === code);
      if (this.lends(description, someOf(rows, GROUP_SAMPLE))) this.renamed.set(label, number);
    });
  }

  /** Whether a part of a group's name is in its rows' cells, but in none that the page has. */
  private lends(description: string, rows: Uint32Array): boolean {
    const shown = this.source.active.shown();
    const columns = [
      ...new Set([...textColumns(shown).map(({ name }) => name), ...columnKinds(shown).categories]),
    ];
    // As in "cluster 3", a value may follow its column's name.
    const textOf = (names: string[]): string =>
      names
        .flatMap((name) => shown.table.textsAt(name, rows).map((cell) => `${name} ${cell}`))
        .join('\n')
        .normalize('NFKC')
        .toLowerCase();
    const hidden = textOf(columns.filter((name) => this.names.has(name)));
    const open = hidden && textOf(columns.filter((name) => this.held.includes(name)));
    return description
      .normalize('NFKC')
      .toLowerCase()
      .split(/[,:] /)
      .some((part) => hidden.includes(part) && !open.includes(part));
  }

  /** The column of found groups as the page has it, if that differs. */
  feature(name: string): Feature | undefined {
    if (name !== GROUP_COLUMN || this.renamed.size === 0) return undefined;
    const { column } = this.source.active.groups!;
    const { table, featureSet } = this.source.active.shown();
    const labels = column.labels.map((label) => this.renamed.get(label) ?? label);
    return scalar(withColumns(table, featureSet, [{ ...column, labels }]).table.scan.columns[0]);
  }

  /** The panel keeps some choices in lists by column, and titles a selection as in `label: "a", "b"`. */
  view(view: Record<string, unknown>): unknown {
    const stays = (entry: unknown): boolean => !(Array.isArray(entry) && this.names.has(entry[0]));
    const kept = Object.entries(view).map(([name, value]) => [
      name,
      Array.isArray(value) ? value.filter(stays) : value,
    ]);
    return mapTexts(Object.fromEntries(kept), (text, field) => {
      if (field === 'dismissed') return this.isQuoted(text) ? '' : text;
      const title = text.slice(0, text.indexOf(': "'));
      const isLent = this.names.has(title) || (title === GROUP_COLUMN && this.renamed.size > 0);
      return text.includes(': "') && isLent ? `a part of ${title}` : (this.renamed.get(text) ?? text);
    });
  }

  /** Those that name no such column, since they may quote its cells too. A page cannot act on a remedy. */
  warnings(warnings: Warning[]): Warning[] {
    return warnings
      .filter(({ message }) => !this.isQuoted(message))
      .map(({ message, isAboutError }) => ({ message, isAboutError }));
  }

  private isQuoted(text: string): boolean {
    return [...this.names].some((name) => text.includes(quoted(name)));
  }
}
