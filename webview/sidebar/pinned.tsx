import type { VNode } from 'preact';
import { useLayoutEffect, useRef } from 'preact/hooks';
import { Facts, IconButton, Link, Section, Swatch } from '../controls/toolkit';
import { formatCount, formatNumber, shorten } from '../format';
import { PictureButton, rowFacts, RowPicture } from '../plot/tooltip';
import { useAnswer, useDisplay, useNames, useSelection, useSession, useView } from '../state/hooks';

const COLUMNS = 200;
const NAMING_COLUMNS = 3;

export function PinnedSection({ row }: { row: number }): VNode {
  const { question, table, tell, computedResult, canEdit } = useSession();
  const { pinRow } = useSelection();
  const { value, error, fresh } = useAnswer(
    question('rows', { rows: Uint32Array.of(row), maxColumns: COLUMNS }),
  );
  const { names, fresh: isOwnName } = useNames([row]);
  const values = useRef<HTMLDivElement>(null);
  useLayoutEffect(() => values.current?.closest('.tab-panel')?.scrollTo({ top: 0 }), [row]);
  const actions = (
    <>
      {canEdit.value && table.value?.format === 'text' && (
        <IconButton icon="go-to-file" label="Reveal in file" onClick={() => tell({ type: 'reveal', row })} />
      )}
      <IconButton icon="close" label="Unpin" onClick={() => pinRow(null)} />
    </>
  );
  return (
    <Section name="pinned" title={`Row ${formatCount(row + 1)}`} actions={actions}>
      {names?.[0] && (
        <h3 data-testid="name" data-faded={!isOwnName}>
          {shorten(names[0], 120)}
        </h3>
      )}
      <RowPicture row={row} size={112} />
      <div
        ref={values}
        class="row-values"
        tabIndex={0}
        role="group"
        aria-label="Values"
        aria-busy={!fresh}
        data-faded={!fresh}
      >
        {value ? <Facts facts={rowFacts(value, 2000)} /> : <p class="quiet">{error}</p>}
      </div>
      {computedResult.value !== undefined && <Neighbors row={row} />}
    </Section>
  );
}

function Neighbors({ row }: { row: number }): VNode {
  const { table, question } = useSession();
  const { nameColumn, pictureKind } = useDisplay();
  const { neighbors, select, goToRow, filter } = useSelection();
  const { groupColumn, coloring, colorOf } = useView();
  const { value, error } = neighbors.value;
  const near = value?.row === row ? value : undefined;
  const carried =
    table.value?.columns.filter(({ used, kind }) => kind === 'text' || (!used && kind !== 'vector')).length ??
    0;
  const maxColumns = nameColumn.value === undefined ? Math.min(carried, NAMING_COLUMNS) : 0;
  const { names, fresh } = useNames(near?.rows);
  const texts = useAnswer(
    near && maxColumns > 0 ? question('rows', { rows: Uint32Array.from(near.rows), maxColumns }) : undefined,
  );
  const grouped =
    groupColumn.value === undefined || groupColumn.value === nameColumn.value ? undefined : coloring.value;
  const groupOf = (other: number): string | undefined =>
    grouped?.groups.find(({ code, missing }) => !missing && code === grouped.codes[other])?.name;
  const parts = fresh
    ? names?.map((name, at) => [name, groupOf(near!.rows[at])])
    : texts.fresh && texts.value?.cells;
  const labels = (parts || []).map((cells) => cells.filter(Boolean).join(' · '));
  // Row numbers are needed only where nothing else tells the rows apart.
  const distinct =
    (fresh && names?.every(Boolean)) || new Set(labels.filter(Boolean)).size === near?.rows.length;
  const nameOf = (other: number, at: number): string =>
    shorten([!distinct && `Row ${formatCount(other + 1)}`, labels[at]].filter(Boolean).join(' · '), 300);
  return (
    <>
      <h3>
        <span title="Nearest in the original space, under the run's metric">Nearest neighbors</span>
        {near && <Link text="Select" onClick={() => select(Uint32Array.from([row, ...near.rows]).sort())} />}
      </h3>
      {!near && <p class="quiet">{error ?? 'Searching all rows…'}</p>}
      {near && pictureKind.value && (
        <div class="tiles">
          {near.rows.map((other, at) => (
            <PictureButton
              row={other}
              size={46}
              testId="neighbor"
              title={`${nameOf(other, at)}, at ${formatNumber(near.distances[at])}`}
            />
          ))}
        </div>
      )}
      {!pictureKind.value &&
        near?.rows.map((other, at) => (
          <button
            class="row"
            data-testid="neighbor"
            data-row={other + 1}
            title={nameOf(other, at)}
            disabled={filter.hides(other)}
            onClick={() => goToRow(other)}
          >
            <Swatch color={colorOf(other)} />
            <span class="clipped">{nameOf(other, at)}</span>
            <span class="count">{formatNumber(near.distances[at])}</span>
          </button>
        ))}
    </>
  );
}
