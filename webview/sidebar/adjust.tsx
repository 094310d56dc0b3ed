import type { ComponentChildren, VNode } from 'preact';
import { useLayoutEffect, useState } from 'preact/hooks';
import { titleOf } from '../../src/contract/option-wording';
import {
  isLeftToAuto,
  METHOD_FACTS,
  OPTION_SPECS,
  takesCategories,
  type OptionName,
  type Options,
} from '../../src/contract/options';
import type { ColumnSummary, TableSummary } from '../../src/contract/summary';
import { FilteredList } from '../controls/menu';
import { Button, Dropdown, Icon, IconButton, Link, Section, TextField } from '../controls/toolkit';
import { fileName, formatCount, shorten } from '../format';
import { useDisplay, useSession, useView } from '../state/hooks';
import {
  bearingOptions,
  columnOptions,
  chosenColumns,
  featureChanges,
  numericColumns,
  optionText,
  parseOption,
} from './option-values';

/** One line of a form, marked if its option was changed since the run. */
function Field(props: { name: OptionName; title?: string; children: ComponentChildren }): VNode {
  const { name, title = OPTION_SPECS[name].title, children } = props;
  const isChanged = name in useSession().draft.value;
  return (
    <div
      class="field"
      title={OPTION_SPECS[name].description}
      data-changed={isChanged}
      data-testid={`option-${name}`}
    >
      <span>{title}</span>
      {children}
    </div>
  );
}

/** Only the editor's dialog can name a file, and choosing one runs at once. */
function TreeField(): VNode {
  const { drafted, tell, rerun } = useSession();
  const path = drafted('tree');
  const choose = (): void => tell({ type: 'chooseFile', option: 'tree', metric: drafted('metric') });
  const remove = (): void => rerun({ tree: null, metric: null });
  return (
    <Field name="tree">
      <span class="line" title={path}>
        <button class="link clipped" onClick={choose}>
          {path ? fileName(path) : 'Choose a file…'}
        </button>
        {path && <IconButton icon="close" label="Remove the tree" onClick={remove} />}
      </span>
    </Field>
  );
}

const MOST_TEXT_COLUMNS = 100;

/** The column whose words were embedded. */
function textOf(table: TableSummary | undefined): string | undefined {
  return table?.content === 'texts' ? table.columns.find(({ used }) => used)?.name : undefined;
}

/** Switches between the table's numbers and the words of a column, where it has prose. */
function FeaturesField({ table }: { table: TableSummary }): VNode | null {
  const { job, status, drafted, setDraft } = useSession();
  const { nameColumn, namesAreCodes } = useDisplay();
  const [ran, embedded] = [job.value!.options, textOf(table)];
  const texts = table.columns
    .filter(({ kind, role, name }) => kind === 'text' && (!role || name === ran.text))
    .slice(0, MOST_TEXT_COLUMNS);
  // The engine looks for prose only when it chooses the columns. Otherwise, row names that are words suggest some.
  const isJudged = ran.auto && !ran.columns && table.content !== 'embeddings';
  const hasProse = isJudged
    ? table.choices?.some(({ undo }) => undo?.options.text)
    : nameColumn.value !== undefined && !namesAreCodes.value;
  if (texts.length === 0 || !(hasProse || embedded || ran.text || status.value === 'failed')) return null;
  const at = texts.findIndex(({ name }) => name === drafted('text'));
  const isOpen = !ran.text && !ran.columns;
  const choices: [string, string][] = [
    ['auto', isOpen ? `Auto (${embedded === undefined ? 'numbers' : 'words'})` : 'Auto'],
    ...(numericColumns(table.columns).length > 0 || ran.columns
      ? [['numbers', 'Numbers'] as [string, string]]
      : []),
    ...texts.map(({ name }, place): [string, string] => [`${place}`, `Words in ${shorten(name, 24)}`]),
  ];
  const choose = (value: string): void => {
    const wanted = value === 'auto' || value === 'numbers' ? value : { text: texts[+value].name };
    setDraft(featureChanges(table.columns, ran, wanted));
  };
  const current = at >= 0 ? `${at}` : drafted('columns') ? 'numbers' : 'auto';
  return (
    <Field name="text" title="Features">
      <Dropdown label="Features" value={current} choices={choices} onChange={choose} />
    </Field>
  );
}

