import { open } from 'node:fs/promises';
import { print, printable } from '../../../standard-output';
import type { Warning } from '../../../summary';
import { counted, quoted } from '../../../wording';
import type { OutputBatch, OutputTable } from '../output-table';

/** Text that a spreadsheet would run: it starts as a formula does, and is not a number or a lone sign. */
const FORMULA = /^(?:[\t\r]|\s*[=+\-@＝＋－＠][^])/;
const NUMBER = /^[+-](?:[\d.,]*\d\.?(?:e[+-]?\d+)?|inf|infinity|-)$/i;
const FLUSH_LENGTH = 2 ** 20;

/** Writes CSV or TSV, and counts the cells that it disarms. */
export class DelimitedWriter {
  private neutralized = 0;
  private firstNeutralized: string | undefined;

  constructor(
    private readonly delimiter: ',' | '\t',
    private readonly neutralizes: boolean,
  ) {}

  async toFile(path: string, output: OutputTable): Promise<Warning[]> {
    const file = await open(path, 'w');
    try {
      await this.write(output, (text) => file.writeFile(text));
    } finally {
      await file.close();
    }
    return this.warnings();
  }

  /** A reader that has seen enough, such as `head`, is no fault. */
  async toStandardOutput(output: OutputTable): Promise<Warning[]> {
    await this.write(output, (text) => print(process.stdout.isTTY ? printable(text) : text));
    return this.warnings();
  }

  private warnings(): Warning[] {
    if (this.firstNeutralized === undefined) return [];
    const message =
      `An apostrophe was put before ${counted(this.neutralized, 'cell')} that a spreadsheet would run as a formula, such as ` +
      `${quoted(this.firstNeutralized)}. To save such text unchanged, set the formulas option to keep, or save as Parquet.`;
    return [{ message }];
  }

  private async write(
    { columns, batches }: OutputTable,
    send: (text: string) => Promise<boolean | void>,
  ): Promise<void> {
    let text = `${columns.map(({ name }) => this.field(name)).join(this.delimiter)}\n`;
    for (const batch of batches) {
      text += this.lines(batch);
      if (text.length < FLUSH_LENGTH) continue;
      if ((await send(text)) === false) return;
      text = '';
    }
    await send(text);
  }

  private lines(batch: OutputBatch): string {
    const fields = batch.map((values) =>
      Array.isArray(values) ? values.map((cell) => this.field(cell ?? '')) : numberFields(values),
    );
    const line = new Array<string>(fields.length);
    const lines = fields[0].map((_, row) => {
      for (let column = 0; column < fields.length; column++) line[column] = fields[column][row];
      return line.join(this.delimiter);
    });
    return `${lines.join('\n')}\n`;
  }

  private field(cell: string): string {
    let text = cell;
    if (this.neutralizes && FORMULA.test(cell) && !NUMBER.test(cell)) {
      text = `'${cell}`;
      this.neutralized++;
      this.firstNeutralized ??= cell;
    }
    // A semicolon splits cells in many countries' spreadsheets, where what follows it could be a formula.
    return /[",;\t\r\n]|^\s|\s$/.test(text) ? `"${text.replaceAll('"', '""')}"` : text;
  }
}

/** The shortest digits that give each double back. JSON is the quickest way to them. */
function numberFields(values: Float64Array): string[] {
  return JSON.stringify(Array.from(values)).slice(1, -1).replaceAll('null', '').split(',');
}
