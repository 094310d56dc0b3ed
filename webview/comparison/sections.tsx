import { range } from 'd3-array';
import type { VNode } from 'preact';
import { ErrorByTime } from '../charts/error-by-time';
import { GroupedBars } from '../charts/grouped-bars';
import { rampColor } from '../color/palette';
import { Section } from '../controls/section';
import { useSize } from '../controls/use-size';
import { formatFixed } from '../format';
import { clamp } from '../numbers';
import { session } from '../state/session';
import { theme } from '../state/theme';
import { entries, methodColor, varianceSeries } from './entries';
import { largestGap } from './gaps';

export function ErrorByTimeSection(): VNode {
  return (
    <Section name="tradeoff" title="Error against time">
      <Trials />
      <p class="caption key">
        {varianceSeries(theme.value.dark).map(({ name, color }) => (
          <span>
            <span class="swatch square" style={{ background: color }} />
            {name}
          </span>
        ))}
      </p>
    </Section>
  );
}

function Trials(): VNode {
  const [ref, size] = useSize();
  const trials = entries.value.flatMap((entry) => {
    const { name, misfit: error, result } = entry;
    return error === undefined || !result.seconds
      ? []
      : { name, error, seconds: result.seconds.compute, color: methodColor(entry, theme.value.dark) };
  });
  return (
    <div ref={ref} class="chart">
      <svg class="fill" role="img" aria-label="Error against time, by method">
        {size.width > 0 && <ErrorByTime trials={trials} size={size} theme={theme.value} />}
      </svg>
    </div>
  );
}

export function GapLegend(): VNode {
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
  return (
    <Section name="eigenvalues" title="Variance of each axis">
      <Bars />
    </Section>
  );
}

function Bars(): VNode {
  const [ref, size] = useSize();
  return (
    <div ref={ref} class="chart">
      <svg class="fill" role="img" aria-label="Variance of each axis, by method">
        {size.width > 0 && (
          <GroupedBars series={varianceSeries(theme.value.dark)} size={size} theme={theme.value} />
        )}
      </svg>
    </div>
  );
}

/** Good methods differ only in the last digits, so the shade counts nines: 0.9 is faint, 0.9999 full. */
function strength(correlation: number): number {
  return clamp(-Math.log10(Math.max(1e-9, 1 - correlation)) / 4, 0, 1);
}

export function AgreementSection(): VNode | null {
  const comparison = session.value?.comparison;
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
