import { max } from 'd3-array';
import type { VNode } from 'preact';
import { useLayoutEffect, useMemo, useRef, useState } from 'preact/hooks';
import type { TimeRange } from '../../src/contract/protocol';
import { counted } from '../../src/contract/wording';
import { chosenRange, countGroups, type Coloring, type Group, type Numbers } from '../coloring';
import { FilteredList } from '../controls/menu';
import { extendsChoice, roveFocus } from '../controls/scrolling';
import { Link, Swatch, TextField } from '../controls/toolkit';
import { formatCount } from '../format';
import { useSelection, useView } from '../state/hooks';

interface Tally {
  counts: Uint32Array;
  /** Of the selected rows, if there are any. */
  selected?: Uint32Array;
}

export function Legend({ coloring }: { coloring: Coloring }): VNode {
  const { shownRows } = useSelection();
  const { colorEdits, editColors } = useView();
  const counts = useMemo(() => countGroups(coloring, shownRows.value), [coloring, shownRows.value]);
  const rows = useSelection().selected.value;
  const selected = useMemo(() => rows && countGroups(coloring, rows), [coloring, rows]);
  const listed = useMemo(
    () => coloring.groups.filter(({ code, missing }) => counts[code] > 0 && (missing || !coloring.ends)),
    [counts],
  );
  return (
    <>
      {coloring.ends && <Histogram coloring={coloring} counts={counts} selected={selected} />}
      {listed.length > 0 && <Categories groups={listed} counts={counts} selected={selected} />}
      {colorEdits.value && <Link text="Reset the colors" onClick={() => editColors(undefined)} />}
    </>
  );
}

const countText = (all: number, selected = 0): string =>
  (selected > 0 && selected < all ? `${formatCount(selected)} of ` : '') + formatCount(all);

function Categories({ groups, counts, selected }: Tally & { groups: Group[] }): VNode {
  const { isolated, isolate } = useView();
  return (
    <FilteredList
      label="categories"
      items={groups}
      rows={12}
      multiple
      nameOf={({ name }) => name}
      isSelected={({ code }) => isolated.value.includes(code)}
      onChoose={({ code }, event) => isolate(code, extendsChoice(event))}
    >
      {({ code, name, color, missing }) => (
        <div class="line category" data-faded={selected?.[code] === 0} data-missing={missing}>
          {missing ? <Swatch color={color} /> : <ColorWell name={name} color={color} />}
          <span class="clipped" title={name}>
            {name}
          </span>
          <span class="count">{countText(counts[code], selected?.[code])}</span>
        </div>
      )}
    </FilteredList>
  );
}

/** The ramp, with the number of rows above each of its steps. */
function Histogram({ coloring: { groups, ends }, counts, selected }: Tally & { coloring: Coloring }): VNode {
  const { colorValues, isolated, isolate } = useView();
  const bins = groups.filter(({ missing }) => !missing);
  const [isEditing, setEditing] = useState(false);
  const values = colorValues.value.value?.values;
  const most = max(bins, ({ code }) => counts[code]) || 1;
  return (
    <div data-testid="ramp">
      <div
        class="histogram"
        role="group"
        aria-label="Ranges"
        onKeyDown={(event) => roveFocus(event, 'button')}
      >
        {bins.map(({ code, name, color }) => (
          <button
            title={`${name}: ${counted(counts[code], 'row')}`}
            tabIndex={code === 0 ? 0 : -1}
            aria-pressed={isolated.value.includes(code)}
            data-faded={selected?.[code] === 0}
            style={{ '--color': color, '--height': `${(100 * counts[code]) / most}%` }}
            onClick={(event) => isolate(code, extendsChoice(event))}
          />
        ))}
      </div>
      {isEditing && values?.kind === 'numbers' ? (
        <RampEnds values={values} ends={ends!} close={() => setEditing(false)} />
      ) : (
        <button class="caption ends" title="Change the range" onClick={() => setEditing(true)}>
          {ends?.map((end) => (
            <span>{end}</span>
          ))}
        </button>
      )}
    </div>
  );
}

// The controls for a category's color and for a ramp's range.

/** A legend's swatch that opens the system's color picker. */
function ColorWell({ name, color }: Pick<Group, 'name' | 'color'>): VNode {
  const { colorEdits, editColors } = useView();
  const input = useRef<HTMLInputElement>(null);
  // As a prop, the value would be set again by every rendering, even while the picker is open.
  useLayoutEffect(() => void (input.current!.value = color), [color]);
  const choose = (): void => {
    const others = colorEdits.value?.colors?.filter(([own]) => own !== name) ?? [];
    editColors({ ...colorEdits.value, colors: [...others, [name, input.current!.value]] });
  };
  return (
    <input
      ref={input}
      type="color"
      class="swatch"
      title="Change the color"
      aria-label={`Color of ${name}`}
      onClick={(event) => event.stopPropagation()}
      onKeyDown={(event) => (event.key === 'Enter' || event.key === ' ') && event.stopPropagation()}
      onChange={choose}
    />
  );
}

/** NaN if it cannot be read. Times are in UTC, like the ramp's labels. */
function parseEnd(text: string, time: TimeRange | undefined): number {
  if (!time) return Number(text.replace('−', '-').replace(/,(?=\d{3}(?!\d))/g, ''));
  const whole = time.isClock ? `1970-01-01 ${text}` : text;
  if (!/^\d{4}(?:-\d\d){0,2}(?: \d\d(?::\d\d){1,2})?$/.test(whole)) return NaN;
  return Date.parse(whole.includes(' ') ? `${whole.replace(' ', 'T')}Z` : whole);
}

/** The ends of a ramp, which can be typed over. An empty one is left to the data. */
function RampEnds(props: { values: Numbers; ends: string[]; close(): void }): VNode {
  const { colorEdits, editColors } = useView();
  const { values, ends, close } = props;
  const { time } = values;
  const [first] = useState(ends.map((end) => end.replace(/^[≤≥] /, '')));
  const [texts, setTexts] = useState(first);
  const [isWrong, setWrong] = useState(false);
  const box = useRef<HTMLDivElement>(null);
  useLayoutEffect(() => box.current!.querySelector<HTMLElement>('vscode-text-field')!.focus(), []);
  const apply = (): void => {
    const before = [colorEdits.value?.low, colorEdits.value?.high];
    const [low, high] = texts.map((text, at) =>
      text === first[at] ? before[at] : text.trim() ? parseEnd(text.trim(), time) : undefined,
    );
    const usual = chosenRange(values, {}).map((end) => end + (time?.first ?? 0));
    const span = (high ?? usual[1]) - (low ?? usual[0]);
    if (!(span > 0 && span < Infinity)) return setWrong(true);
    editColors({ ...colorEdits.value, low, high });
    close();
  };
  const onKeyDown = (event: KeyboardEvent): void => {
    if (event.key === 'Enter') apply();
    if (event.key !== 'Escape') return;
    event.stopPropagation();
    close();
  };
  return (
    <>
      <div class="ramp-ends" ref={box} onKeyDown={onKeyDown}>
        {['Low end', 'High end'].map((label, at) => (
          <TextField
            label={label}
            value={texts[at]}
            placeholder="Automatic"
            invalid={isWrong}
            onInput={(text) => setTexts(texts.with(at, text))}
          />
        ))}
        <Link text="Set" onClick={apply} />
      </div>
      {isWrong && (
        <p class="alarm" role="alert">
          Give two {time ? `times such as ${first[0]}, the earlier` : 'numbers, the lower'} one first.
        </p>
      )}
    </>
  );
}
