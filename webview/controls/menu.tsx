// Popovers, and the menus and lists in them.
import type { ComponentChildren, VNode } from 'preact';
import { useLayoutEffect, useMemo, useRef, useState } from 'preact/hooks';
import { clamp } from '../numbers';
import { roveFocus, ROW_HEIGHT, useVirtual } from './scrolling';
import { Icon, IconButton, TextField } from './toolkit';

const EDGE = 6;

/** A floating box by its trigger. Escape, or going elsewhere, closes it. */
export function Popover(props: {
  above?: boolean;
  trigger(toggle: () => void, open: boolean): VNode;
  children(close: () => void): ComponentChildren;
}): VNode {
  const [open, setOpen] = useState(false);
  const anchor = useRef<HTMLDivElement>(null);
  const box = useRef<HTMLDivElement>(null);
  const close = (): void => {
    setOpen(false);
    (anchor.current?.firstElementChild as HTMLElement).focus();
  };

  useLayoutEffect(() => {
    if (!open) return undefined;
    const floating = box.current!;
    floating.showPopover();
    const { top, right, bottom } = anchor.current!.getBoundingClientRect();
    const { width, height } = floating.getBoundingClientRect();
    floating.style.left = `${clamp(right - width, EDGE, innerWidth - width - EDGE)}px`;
    floating.style.top = `${Math.max(EDGE, Math.min(props.above ? top - height - 3 : bottom + 3, innerHeight - height - EDGE))}px`;
    floating.querySelector<HTMLElement>('vscode-text-field, button:enabled')?.focus();
    const listening = new AbortController();
    const leave = ({ target }: Event): void => {
      if (!(target instanceof Node && anchor.current?.contains(target))) setOpen(false);
    };
    for (const type of ['pointerdown', 'focusin', 'resize']) {
      addEventListener(type, leave, { capture: true, signal: listening.signal });
    }
    return () => listening.abort();
  }, [open]);

  const onKeyDown = (event: KeyboardEvent): void => {
    if (event.key !== 'Escape' || !open) return;
    event.stopPropagation();
    close();
  };
  return (
    <div class="popover-anchor" ref={anchor} onKeyDown={onKeyDown}>
      {props.trigger(() => setOpen(!open), open)}
      {open && (
        <div class="popover" popover="manual" ref={box}>
          {props.children(close)}
        </div>
      )}
    </div>
  );
}

export interface MenuItem {
  title: string;
  run?(): void;
  /** A list that takes the menu's place. */
  page?: { label: string; items(): MenuItem[] };
  /** Shown only in such a list. */
  icon?: string;
  disabled?: boolean;
  /** Makes the item a switch. */
  checked?: boolean;
}

/** Lines are drawn between the groups. */
export function Menu(props: { icon: string; label: string; testId: string; groups: MenuItem[][] }): VNode {
  const { groups, ...button } = props;
  return (
    <Popover trigger={(toggle, open) => <IconButton {...button} expanded={open} onClick={toggle} />}>
      {(close) => <Items label={props.label} groups={groups} close={close} />}
    </Popover>
  );
}

function Items({ label, groups, close }: { label: string; groups: MenuItem[][]; close(): void }): VNode {
  const [opened, setOpened] = useState<MenuItem['page']>(undefined);
  if (opened) return <ChoiceList {...opened} close={close} />;
  return (
    <div class="menu" role="menu" aria-label={label} onKeyDown={(event) => roveFocus(event, ':enabled')}>
      {groups.map((items) => (
        <div role="group">
          {items.map(({ title, run, page, disabled, checked }) => (
            <button
              role={checked === undefined ? 'menuitem' : 'menuitemcheckbox'}
              aria-checked={checked}
              disabled={disabled}
              tabIndex={-1}
              onPointerMove={(event) => event.currentTarget.focus()}
              onClick={() => {
                if (page) return setOpened(page);
                close();
                run?.();
              }}
            >
              {checked && <Icon name="check" />}
              {title}
            </button>
          ))}
        </div>
      ))}
    </div>
  );
}

