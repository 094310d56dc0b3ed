import type { VNode } from 'preact';
import { useState } from 'preact/hooks';
import { NAME_COLUMN } from '../../src/contract/protocol';
import { counted } from '../../src/contract/wording';
import { TraitRow } from '../charts/trait-row';
import { ChoiceList, Popover, type MenuItem } from '../controls/menu';
import { Button, Icon, IconButton, Link, TextField } from '../controls/toolkit';
import { formatCount, shorten } from '../format';
import { scalarColumns } from '../sidebar/option-values';
import { useAnswer, useDisplay, usePanel, useSelection, useSession, useView } from '../state/hooks';
import { CheckNote } from './checks';
import { Gallery, LongTexts, RowTable, useChosenLines } from './row-table';

export function FilterChips(): VNode | null {
  const { tableRows } = useSession();
  const { filter, filteredRows, rowsOnMap } = useSelection();
  const [chips, rows] = [filter.chips.value, filteredRows.value];
  if (!rows) return null;
  return (
    <div class="chips" role="group" aria-label="Filters" data-testid="filters" data-rows={rows.length}>
      <Icon name="filter" />
      <span aria-live="polite">
        {formatCount(rows.length)} of {counted(rowsOnMap.value?.length ?? tableRows.value, 'row')}
      </span>
      {chips.map((chip) => {
        const text = `${chip.how === 'only' ? 'Only' : 'Without'} ${shorten(chip.title, 200)}`;
        return (
          <button
            key={chip.id}
            class="chip"
            title={`Remove the filter: ${text}`}
            onClick={() => filter.remove(chip)}
          >
            <span class="clipped">{text}</span>
            <Icon name="close" />
          </button>
        );
      })}
      {chips.length > 1 && <Link text="Show all" onClick={() => filter.remove()} />}
    </div>
  );
}

/** The selected rows, or all that show. */
export function SelectionDrawer(): VNode | null {
  const rows = usePanel().listing.rows.value;
  return rows ? <Drawer rows={rows} /> : null;
}

function Drawer({ rows }: { rows: Uint32Array }): VNode {
  const { comparing, canEdit, computedResult, tell, canExplain } = useSession();
  const { showTable, pictureKind, showGallery } = useDisplay();
  const { selected, filteredRows, clearSelection, filterBy } = useSelection();
  const { finishedPicture, isMapAlone } = useView();
  const { embedSelection, listing } = usePanel();
  const chosen = useChosenLines(rows);
  const isSelection = selected.value !== undefined;
  // A comparison has a table of its own, and no room for two.
  const open = showTable.value && !comparing.value;
  const asPictures = pictureKind.value && showGallery.value;
  return (
    <section
      class="drawer"
      aria-label={isSelection ? 'Selection' : 'Rows'}
      data-testid={isSelection ? 'selection' : 'all-rows'}
      data-rows={rows.length}
      data-open={open}
      data-tall={listing.isWanted.value}
    >
      <header>
        <button aria-expanded={open} disabled={comparing.value} onClick={() => (showTable.value = !open)}>
          {!comparing.value && <Icon name={open ? 'chevron-down' : 'chevron-right'} />}
          <span class="clipped" aria-live="polite">
            {counted(rows.length, 'row')}
            {isSelection && ' selected'}
          </span>
        </button>
        {open && <SortButton />}
        {open && (
          <IconButton
            icon={chosen.isCopied ? 'check' : 'copy'}
            label={`Copy ${counted(chosen.count || rows.length, 'line')}`}
            disabled={rows.length === 0}
            onClick={chosen.copy}
          />
        )}
        {open && pictureKind.value && (
          <IconButton
            icon={asPictures ? 'table' : 'file-media'}
            label={asPictures ? 'Show as a table' : 'Show as pictures'}
            onClick={() => (showGallery.value = !asPictures)}
          />
        )}
        {isSelection && (
          <>
            <Button title="Hide all other rows" onClick={() => filterBy('only')}>
              Only these
            </Button>
            <Button onClick={() => filterBy('hide')}>Hide these</Button>
            {canEdit.value && <NameButton />}
          </>
        )}
        {canEdit.value && !comparing.value && (isSelection || filteredRows.value) && (
          <>
            {!isMapAlone.value && (
              <Button
                testId="embed-selection"
                title="Map these rows on their own"
                disabled={computedResult.value === undefined || rows.length === 0}
                onClick={embedSelection}
              >
                Embed alone
              </Button>
            )}
            <Button
              testId="save-selection"
              disabled={finishedPicture.value === undefined || rows.length === 0}
              onClick={() => tell({ type: 'save', result: finishedPicture.value!, rows })}
            >
              Save rows…
            </Button>
          </>
        )}
        <IconButton
          icon="close"
          label={isSelection ? 'Clear the selection' : 'Close the table'}
          onClick={isSelection ? clearSelection : listing.close}
        />
      </header>
      {open && <CheckNote />}
      {open && listing.sorted.value.error && <p class="drawer-note alarm">{listing.sorted.value.error}</p>}
      {open && (
        <div class="drawer-body" aria-busy={listing.isSorting.value === true}>
          {asPictures ? <Gallery rows={rows} chosen={chosen} /> : <RowTable rows={rows} chosen={chosen} />}
          <div class="drawer-side">
            <LongTexts />
            {canExplain.value && selected.value && <SelectionTraits rows={selected.value} />}
          </div>
        </div>
      )}
    </section>
  );
}

