import { readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import ts from 'typescript';
import { describe, expect, it, onTestFinished, vi } from 'vitest';
import { embed } from '../../src';
import { allWordedFor, wordedFor } from '../../src/contract/option-wording';
import { flagOf, OPTION_NAMES, OPTION_SPECS, resolveOptions } from '../../src/contract/options';
import { option, quoted } from '../../src/contract/wording';
import { warn } from '../../src/terminal/messages';
import { cli, readJson } from '../engine/support/cli';
import { scratch } from '../engine/support/data';
import { Engine, openJob, runJob } from '../engine/support/engine';

const at = scratch();

describe('an option in a message', () => {
  it.each([
    [option('skipLines'), '`skipLines`', '--skip-lines', '“Lines to skip”'],
    [option('scale', 'standard'), "`scale: 'standard'`", '--scale standard', '“Scaling” to “Standard”'],
    [option('part', 'obsm/X_pca'), "`part: 'obsm/X_pca'`", '--part obsm/X_pca', '“Part” to “obsm/X_pca”'],
    [option('transpose', true), '`transpose: true`', '--transpose', '“Samples in columns” to “Yes”'],
    [option('transpose', false), '`transpose: false`', '--no-transpose', '“Samples in columns” to “No”'],
    [option('formulas', 'keep'), "`formulas: 'keep'`", '--formulas keep', 'bigMds.formulas to keep'],
  ])('reads %s in the library', (message, ...expected) => {
    expect([message, wordedFor('terminal', message), wordedFor('panel', message)]).toEqual(expected);
  });

  it("is not looked for in the user's own text", () => {
    const name = quoted('a "`scale`');
    expect(wordedFor('terminal', `${name} \`other\` ${option('dims')}`)).toBe(`${name} \`other\` --dims`);
    const answer = {
      cells: [['`dims`']],
      values: Float32Array.of(NaN),
      warnings: [{ message: '`dims`', x: NaN }],
    };
    const worded = allWordedFor('settings', answer);
    expect(worded).toEqual({ ...answer, warnings: [{ message: 'bigMds.dims', x: NaN }] });
    expect([worded.cells === answer.cells, answer.warnings[0].message]).toEqual([true, '`dims`']);
  });

  it.each(['`size`.csv', 'data/`size`', 'the `seed`.csv', 'a`dims` b.csv', '5" disks.csv'])(
    'is told from the path %s',
    (path) => {
      const message = (name: string) =>
        `${path} lacks ${name} (see ${name}), such as ${quoted('a `dims` b')}.`;
      expect(wordedFor('terminal', message(option('part')))).toBe(message('--part'));
    },
  );

  it('is not looked for in the flags of a remedy', () => {
    const write = vi.spyOn(process.stderr, 'write').mockReturnValue(true);
    onTestFinished(() => write.mockRestore());
    warn({ message: `See ${option('size')}.`, fix: { title: 'Go', options: { exclude: ['a `size` b'] } } });
    expect(write.mock.calls).toEqual([["Warning: See --size. (Go: --exclude 'a `size` b')\n"]]);
  });

  it('is worded for its place in an error', async () => {
    const file = at('words.csv');
    writeFileSync(file, 'a,b\nred,up\nblue,down\nred,down\n');
    await expect(embed(file)).rejects.toThrow("in `columns`, or set `metric: 'gower'` to embed");
    expect((await cli('run', file)).stderr).toContain('in --columns, or set --metric gower to embed');
    const { failure } = await Engine.forTest().finish(runJob(file));
    expect(failure.message).toContain('in “Columns”, or set “Metric” to “Gower” to embed');
  });

  it('is worded for its place in a warning, also one that a report kept', async () => {
    const [file, out, report] = ['n.csv', 'n.mds.csv', 'n.mds.report.json'].map((name) => at(name));
    writeFileSync(file, 'a,b\n1.5,2\n3,5.5\n4,1\n');
    const { stderr } = await cli('run', file, '--part', 'x', '--out', out, '--report', report);
    expect(stderr).toContain('so --part does not apply');
    expect(readJson(report).warnings).toEqual([expect.stringContaining('so `part` does not apply')]);
    const { results } = await Engine.forTest().finish(openJob(out));
    expect(results[0].summary.warnings[0].message).toContain('so “Part” does not apply');
  });
});

describe('the sources', () => {
  const flags = OPTION_NAMES.map(flagOf).join('|');
  const names = OPTION_NAMES.join('|');
  const BYPASS = new RegExp(
    [
      `\\b[Oo]ptions? (${names}|§)(?!\\w)`,
      `(\\b(${names})|§) (option|flag|setting)s?\\b`,
      `\\b[Ss]et (the )?(${names}) to\\b`,
      `(${flags})(?![\\w-])`,
      `bigMds\\.(${names})\\b`,
      `\`(${names})\\b`,
      ` (${OPTION_NAMES.filter((name) => /[A-Z]/.test(name)).join('|')})\\b`,
    ].join('|'),
  );
  /** Commands define flags and show examples. */
  const isExempt = (file: string) => /^src[\\/]cli[\\/]/.test(file);
  /** The library's permanova has this beside the shared options. */
  const OTHER_NAMES = ['permutations'];

  function faultsIn(source: string, file = 'sample.tsx') {
    const faults: string[] = [];
    const visit = (node: ts.Node) => {
      const text = ts.isTemplateExpression(node)
        ? [node.head, ...node.templateSpans.map(({ literal }) => literal)].map((part) => part.text).join('§')
        : (ts.isStringLiteralLike(node) || ts.isJsxText(node)) && node.text;
      if (text && text.includes(' ') && BYPASS.test(text)) faults.push(text);
      if (ts.isCallExpression(node) && node.expression.getText() === 'option' && !isSound(node))
        faults.push(node.getText());
      ts.forEachChild(node, visit);
    };
    const isSound = (call: ts.CallExpression) => {
      const [name, value] = call.arguments;
      const [before, after] = [source.slice(0, call.getStart()), source.slice(call.getEnd())];
      if (/[^\s(`]\$\{$/.test(before) || /^\}[.,:;)]*[^\s.,:;)`$]/.test(after)) return false;
      if (!ts.isStringLiteral(name)) return true;
      if (!value) return name.text in OPTION_SPECS || OTHER_NAMES.includes(name.text);
      try {
        if (ts.isStringLiteral(value)) resolveOptions({ [name.text]: value.text });
      } catch {
        return false;
      }
      return name.text in OPTION_SPECS && /\bset \$\{$/i.test(before);
    };
    visit(ts.createSourceFile(file, source, ts.ScriptTarget.Latest, true));
    return faults;
  }

  it.each([
    "'Set the option scale to standard.'",
    "'Check the encoding option.'",
    '`The option ${name} is wrong.`',
    "'Try --skip-lines 2.'",
    "'Lower bigMds.memory.'",
    "'It needs pairColumns.'",
    '<p>Set scale to standard</p>',
    "option('scaling')",
    "`Lower ${option('dims')}/size.`",
    "`Lower size/${option('dims')}.`",
    "`Set ${option('scale', 'standardized')}.`",
    "`Use ${option('scale', 'standard')}.`",
  ])('would be caught with %s', (source) => expect(faultsIn(source)).toHaveLength(1));

  it('name options only through `option`', { tags: 'slow' }, () => {
    const files = ['src', 'webview']
      .flatMap((folder) => readdirSync(folder, { recursive: true }).map((name) => join(folder, name)))
      .filter((file) => /(?<!\.generated)\.tsx?$/.test(file) && !isExempt(file));
    expect(files.length).toBeGreaterThan(100);
    const faults = files.flatMap((file) =>
      faultsIn(readFileSync(file, 'utf8'), file).map((text) => `${file}: ${text}`),
    );
    expect(faults).toEqual([]);
  });
});