/** A menu of any length, in which one item is checked. */
export function ChoiceList(props: { label: string; items(): MenuItem[]; close(): void }): VNode {
  const items = useMemo(props.items, []);
  const box = useRef<HTMLDivElement>(null);
  useLayoutEffect(
    () => box.current?.querySelector<HTMLElement>('vscode-text-field, [role=listbox]')?.focus(),
    [],
  );
  const choose = ({ run }: MenuItem): void => {
    run?.();
    props.close();
  };
  return (
    <div ref={box}>
      <FilteredList
        label={props.label}
        items={items}
        rows={12}
        nameOf={({ title }) => title}
        isSelected={({ checked }) => checked === true}
        onChoose={choose}
      >
        {({ title, icon }) => (
          <>
            {icon && <Icon name={icon} />}
            <span class="clipped">{title}</span>
          </>
        )}
      </FilteredList>
    </div>
  );
}

interface Props<Item> {
  label: string;
  items: Item[];
  /** Rows in view at once. A longer list gets a filter. */
  rows: number;
  multiple?: boolean;
  nameOf(item: Item): string;
  isSelected(item: Item): boolean;
  onChoose(item: Item, event: MouseEvent | KeyboardEvent): void;
  children(item: Item): ComponentChildren;
  /** Shown under the filter, for acting on all that match. */
  actions?(matches: Item[]): ComponentChildren;
}

/** The very name comes first, and then those that start with it, so that CD4 is not lost among CD40 and PDCD4. */
export function matching<Item>(items: Item[], nameOf: (item: Item) => string, wanted: string): Item[] {
  const ranks: Item[][] = [[], [], []];
  for (const item of items) {
    const name = nameOf(item).toLowerCase();
    const at = name.indexOf(wanted);
    if (at >= 0) ranks[at > 0 ? 2 : Number(name !== wanted)].push(item);
  }
  return ranks.flat();
}

/** A list box that is as quick with 30,000 items as with three. */
export function FilteredList<Item>(props: Props<Item>): VNode {
  const { label, items, rows, nameOf } = props;
  const [filter, setFilter] = useState('');
  const long = items.length > rows;
  const matches = useMemo(() => {
    const wanted = filter.trim().toLowerCase();
    return long && wanted ? matching(items, nameOf, wanted) : items;
  }, [items, filter]);
  const [start] = useState(() => (props.multiple ? 0 : Math.max(0, items.findIndex(props.isSelected))));
  const list = useVirtual(matches.length, (index, event) => props.onChoose(matches[index], event), { start });
  const onInput = (text: string): void => {
    setFilter(text);
    list.rewind();
  };
  const onKeyDown = (event: KeyboardEvent): void => {
    if (event.key !== 'ArrowDown' && event.key !== 'Enter') return;
    if (event.key === 'ArrowDown') list.container.ref.current?.focus();
    list.container.onKeyDown(event);
  };
  return (
    <div class="filtered-list">
      {long && (
        <TextField
          label={`Filter ${label}`}
          placeholder="Filter"
          icon="filter"
          value={filter}
          onInput={onInput}
          onKeyDown={onKeyDown}
        />
      )}
      {props.actions?.(matches)}
      <div
        {...list.container}
        class="list"
        role="listbox"
        aria-label={label}
        aria-multiselectable={props.multiple}
        style={{ height: `${Math.min(rows, items.length) * ROW_HEIGHT}px` }}
      >
        <div class="virtual" style={{ height: `${list.height}px`, '--top': `${list.top}px` }}>
          {list.indices.map((index) => (
            <div
              key={index}
              {...list.row(index)}
              class="row"
              role="option"
              aria-selected={props.isSelected(matches[index])}
              aria-posinset={index + 1}
              aria-setsize={matches.length}
            >
              {props.children(matches[index])}
            </div>
          ))}
        </div>
        {matches.length === 0 && <p class="quiet">Nothing matches.</p>}
      </div>
    </div>
  );
}
