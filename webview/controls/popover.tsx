import type { ComponentChildren, VNode } from 'preact';
import { useLayoutEffect, useRef, useState } from 'preact/hooks';
import { clamp } from '../numbers';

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
