import { groups } from 'd3-array';
import type { VNode } from 'preact';
import { formatByEnding } from '../../src/contract/formats';
import type { OptionName, Options } from '../../src/contract/options';
import { READ_SPECS, type ReadOptions } from '../../src/contract/read-options';
import type { TableSummary, Warning } from '../../src/contract/summary';
import { Button, Facts, Icon, Link, Section, type Fact } from '../controls/toolkit';
import { fileName, formatCount, shorten } from '../format';
import { useAnswer, useDisplay, usePanel, useSession, useView } from '../state/hooks';
import type { Session } from '../state/session';
import { OptionField } from './adjust';

const TEXT_OPTIONS: OptionName[] = [
  'delimiter',
  'decimal',
  'header',
  'encoding',
  'skipLines',
  'missingValues',
  'quotes',
  'unitsRow',
  'totalsRow',
];
const METADATA_OPTIONS: OptionName[] = ['join', 'metadataHeader'];
const READ_NAMES = (Object.keys(READ_SPECS) as (keyof ReadOptions)[]).filter(
  (name) => name !== 'metadata' && !METADATA_OPTIONS.includes(name),
);
const MOST_NAMES = 8;

function factsOf({ path, rows, columns }: TableSummary, { shown, canEdit }: Session): Fact[] {
  const used = columns.filter((column) => column.used);
  const skipped = shown.value?.parent === undefined ? shown.value?.summary?.skippedRows : undefined;
  const facts: Fact[] = [
    ['File', fileName(path), path],
    ['Rows', formatCount(rows)],
  ];
  if (skipped !== undefined) facts.push(['Rows skipped', formatCount(skipped)]);
  // A web page holds only some of the columns.
  if (canEdit.value)
    facts.push(['Columns used', `${formatCount(used.length)} of ${formatCount(columns.length)}`]);
  return facts;
}

function LeftOut({ columns }: TableSummary): VNode {
  const { canCompute } = useSession();
  const { openTab } = useDisplay();
  const reasons = groups(
    columns.filter(({ used }) => !used),
    ({ reason }) => reason ?? 'not chosen',
  );
  return (
    <>
      {reasons.length > 0 && (
        <h3>
          Left out
          {canCompute.value && <Link text="Choose columns" onClick={() => openTab('adjust')} />}
        </h3>
      )}
      {reasons.map(([reason, left]) => (
        <p data-testid="left-out">
          {left
            .slice(0, MOST_NAMES)
            .map(({ name }) => shorten(name, 40))
            .join(', ')}
          {left.length > MOST_NAMES && ` and ${formatCount(left.length - MOST_NAMES)} more`}
          <span class="quiet">: {reason}</span>
        </p>
      ))}
    </>
  );
}

function Metadata(): VNode {
  const { job, canCompute, table, tell, rerun } = useSession();
  const path = job.value?.options.metadata;
  return (
    <Section name="metadata" title="Metadata">
      <p class={path ? undefined : 'quiet'} title={path}>
        {path ? fileName(path) : 'Join labels from a second file, by id or by position.'}
      </p>
      {path &&
        canCompute.value &&
        METADATA_OPTIONS.map((name) => (
          <OptionField key={name} name={name} used={table.value?.dialect[name as keyof ReadOptions]} />
        ))}
      <div class="buttons">
        <Button onClick={() => tell({ type: 'chooseFile', option: 'metadata' })}>Choose file…</Button>
        {path && (
          <Button onClick={() => rerun({ metadata: null, join: null, metadataHeader: null })}>Remove</Button>
        )}
      </div>
    </Section>
  );
}

/** For a reader who was not there when the map was made. */
function Methods(): VNode | null {
  const { question, state } = useSession();
  const result = useView().finishedPicture.value ?? state.value?.comparison?.reference;
  const { value } = useAnswer(result === undefined ? undefined : question('methodsText', { result }));
  if (!value) return null;
  return (
    <Section name="methods" title="Methods">
      {value.split(/\n+/).map((text, at) => text && <p class={at > 0 ? 'caption' : undefined}>{text}</p>)}
    </Section>
  );
}

/** Every decision that was made in reading the file, and the means to overrule it. */
export function DataTab(): VNode {
  const { session, warnings } = usePanel();
  const { table, job, canCompute, canEdit } = session;
  const summary = table.value;
  const used: Partial<Options> | undefined = summary && {
    input: summary.input,
    transpose: false,
    ...summary.dialect,
    ...summary.chosenOptions,
  };
  const text = (summary?.format ?? formatByEnding(job.value?.path ?? '') ?? 'text') === 'text';
  return (
    <>
      {(summary || warnings.value.length > 0) && (
        <Section name="source" title="Source">
          {summary && <Facts facts={factsOf(summary, session)} />}
          {warnings.value.map((warning) => (
            <p class="note">
              <Icon name="warning" />
              <WarningText warning={warning} />
            </p>
          ))}
          {summary?.notes.map((note) => (
            <p class="note" data-testid="note">
              <Icon name="info" />
              <span class="message">{note}</span>
            </p>
          ))}
          {summary && canEdit.value && <LeftOut {...summary} />}
        </Section>
      )}
      {canCompute.value && (
        <Section name="reading" title="Reading">
          {READ_NAMES.filter((name) => text || !TEXT_OPTIONS.includes(name)).map((name) => (
            <OptionField key={name} name={name} used={used?.[name]} />
          ))}
        </Section>
      )}
      {canEdit.value ? <Metadata /> : <Methods />}
    </>
  );
}

export function WarningText({ warning: { message, fix } }: { warning: Warning }): VNode {
  const { canCompute, rerun, brief } = useSession();
  return (
    <span class="message">
      {brief(message)}{' '}
      {fix && canCompute.value && <Link text={fix.title} testId="fix" onClick={() => rerun(fix.options)} />}
    </span>
  );
}
