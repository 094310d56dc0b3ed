import type { VNode } from 'preact';
import { useMemo, useState } from 'preact/hooks';
import { GROUP_COLUMN } from '../../src/contract/follow-ups';
import {
  conclusionOf,
  formatP,
  MOST_GROUPS,
  type ByType,
  type GroupTest,
} from '../../src/contract/group-test';
import { NAME_COLUMN } from '../../src/contract/protocol';
import { counted } from '../../src/contract/wording';
import { countGroups } from '../coloring';
import { Button, Checkbox, Dropdown, Link, Section } from '../controls/toolkit';
import { formatFixed, shorten } from '../format';
import { useDisplay, useSelection, useSession, useView } from '../state/hooks';

const MOST_BLOCK_COLUMNS = 100;
const FIRST_PAIRS = 6;

export function GroupTestSection(): VNode | null {
  const { computedResult, shown, columns, leaveOut } = useSession();
  const { rowsOnMap, filteredRows } = useSelection();
  const { testable, coloring, groupTest } = useView();
  const [result, subject] = [computedResult.value, testable.value];
  const colors = subject && (result !== undefined || groupTest.value) ? coloring.value : undefined;
  const counts = useMemo(() => colors && countGroups(colors, rowsOnMap.value), [colors, rowsOnMap.value]);
  const groups = colors?.groups.filter(({ code, missing }) => !missing && counts![code] > 0).length ?? 0;
  if (!subject || groups < 2) return null;
  const { by, byType } = subject;
  if (byType === 'groups' && (groups > MOST_GROUPS || groups >= shown.value!.placed)) return null;
  const test = groupTest.value;
  return (
    <Section name="test" title={byType === 'groups' ? 'Do the groups differ?' : 'Is there a trend?'} isDetail>
      {test?.outcome && <Outcome test={test.outcome} />}
      {test?.failure && (
        <p class="alarm" role="alert">
          {test.failure.message}
        </p>
      )}
      {filteredRows.value && result !== undefined && (
        <p class="caption">Hidden rows are tested too. To leave them out, embed the rest alone.</p>
      )}
      {columns.value.some(({ name, used }) => used && name === by) ? (
        <p class="caption">
          This column is part of the distances, so its groups differ by construction.{' '}
          {result !== undefined && <Link text="Map the rows without it" onClick={() => leaveOut(by)} />}
        </p>
      ) : (
        result !== undefined && <Controls key={`${result}:${by}`} result={result} by={by} byType={byType} />
      )}
    </Section>
  );
}

function Controls({ result, by, byType }: { result: number; by: string; byType: ByType }): VNode {
  const { columns, request } = useSession();
  const { groupTest } = useView();
  const test = groupTest.value;
  const [strata, setStrata] = useState(test?.strata);
  const others = columns.value
    .filter(({ name, used, kind }) => !used && name !== by && kind !== 'vector')
    .slice(0, MOST_BLOCK_COLUMNS);
  const place = others.findIndex(({ name }) => name === strata);
  const isCurrent = test?.status === 'done' && test.strata === strata;
  return (
    <div class="line test-controls">
      {others.length > 0 && (
        <Dropdown
          label="Shuffle within"
          value={`${place}`}
          choices={[
            ['-1', 'Among all rows'],
            ...others.map(({ name }, at): [string, string] => [`${at}`, `Within ${shorten(name, 24)}`]),
          ]}
          onChange={(at) => setStrata(others[Number(at)]?.name)}
        />
      )}
      {test?.status === 'running' ? (
        <Button key="cancel" testId="cancel-test" onClick={() => request('cancelTest', { result })}>
          Cancel
        </Button>
      ) : (
        <Button
          key="test"
          testId="run-test"
          disabled={isCurrent}
          title="PERMANOVA, on the true distances"
          onClick={() => request('testGroups', { result, by, byType, strata })}
        >
          Test
        </Button>
      )}
    </div>
  );
}

function Outcome({ test }: { test: GroupTest }): VNode {
  const { showTestResult } = useDisplay();
  const [isWhole, setWhole] = useState(false);
  const pairs =
    test.pairs.length > 1 ? test.pairs.toSorted((a, b) => a.adjustedP - b.adjustedP || b.r2 - a.r2) : [];
  return (
    <>
      <p data-testid="conclusion">{conclusionOf(test)}</p>
      {(test.by === GROUP_COLUMN || test.by === NAME_COLUMN) && (
        <p class="alarm">Groups that were found or chosen by their distances differ by construction.</p>
      )}
      {test.cautions.map((caution) => (
        <p class="caption">{caution}</p>
      ))}
      {pairs.length > 0 && (
        <table class="pairs" aria-label="Pairs of groups">
          <tr>
            <th scope="col">Pair</th>
            <th scope="col">R²</th>
            <th scope="col" title="Adjusted by Benjamini and Hochberg's method">
              Adj. p
            </th>
          </tr>
          {pairs.slice(0, isWhole ? undefined : FIRST_PAIRS).map(({ a, b, r2, adjustedP }) => (
            <tr data-testid="pair">
              <th scope="row" class="clipped" title={`${a} – ${b}`}>
                {a} – {b}
              </th>
              <td>{formatFixed(r2, 2)}</td>
              <td>{formatP(adjustedP)}</td>
            </tr>
          ))}
        </table>
      )}
      {!isWhole && pairs.length > FIRST_PAIRS && (
        <Link text={`All ${pairs.length} pairs`} onClick={() => setWhole(true)} />
      )}
      <p class="caption">
        PERMANOVA on the true distances of {counted(test.testedRows, 'row')}, with{' '}
        {counted(test.permutations, 'permutation')}
        {test.strata !== null && ` within ${test.strata}`}.
      </p>
      <Checkbox checked={showTestResult.value} onChange={(checked) => (showTestResult.value = checked)}>
        Show on the map
      </Checkbox>
    </>
  );
}