export function AdjustTab(): VNode {
  const { job, drafted, table, shown, state, draft } = useSession();
  const { isMapAlone } = useView();
  const isSingle = job.value?.kind !== 'compare';
  const method = isSingle ? drafted('method') : undefined;
  const facts = method && METHOD_FACTS[method];
  const hasSample = !facts || facts.sample !== undefined;
  const distances = table.value?.input === 'distances';
  const chosen = (shown.value ?? state.value?.results[0])?.summary?.options;
  const keepsFeatures = !('text' in draft.value) && !drafted('columns');
  const text = drafted('text') ?? (keepsFeatures ? textOf(table.value) : undefined);
  const bearing = bearingOptions(table.value ?? { columns: [] }, {
    text,
    metric: drafted('metric') ?? chosen?.metric,
    transform: drafted('transform') ?? chosen?.transform,
  });
  // An option that is set always shows, so that it can be taken back.
  const bears = (name: OptionName): boolean =>
    !distances && (bearing[name] === true || (!OPTION_SPECS[name].default && drafted(name) !== undefined));
  const field = (name: OptionName, value?: Options[OptionName]): VNode | false =>
    bears(name) && <OptionField name={name} used={chosen && value} />;
  if (isMapAlone.value && text === undefined && !drafted('columns') && !drafted('include')) {
    return (
      <>
        <Section name="method" title="Embedding">
          <FeaturesField table={table.value!} />
          <p class="caption">The file’s own map is shown. Choose columns to compute one from them.</p>
        </Section>
        <ColumnsSection />
      </>
    );
  }
  // Another method has other defaults, which are known only once it has run.
  const used = isSingle && !('method' in draft.value) ? chosen : undefined;
  return (
    <>
      <Section name="method" title="Embedding">
        {!distances && (table.value ? <FeaturesField table={table.value} /> : <OptionField name="text" />)}
        {field('rareWords', table.value?.chosenOptions?.rareWords ?? false)}
        {isSingle && <OptionField name="method" used={chosen?.method} />}
        {!distances && <OptionField name="metric" used={chosen?.metric} />}
        {field('pseudocount', chosen?.pseudocount)}
        {bears('tree') && <TreeField />}
        {field('transform', chosen?.transform ?? 'none')}
        {field('total', chosen?.total)}
        {field('variable', chosen?.variable || 'all')}
        {field('scale', chosen?.scale)}
        {field('missing', chosen?.missing)}
        <OptionField name="dims" used={used?.dims} />
        {isSingle && field('neighborAxes')}
        {hasSample && <OptionField name="size" used={used?.size} />}
        {(!isSingle || facts?.hasLinks) && <OptionField name="links" used={used?.links} />}
        {hasSample && <OptionField name="selection" used={used?.selection} />}
        <OptionField name="seed" />
      </Section>
      {!distances && text === undefined && <ColumnsSection />}
    </>
  );
}

export function RunBar(): VNode {
  const { draft, faultyFields, rerun } = useSession();
  const changed = Object.keys(draft.value).length > 0;
  return (
    <div class="line run-bar">
      <Button
        primary={changed}
        testId="rerun"
        disabled={faultyFields.value.length > 0}
        onClick={() => rerun(draft.value)}
      >
        {changed ? 'Run with changes' : 'Run again'}
      </Button>
      {changed && <Button onClick={() => (draft.value = {})}>Discard</Button>}
    </div>
  );
}

function detailOf({ kind, width, used, reason, fromMetadata }: ColumnSummary): string {
  const why = used ? undefined : (reason ?? (fromMetadata ? 'from the metadata' : undefined));
  return [kind === 'vector' && width && `${formatCount(width)} numbers`, why].filter(Boolean).join(', ');
}

function ColumnsSection(): VNode {
  const { table } = useSession();
  const all = table.value?.columns;
  return (
    <Section name="columns" title="Columns">
      {all?.length ? (
        <ColumnPicker all={all} />
      ) : (
        <>
          <OptionField name="columns" />
          <OptionField name="include" />
          <OptionField name="exclude" />
          <p class="caption">Names, with commas between them.</p>
        </>
      )}
    </Section>
  );
}

