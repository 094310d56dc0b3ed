import { ascending, descending, extent, range } from 'd3-array';
import { scaleLog } from 'd3-scale';
import type { VNode } from 'preact';
import { useMemo } from 'preact/hooks';
import { titleOf } from '../src/contract/option-wording';
import type { Size } from './camera';
import { Chart, GridLine, GroupedBars } from './charts/bars';
import { rampColor } from './coloring';
import { Icon, IconButton, Section, Spinner, Swatch } from './controls/toolkit';
import { formatFixed, formatSeconds, formatShare } from './format';
import { clamp } from './numbers';
import { LinkedMap, LinkedMaps } from './plot/linked-maps';
import { Plot } from './plot/plot';
import { methodColor, type ComparedMaps, type Entry } from './state/comparison';
import { useDisplay, usePanel, useSession } from './state/hooks';
import { quietOpacity, type Theme } from './theme';

export function ComparisonView(): VNode {
  const { state } = useSession();
  const { entries } = usePanel().compared;
  return (
    <div class="comparison">
      <LinkedMaps>
        {entries.value.map((entry) => (
          <Cell key={entry.result.id} entry={entry} />
        ))}
      </LinkedMaps>
      <div class="scores">
        <p class="caption" data-testid="reference-note">
          {state.value?.comparison?.note}
        </p>
        <ComparisonTable />
      </div>
    </div>
  );
}

function Cell({ entry: { result, name, isReference, misfit } }: { entry: Entry }): VNode {
  const { openResult } = useSession();
  const { theme } = useDisplay();
  const { compared } = usePanel();
  const cloud = compared.cloudOf(result);
  const reference = compared.referenceFor(cloud);
  const { dark } = theme.value;
  const coloring = useMemo(
    () => reference && compared.gapColoring(cloud!, reference, dark),
    [cloud, reference, dark, compared.largestGap.value],
  );
  const { status, failure } = result;
  const caption = (
    <>
      <strong class="clipped">{name}</strong>
      <span class="count">
        {isReference ? 'reference' : misfit !== undefined && `${formatShare(misfit)} off`}
      </span>
      <IconButton
        icon="screen-full"
        label={`Open ${name} in the full view`}
        testId="open-result"
        disabled={status !== 'done'}
        onClick={() => openResult(result.id)}
      />
    </>
  );
  return (
    <LinkedMap
      name={name}
      caption={caption}
      data-testid="comparison-cell"
      data-method={result.method}
      data-status={status}
    >
      {cloud && !failure && status !== 'cancelled' ? (
        <Plot spec={{ ...compared.plotOf(cloud), coloring }} />
      ) : (
        <div class="vacant">
          {failure ? (
            <p class="alarm">{failure.message}</p>
          ) : status === 'waiting' || status === 'cancelled' ? (
            <p class="quiet">{titleOf(status)}</p>
          ) : (
            <Spinner />
          )}
        </div>
      )}
    </LinkedMap>
  );
}

interface Measure {
  title: string;
  about: string;
  of(entry: Entry): number | null | undefined;
  format(value: number): string;
}

const MEASURES: Measure[] = [
  {
    title: 'Error',
    about: "How far the axes in view are from the reference's, as a share of their size",
    of: ({ misfit }) => misfit,
    format: formatShare,
  },
  {
    title: 'Time',
    about: 'Time to compute, without reading',
    of: ({ result }) => result.seconds?.compute,
    format: formatSeconds,
  },
  {
    title: 'Stress',
    about: 'How far sampled distances on all axes are off; 0 is perfect',
    of: ({ result }) => result.quality?.stress,
    format: (value) => formatFixed(value, 4),
  },
  {
    title: 'Correlation',
    about: "Mean correlation of all axes, weak ones too, with the reference's, after alignment",
    of: ({ correlation, isReference, result }) => (isReference && result.status === 'done' ? 1 : correlation),
    format: (value) => formatFixed(value, 5),
  },
  {
    title: 'Neighbors',
    about: 'Share of nearest neighbors among sampled rows that stay nearest, on all axes',
    of: ({ result }) => result.quality?.neighborhoodPreservation,
    format: formatShare,
  },
];

