import type { VNode } from 'preact';
import { useLayoutEffect, useRef, useState } from 'preact/hooks';
import { Icon } from './icon';
import { roveFocus } from './keys';
import { Popover } from './popover';
import { IconButton } from './toolkit';

export interface MenuItem {
  title: string;
  run?(): void;
  /** A list that takes the menu's place. */
  page?(close: () => void): VNode;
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
  const [opened, setOpened] = useState<Pick<MenuItem, 'page'>>({});
  const box = useRef<HTMLDivElement>(null);
  useLayoutEffect(
    () => box.current?.querySelector<HTMLElement>('vscode-text-field, [role=listbox]')?.focus(),
    [opened],
  );
  if (opened.page)
    return (
      <div key="page" class="menu-page" ref={box}>
        {opened.page(close)}
      </div>
    );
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
                if (page) return setOpened({ page });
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
