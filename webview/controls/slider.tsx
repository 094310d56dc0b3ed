import type { VNode } from 'preact';
import { useLayoutEffect, useRef } from 'preact/hooks';

/** From 0 to 100, between two words. It reports a value when it is let go. */
export function Slider(props: {
  label: string;
  ends: [low: string, high: string];
  title?: string;
  value: number;
  onChange(value: number): void;
}): VNode {
  const { label, ends, title, value } = props;
  const input = useRef<HTMLInputElement>(null);
  // Not by a property, which every new state would set again under the user's drag.
  useLayoutEffect(() => void (input.current!.valueAsNumber = value), [value]);
  return (
    <div class="slider caption" title={title}>
      {ends[0]}
      <input
        ref={input}
        type="range"
        min="0"
        max="100"
        step="5"
        aria-label={label}
        onChange={({ currentTarget }) => props.onChange(currentTarget.valueAsNumber)}
      />
      {ends[1]}
    </div>
  );
}