/** Methods without a value stay at the bottom either way. */
function sorted({ entries, order }: ComparedMaps): Entry[] {
  if (!order.value) return entries.value;
  const { by, down } = order.value;
  const measure = MEASURES.find(({ title }) => title === by);
  const key = (entry: Entry): number | string | undefined =>
    measure ? (measure.of(entry) ?? undefined) : entry.name;
  const lacking = (entry: Entry): number => Number(key(entry) === undefined);
  return entries.value.toSorted(
    (a, b) => lacking(a) - lacking(b) || (down ? descending : ascending)(key(a), key(b)) || 0,
  );
}

function Heading({ title, about }: { title: string; about?: string }): VNode {
  const { order } = usePanel().compared;
  const down = order.value?.by === title ? order.value.down : undefined;
  return (
    <th scope="col" aria-sort={down === undefined ? undefined : down ? 'descending' : 'ascending'}>
      <button title={about} onClick={() => (order.value = { by: title, down: down === false })}>
        {title}
        {down !== undefined && <Icon name={down ? 'arrow-small-down' : 'arrow-small-up'} />}
      </button>
    </th>
  );
}

function ComparisonTable(): VNode {
  const { openResult } = useSession();
  const { theme } = useDisplay();
  const { compared } = usePanel();
  return (
    <table class="scores-table" data-testid="comparison-table" aria-label="Methods compared">
      <thead>
        <tr>
          <Heading title="Method" />
          {MEASURES.map(({ title, about }) => (
            <Heading title={title} about={about} />
          ))}
        </tr>
      </thead>
      <tbody>
        {sorted(compared).map((entry) => (
          <tr key={entry.result.id} data-method={entry.result.method}>
            <th scope="row">
              <button disabled={entry.result.status !== 'done'} onClick={() => openResult(entry.result.id)}>
                <Swatch square color={methodColor(entry, theme.value.dark)} />
                {entry.name}
                {entry.isReference && <span class="quiet">reference</span>}
                {entry.result.failure && <span class="alarm">failed</span>}
              </button>
            </th>
            {MEASURES.map(({ of, format }) => (
              <td data-value={of(entry) ?? undefined}>{of(entry) == null ? '–' : format(of(entry)!)}</td>
            ))}
          </tr>
        ))}
      </tbody>
    </table>
  );
}

export function ErrorByTimeSection(): VNode {
  const { theme } = useDisplay();
  const { entries, varianceSeries } = usePanel().compared;
  const trials = entries.value.flatMap((entry) => {
    const { name, misfit: error, result } = entry;
    return error === undefined || !result.seconds
      ? []
      : { name, error, seconds: result.seconds.compute, color: methodColor(entry, theme.value.dark) };
  });
  return (
    <Section name="tradeoff" title="Error against time">
      <Chart label="Error against time, by method">
        {(size) => <ErrorByTime trials={trials} size={size} theme={theme.value} />}
      </Chart>
      <p class="caption key">
        {varianceSeries(theme.value.dark).map(({ name, color }) => (
          <span class="line">
            <Swatch square color={color} />
            {name}
          </span>
        ))}
      </p>
    </Section>
  );
}

export function GapLegend(): VNode {
  const { theme } = useDisplay();
  const { largestGap } = usePanel().compared;
  const stops = range(9).map((step) => rampColor(step / 8, theme.value.dark));
  return (
    <div data-testid="gap-legend">
      <div class="gradient" style={{ background: `linear-gradient(to right, ${stops})` }} />
      <p class="caption ends">
        <span>0</span>
        <span>≥ {Math.round(100 * largestGap.value)}%</span>
      </p>
      <p class="caption">
        Each row's distance from its place on the reference, as a share of that map's radius.
      </p>
    </div>
  );
}

export function VariancesByMethod(): VNode {
  const { theme } = useDisplay();
  const { varianceSeries } = usePanel().compared;
  const series = varianceSeries(theme.value.dark);
  return (
    <Section name="eigenvalues" title="Variance of each axis">
      <Chart label="Variance of each axis, by method">
        {(size) => <GroupedBars series={series} size={size} theme={theme.value} />}
      </Chart>
    </Section>
  );
}