/** Offers every column, also those that the table has no room for. Choosing one again turns the order around. */
function SortButton(): VNode {
  const { session, listing } = usePanel();
  const order = listing.order.value;
  const items = (): MenuItem[] => [
    {
      title: 'The order of the file',
      icon: 'list-ordered',
      checked: !order,
      run: () => listing.sortBy(undefined, []),
    },
    ...scalarColumns(session.columns.value).map(({ name: column, icon }): MenuItem => {
      const checked = column === order?.column;
      return {
        title: column,
        icon: checked ? (order.descending ? 'arrow-down' : 'arrow-up') : icon,
        checked,
        run: () => listing.sortBy({ column, descending: checked && !order.descending }, [column]),
      };
    }),
  ];
  return (
    <Popover
      above
      trigger={(toggle, open) => (
        <IconButton icon="sort-precedence" label="Sort by…" expanded={open} onClick={toggle} />
      )}
    >
      {(close) => <ChoiceList label="columns to sort by" items={items} close={close} />}
    </Popover>
  );
}

function NameForm(): VNode {
  const { columns } = useSession();
  const { nameSelection } = usePanel();
  const [name, setName] = useState('');
  const isEmpty = name.trim() === '';
  const onKeyDown = ({ key, isComposing }: KeyboardEvent): void => {
    if (key === 'Enter' && !isComposing && !isEmpty) nameSelection(name);
  };
  return (
    <div class="name-form">
      <TextField
        label="Name of these rows"
        placeholder="Name"
        value={name}
        onInput={setName}
        onKeyDown={onKeyDown}
      />
      <Button primary disabled={isEmpty} onClick={() => nameSelection(name)}>
        OK
      </Button>
      <p class="caption">
        Saved with the embedding, as {NAME_COLUMN}.{' '}
        {columns.value.some((column) => column.name === NAME_COLUMN) && (
          <Link text="Take their names away" onClick={() => nameSelection('')} />
        )}
      </p>
    </div>
  );
}

function NameButton(): VNode {
  const { added } = useSession();
  return (
    <Popover
      above
      trigger={(toggle) => (
        <Button
          testId="name-selection"
          title="Give these rows a name"
          disabled={!added.value}
          onClick={toggle}
        >
          Name…
        </Button>
      )}
    >
      {() => <NameForm />}
    </Popover>
  );
}

const TRAITS = 12;

function SelectionTraits({ rows }: { rows: Uint32Array }): VNode | null {
  const { finished, question } = useSession();
  const [result, among] = [finished.value, useSelection().filteredRows.value];
  const { value, error, fresh } = useAnswer(
    result === undefined ? undefined : question('traits', { result, rows, among, count: TRAITS }),
  );
  if (!error && !value?.traits.length) return null;
  return (
    <div
      role="group"
      aria-label="What sets these rows apart"
      aria-busy={!fresh}
      data-faded={!fresh}
      data-testid="traits"
    >
      <h3>
        <span class="clipped">What sets them apart</span>
        <span class="sides quiet">
          <span>others</span>
          <span>these</span>
        </span>
      </h3>
      {error && <p class="quiet">{error}</p>}
      {value?.sampled && (
        <p class="caption">From up to {formatCount(value.sampled)} random rows of each side</p>
      )}
      {value?.traits.map((trait) => (
        <TraitRow trait={trait} />
      ))}
    </div>
  );
}
