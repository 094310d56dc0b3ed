// The basic controls. This alone imports the toolkit, which is archived upstream.
import '@vscode/codicons/dist/codicon.css';
import {
  provideVSCodeDesignSystem,
  vsCodeButton,
  vsCodeCheckbox,
  vsCodeDropdown,
  vsCodeOption,
  vsCodeProgressRing,
  vsCodeTextField,
} from '@vscode/webview-ui-toolkit';
import { h, type Attributes, type ComponentChildren, type VNode } from 'preact';
import { useLayoutEffect, useRef } from 'preact/hooks';
import { toggled } from '../state/display';
import { useDisplay, useView } from '../state/hooks';

export function registerToolkit(): void {
  provideVSCodeDesignSystem().register(
    vsCodeButton(),
    vsCodeCheckbox(),
    vsCodeDropdown(),
    vsCodeOption(),
    vsCodeProgressRing(),
    vsCodeTextField(),
  );
}

const element = (tag: string, props: object, ...children: ComponentChildren[]): VNode =>
  h(`vscode-${tag}`, props as Attributes, ...children) as VNode;

/** The toolkit also fires "change" when code sets a value. This passes on only what the user changed. */
function useChange<Value>(value: Value, onChange: (value: Value) => void, field = 'value'): EventListener {
  const latest = useRef(value);
  latest.current = value;
  return (event) => {
    const next = Reflect.get(event.currentTarget!, field) as Value;
    if (next !== latest.current) onChange(next);
  };
}

interface ButtonProps {
  onClick(event: MouseEvent): void;
  disabled?: boolean;
  testId?: string;
}

export function Button(
  props: ButtonProps & { primary?: boolean; title?: string; children: ComponentChildren },
): VNode {
  const { onClick, disabled, testId, primary, title, children } = props;
  const appearance = primary ? 'primary' : 'secondary';
  const click = disabled ? undefined : onClick;
  return element('button', { appearance, title, disabled, onClick: click, 'data-testid': testId }, children);
}

export function IconButton(
  props: ButtonProps & { icon: string; label: string; pressed?: boolean; expanded?: boolean },
): VNode {
  const { onClick, disabled, testId, icon, label, pressed, expanded } = props;
  const aria = { 'aria-label': label, 'aria-pressed': pressed, 'aria-expanded': expanded };
  const click = disabled ? undefined : onClick;
  return element(
    'button',
    { appearance: 'icon', title: label, disabled, onClick: click, 'data-testid': testId, ...aria },
    <Icon name={icon} />,
  );
}

export function Checkbox(props: { checked: boolean; onChange(on: boolean): void; children: string }): VNode {
  const { checked, children } = props;
  const onChange = useChange(checked, props.onChange, 'checked');
  return element('checkbox', { checked, onChange }, children);
}

export function Dropdown(props: {
  label: string;
  value: string;
  choices: [value: string, title: string][];
  onChange(value: string): void;
}): VNode {
  const { label, value, choices } = props;
  const onChange = useChange(value, props.onChange);
  const ready = useRef<HTMLElement>(null);
  const options = choices.map(([own, title]) =>
    element('option', { value: own, selected: own === value }, title),
  );
  // It reads its options once, a moment after it is made, and until then reports values of its own.
  const arm = (event: Event): void => void (ready.current = event.currentTarget as HTMLElement);
  const change = (event: Event): unknown => ready.current === event.currentTarget && onChange(event);
  const listeners = { onPointerDownCapture: arm, onKeyDownCapture: arm, onChange: change };
  return element('dropdown', { key: choices.join(), 'aria-label': label, value, ...listeners }, options);
}

export function TextField(props: {
  label: string;
  value: string;
  onInput(value: string): void;
  placeholder?: string;
  icon?: string;
  invalid?: boolean;
  onKeyDown?(event: KeyboardEvent): void;
}): VNode {
  const { label, value, placeholder, icon, invalid, onKeyDown } = props;
  const onInput = useChange(value, props.onInput);
  return element(
    'text-field',
    { value, placeholder, onInput, onKeyDown, 'aria-invalid': invalid },
    icon && <span slot="start" class={`codicon codicon-${icon}`} aria-hidden="true" />,
    <span class="unseen">{label}</span>,
  );
}

