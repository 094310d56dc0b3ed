// Sizes, keys and scrolling for lists of any length.
import type { RefObject } from 'preact';
import { useId, useLayoutEffect, useRef, useState } from 'preact/hooks';
import type { Size } from '../camera';
import { clamp } from '../numbers';

const STEPS: Record<string, number> = {
  ArrowUp: -1,
  ArrowDown: 1,
  PageUp: -10,
  PageDown: 10,
  Home: -Infinity,
  End: Infinity,
};
const SIDEWAYS: Record<string, number> = { ArrowLeft: -1, ArrowRight: 1 };

/**
 * Where a key leads in a list, or undefined for a key that does not move. A key that moves is consumed. With
 * `across`, so many items stand in a line, and the keys for left and right move too.
 */
export function stepped(
  event: KeyboardEvent,
  index: number,
  count: number,
  across?: number,
): number | undefined {
  const step = event.key in STEPS ? STEPS[event.key] * (across ?? 1) : across && SIDEWAYS[event.key];
  if (step === undefined || count === 0) return undefined;
  event.preventDefault();
  return clamp(index + step, 0, count - 1);
}

/** Moves the focus among the elements of the listening container that match `selector`. */
export function roveFocus(event: KeyboardEvent, selector: string): void {
  const items = [...(event.currentTarget as Element).querySelectorAll<HTMLElement>(selector)];
  const next = stepped(event, items.indexOf(event.target as HTMLElement), items.length, 1);
  if (next !== undefined) items[next].focus();
}

/** Whether the key presses the focused item, in which case it is consumed. */
export function presses(event: KeyboardEvent): boolean {
  if (event.key !== 'Enter' && event.key !== ' ') return false;
  event.preventDefault();
  return true;
}

export function extendsChoice({ shiftKey, ctrlKey, metaKey }: MouseEvent | KeyboardEvent): boolean {
  return shiftKey || ctrlKey || metaKey;
}

/** The inner size of the element that gets the ref; zero until it is laid out. */
export function useSize(): [RefObject<HTMLDivElement | null>, Size] {
  const ref = useRef<HTMLDivElement>(null);
  const [size, setSize] = useState<Size>({ width: 0, height: 0 });
  useLayoutEffect(() => {
    const element = ref.current!;
    const measure = (): void => {
      // The client size is rounded, sometimes up.
      const outer = element.getBoundingClientRect();
      const width = Math.min(element.clientWidth, Math.floor(outer.width));
      const height = Math.min(element.clientHeight, Math.floor(outer.height));
      setSize((old) => (old.width === width && old.height === height ? old : { width, height }));
    };
    const observer = new ResizeObserver(measure);
    observer.observe(element);
    measure();
    return () => observer.disconnect();
  }, []);
  return [ref, size];
}

export const ROW_HEIGHT = 22;
/** Browsers cut off elements of some 30 million pixels, so longer lists scroll faster than they move. */
const MOST_HEIGHT = 8_000_000;

export interface VirtualWindow {
  /** Of the scrolled content. */
  height: number;
  first: number;
  end: number;
  /** Where row `first` is put within the content. */
  top: number;
}

function speedOf(count: number, viewHeight: number): number {
  return count * ROW_HEIGHT <= MOST_HEIGHT
    ? 1
    : (count * ROW_HEIGHT - viewHeight) / (MOST_HEIGHT - viewHeight);
}

/** Which rows of a long list are in view. */
export function virtualWindow(count: number, viewHeight: number, scrollTop: number): VirtualWindow {
  const height = Math.min(MOST_HEIGHT, count * ROW_HEIGHT);
  const scrolled = clamp(scrollTop, 0, Math.max(0, height - viewHeight));
  const offset = scrolled * speedOf(count, viewHeight);
  const first = Math.floor(offset / ROW_HEIGHT);
  const end = Math.min(count, Math.ceil((offset + viewHeight) / ROW_HEIGHT));
  return { height, first, end, top: scrolled - (offset - first * ROW_HEIGHT) };
}

/** The nearest scroll position at which a row is wholly in view. */
export function scrollToShow(index: number, count: number, viewHeight: number, scrollTop: number): number {
  const speed = speedOf(count, viewHeight);
  const [least, most] = [((index + 1) * ROW_HEIGHT - viewHeight) / speed, (index * ROW_HEIGHT) / speed];
  return clamp(scrollTop, Math.ceil(least), Math.floor(most));
}

export type Activate = (index: number, event: MouseEvent | KeyboardEvent) => void;

export interface Virtual extends VirtualWindow {
  indices: number[];
  /** For the element that scrolls. */
  container: { ref: RefObject<HTMLDivElement | null>; onKeyDown(event: KeyboardEvent): void };
  /** For the element of one row. */
  row(index: number): object;
  rewind(): void;
}

/** Scrolling and keys for a list of which only the rows in view exist. If it `walks`, moving to a row activates it. */
export function useVirtual(
  count: number,
  activate: Activate,
  { headerHeight = 0, start = 0, walks = false } = {},
): Virtual {
  const [ref, size] = useSize();
  const [scrollTop, setScrollTop] = useState(0);
  // A walk begins before the first row, so that its first step leads there.
  const [chosen, setChosen] = useState(walks ? -1 : start);
  const id = useId();
  const cursor = Math.min(chosen, count - 1);
  const viewHeight = Math.max(0, size.height - headerHeight);
  const view = virtualWindow(count, viewHeight, scrollTop);
  const indices = Array.from({ length: Math.max(0, view.end - view.first) }, (_, at) => view.first + at);
  useLayoutEffect(() => {
    if (viewHeight > 0 && start > 0) ref.current!.scrollTop = scrollToShow(cursor, count, viewHeight, 0);
  }, [viewHeight > 0]);
  const container = {
    ref,
    tabIndex: 0,
    'aria-activedescendant': indices.includes(cursor) ? `${id}-${cursor}` : undefined,
    onScroll: () => setScrollTop(ref.current!.scrollTop),
    onKeyDown(event: KeyboardEvent): void {
      const next = stepped(event, cursor, count);
      if (next !== undefined) {
        setChosen(next);
        if (walks) activate(next, event);
        ref.current!.scrollTop = scrollToShow(next, count, viewHeight, scrollTop);
      } else if (count > 0 && presses(event)) activate(Math.max(0, cursor), event);
    },
  };
  const row = (index: number): object => ({
    id: `${id}-${index}`,
    'data-cursor': index === cursor,
    onClick(event: MouseEvent): void {
      setChosen(index);
      activate(index, event);
    },
  });
  const rewind = (): void => {
    setChosen(walks ? -1 : 0);
    ref.current?.scrollTo({ top: 0 });
  };
  return { ...view, indices, container, row, rewind };
}