/** Good methods differ only in the last digits, so the shade counts nines: 0.9 is faint, 0.9999 full. */
function strength(correlation: number): number {
  return clamp(-Math.log10(Math.max(1e-9, 1 - correlation)) / 4, 0, 1);
}

export function AgreementSection(): VNode | null {
  const { state } = useSession();
  const { theme } = useDisplay();
  const { entries } = usePanel().compared;
  const comparison = state.value?.comparison;
  if (!comparison || comparison.results.length < 2) return null;
  const compared = comparison.results.flatMap((id) => entries.value.filter(({ result }) => result.id === id));
  const headings = compared.map((entry) => (
    <abbr title={entry.name} style={{ borderColor: methodColor(entry, theme.value.dark) }}>
      {entry.result.method === 'divide-conquer' ? 'D&C' : entry.name.slice(0, 3)}
    </abbr>
  ));
  return (
    <Section name="agreement" title="Agreement">
      <table class="agreement" aria-label="Correlation between methods">
        <tr>
          <td />
          {headings.map((heading) => (
            <th scope="col">{heading}</th>
          ))}
        </tr>
        {compared.map(({ name }, line) => (
          <tr>
            <th scope="row">{headings[line]}</th>
            {compared.map((other, column) => {
              const value = line === column ? null : (comparison.agreement[line]?.[column] ?? null);
              return value === null ? (
                <td class="quiet">{line === column ? '' : '–'}</td>
              ) : (
                <td
                  data-value={value}
                  style={{ '--strength': strength(value) }}
                  title={`${name} and ${other.name}: ${formatFixed(value, 6)}`}
                >
                  {formatFixed(value, 3).replace('0.', '.').replace('1.000', '1.00')}
                </td>
              );
            })}
          </tr>
        ))}
      </table>
      <p class="caption">Mean correlation of all aligned axes.</p>
    </Section>
  );
}

interface Trial {
  name: string;
  color: string;
  seconds: number;
  error: number;
}

const [TOP, RIGHT, BOTTOM, LEFT] = [8, 18, 18, 38];
/** Smaller errors, and the reference's none, lie on the bottom line. */
const FLOOR = 1e-3;
const ERROR_TICKS = { '≤0.1%': FLOOR, '1%': 0.01, '10%': 0.1, '100%': 1 };

/** Both scales are logarithmic. The best methods lie low and to the left. */
function ErrorByTime({ trials, size, theme }: { trials: Trial[]; size: Size; theme: Theme }): VNode {
  const timeOf = ({ seconds }: Trial): number => Math.max(1e-3, seconds);
  const [soonest = 1, latest = 1] = extent(trials, timeOf);
  const x = scaleLog([soonest / 1.3, latest * 1.3], [LEFT, size.width - RIGHT]);
  const y = scaleLog([FLOOR, 2], [size.height - BOTTOM, TOP]).clamp(true);
  return (
    <g font-size="10" fill={theme.foreground}>
      <g transform={`translate(${LEFT},0)`}>
        {Object.entries(ERROR_TICKS).map(([label, error]) => (
          <GridLine label={label} y={y(error)} width={size.width - LEFT} theme={theme} />
        ))}
      </g>
      {[...new Set([soonest, latest])].map((seconds) => (
        <text x={x(seconds)} y={size.height - 3} text-anchor="middle" opacity={quietOpacity(theme)}>
          {formatSeconds(seconds)}
        </text>
      ))}
      {trials.map((trial) => (
        <circle
          cx={x(timeOf(trial))}
          cy={y(Math.max(FLOOR, trial.error))}
          r="4.5"
          fill={trial.color}
          stroke={theme.background}
          data-testid="trial"
        >
          <title>{`${trial.name}: ${formatShare(trial.error)} off, in ${formatSeconds(trial.seconds)}`}</title>
        </circle>
      ))}
    </g>
  );
}