export function Spinner(): VNode {
  return element('progress-ring', { 'aria-hidden': true });
}

/** Drawn in the manner of the editor's icons, which lack these. */
const OWN_ICONS: Record<string, VNode> = {
  box: <path d="M2.5 2.5h11v11h-11z" stroke-dasharray="2.75 2.75" stroke-dashoffset="1.375" />,
  lasso: (
    <>
      <ellipse cx="8.2" cy="6.3" rx="6" ry="4" transform="rotate(-12 8 6)" />
      <circle cx="4.6" cy="10.2" r="1.4" />
      <path d="M4.9 11.6c.5 1.2 0 2.4-1.4 3" />
    </>
  ),
  matrix: <path d="M2.5 2.5h11v11h-11zM6.2 2.5v11M9.8 2.5v11M2.5 6.2h11M2.5 9.8h11" />,
  cube: <path d="M8 1.5l5.5 3v7l-5.5 3-5.5-3v-7zM2.5 4.5l5.5 3 5.5-3M8 7.5v7" />,
};

export function Icon({ name }: { name: string }): VNode {
  if (!OWN_ICONS[name]) return <span class={`codicon codicon-${name}`} aria-hidden="true" />;
  return (
    <svg width="16" height="16" fill="none" stroke="currentColor" stroke-linejoin="round" aria-hidden="true">
      {OWN_ICONS[name]}
    </svg>
  );
}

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
  // As a prop, the value would be set again by every rendering, even during a drag.
  useLayoutEffect(() => void (input.current!.valueAsNumber = value), [value]);
  const report = (): void => props.onChange(input.current!.valueAsNumber);
  return (
    <div class="line slider caption" title={title}>
      {ends[0]}
      <input ref={input} type="range" step="5" aria-label={label} onChange={report} />
      {ends[1]}
    </div>
  );
}

export type Fact = [name: string, value: string, explanation?: string];

export function Facts({ facts }: { facts: Fact[] }): VNode {
  return (
    <dl class="facts">
      {facts.map(([name, value, explanation]) => (
        <div title={explanation}>
          <dt class="clipped">{name}</dt>
          <dd>{value}</dd>
        </div>
      ))}
    </dl>
  );
}

export function Swatch({ color, square }: { color: string | undefined; square?: boolean }): VNode | null {
  return color ? <span class={square ? 'swatch square' : 'swatch'} style={{ background: color }} /> : null;
}

/** A line above the map. Any but a warning or an error is set quietly. */
export function Notice(props: {
  icon: string;
  testId: string;
  onDismiss?(): void;
  children: ComponentChildren;
}): VNode {
  const { icon, testId, onDismiss, children } = props;
  return (
    <div class={icon === 'warning' || icon === 'error' ? 'notice' : 'notice calm'} data-testid={testId}>
      <Icon name={icon} />
      <span class="message">{children}</span>
      {onDismiss && <IconButton icon="close" label="Dismiss" onClick={onDismiss} />}
    </div>
  );
}

/** A part of the sidebar that folds, like the Explorer's. `name` is what its state is remembered by. */
export function Section(props: {
  name: string;
  title: string;
  /** It starts folded beside a layout that the user has not asked for, which is enough news at once. */
  isDetail?: boolean;
  actions?: ComponentChildren;
  children: ComponentChildren;
}): VNode {
  const { collapsed } = useDisplay();
  const { name, title, actions, children } = props;
  const startsFolded = useView().blurredShare.value !== undefined && props.isDetail === true;
  const key = startsFolded ? `${name}:unfolded` : name;
  const open = collapsed.value.includes(key) === startsFolded;
  return (
    <section class="section" aria-label={title} data-testid={name}>
      <header>
        <button aria-expanded={open} onClick={() => (collapsed.value = toggled(collapsed.value, key))}>
          <Icon name={open ? 'chevron-down' : 'chevron-right'} />
          <span class="clipped">{title}</span>
        </button>
        {(open || !startsFolded) && actions}
      </header>
      {open && <div class="section-body">{children}</div>}
    </section>
  );
}

export function Link(props: { text: string; onClick(): void; title?: string; testId?: string }): VNode {
  return (
    <button class="link" title={props.title} data-testid={props.testId} onClick={() => props.onClick()}>
      {props.text}
    </button>
  );
}