function ColumnPicker({ all }: { all: ColumnSummary[] }): VNode {
  const { job, drafted, setDraft } = useSession();
  const ran = job.value?.options ?? {};
  const next = { columns: drafted('columns'), include: drafted('include'), exclude: drafted('exclude') };
  const known = chosenColumns(all, ran, next);
  const chosen = known ?? new Set<string>();
  const change = (columns: ColumnSummary[], on: boolean): void => {
    const wanted = new Set(chosen);
    for (const { name } of columns) wanted[on ? 'add' : 'delete'](name);
    setDraft(columnOptions(all, ran, wanted));
  };
  const usable = ({ kind }: ColumnSummary): boolean =>
    kind === 'number' || kind === 'vector' || takesCategories(drafted('metric'));
  const actions = (matches: ColumnSummary[]): VNode => (
    <p class="caption list-actions">
      <span class="clipped" data-testid="columns-chosen">
        {known ? `${formatCount(chosen.size)} of ${formatCount(all.length)} used` : 'Chosen at the next run'}
      </span>
      <Link text="All" onClick={() => change(matches.filter(usable), true)} />
      <Link text="None" onClick={() => change(matches, false)} />
      {(next.columns ?? next.include ?? next.exclude) && (
        <Link text="Auto" onClick={() => setDraft({ columns: null, include: null, exclude: null })} />
      )}
    </p>
  );
  return (
    <FilteredList
      label="columns to embed"
      items={all}
      rows={14}
      multiple
      nameOf={({ name }) => name}
      isSelected={({ name }) => chosen.has(name)}
      onChoose={(column) => change([column], !chosen.has(column.name))}
      actions={actions}
    >
      {(column) => (
        <div class="line column" title={[column.name, detailOf(column)].join('\n').trim()}>
          <span class="tick">{chosen.has(column.name) && <Icon name="check" />}</span>
          <span class="clipped">{column.name}</span>
          <span class="count clipped">{detailOf(column)}</span>
        </div>
      )}
    </FilteredList>
  );
}

/** `used` is what the run made of the option when it was left open. */
export function OptionField({ name, used }: { name: OptionName; used?: Options[OptionName] }): VNode {
  const { job, drafted, setDraft } = useSession();
  const spec = OPTION_SPECS[name];
  const known = used !== undefined && job.value?.options[name] === undefined;
  const isAuto = known || (used !== undefined && job.value?.options[name] === 'auto');
  const values = spec.kind === 'choice' ? spec.values : spec.kind === 'switch' ? ['yes', 'no'] : undefined;
  const fallback = isLeftToAuto(name, job.value?.options.auto) ? undefined : spec.default;
  const parse = (value: string): string | boolean => (spec.kind === 'switch' ? value === 'yes' : value);
  const automatic = (text: string): string =>
    known && text ? `Auto (${text})` : spec.kind === 'names' && name !== 'columns' ? 'None' : 'Auto';
  return (
    <Field name={name}>
      {values ? (
        <Dropdown
          label={spec.title}
          value={optionText(drafted(name)) || 'auto'}
          choices={[...new Set([...(fallback ? [] : ['auto']), ...values])].map((value) => [
            value,
            value === 'auto' && isAuto ? `Auto (${titleOf(optionText(used))})` : titleOf(value),
          ])}
          onChange={(value) => setDraft({ [name]: value === 'auto' ? (fallback ?? null) : parse(value) })}
        />
      ) : (
        <TypedOption name={name} placeholder={automatic(optionText(used))} />
      )}
    </Field>
  );
}

function TypedOption({ name, placeholder }: { name: OptionName; placeholder: string }): VNode {
  const { drafted, faultyFields, setDraft, rerun, draft } = useSession();
  const current = optionText(drafted(name));
  const [typed, setTyped] = useState({ text: current, meaning: current });
  // What was typed stays as it was typed for as long as it means the option's value.
  const text = typed.meaning === current ? typed.text : current;
  const parsed = parseOption(name, text);
  const problem = 'problem' in parsed ? parsed.problem : undefined;
  useLayoutEffect(() => {
    if (!problem) return undefined;
    faultyFields.value = [...faultyFields.value, name];
    return () => void (faultyFields.value = faultyFields.value.filter((other) => other !== name));
  }, [problem]);
  const onInput = (next: string): void => {
    const outcome = parseOption(name, next);
    setTyped({ text: next, meaning: 'value' in outcome ? optionText(outcome.value) : current });
    if ('value' in outcome) setDraft({ [name]: outcome.value });
  };
  const onKeyDown = ({ key }: KeyboardEvent): void => {
    if (key === 'Enter' && faultyFields.value.length === 0) rerun(draft.value);
  };
  return (
    <>
      <TextField
        label={OPTION_SPECS[name].title}
        value={text}
        placeholder={placeholder}
        invalid={Boolean(problem)}
        onInput={onInput}
        onKeyDown={onKeyDown}
      />
      {problem && (
        <p class="caption alarm" role="alert">
          {problem}
        </p>
      )}
    </>
  );
}
