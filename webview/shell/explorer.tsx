import type { ComponentChildren, VNode } from 'preact';
import { OPTION_SPECS } from '../../src/contract/options';
import type { Failure, ResultState } from '../../src/contract/protocol';
import { counted } from '../../src/contract/wording';
import { cloudName, type Cloud } from '../cloud';
import { Button, Icon, IconButton, Spinner } from '../controls/toolkit';
import { fileName, formatCount } from '../format';
import { partPlot, titlesOf, wholePlot } from '../plot/compose';
import { LinkedMap, LinkedMaps } from '../plot/linked-maps';
import { Plot, ScatterMatrix } from '../plot/plot';
import { ColorPicker } from '../sidebar/color-section';
import { useDisplay, usePanel, useSession, useView, ViewContext } from '../state/hooks';
import type { Part } from '../state/side-by-side';
import { MapPickers } from './toolbar';

/** Why the picture is not the final one, if that is not plain from the progress bar. */
function caveatOf(cloud: Cloud, result: ResultState | undefined): string | undefined {
  if (cloud.provisional) return `Provisional: a preview of ${counted(cloud.count, 'row')}`;
  if (cloud.result !== result?.id)
    return result?.placed ? undefined : 'The previous map, until the new one is ready';
  if (result.status === 'running' && !result.method)
    return 'A first look by interpolation, until the map settles';
  const behind = result.status === 'done' && cloud.count < result.placed;
  return behind ? `Loading ${formatCount(cloud.count)} of ${counted(result.placed, 'point')}` : undefined;
}

/** One result, in full. */
export function Explorer(): VNode {
  const { session, views } = usePanel();
  if (session.shown.value?.status === 'failed') return <Failed />;
  if (!views.isDouble.value || views.open.value.every(({ shownCloud }) => !shownCloud.value))
    return <Stage />;
  return (
    <LinkedMaps shape={VIEW_SHAPE}>
      {views.open.value.map((view, at) => (
        <ViewContext.Provider key={view.prefix} value={view}>
          <ViewCell name={at === 0 ? 'First view' : 'Second view'} />
        </ViewContext.Provider>
      ))}
    </LinkedMaps>
  );
}

function Stage(): VNode {
  const { session, views } = usePanel();
  const view = useView();
  const [cloud, split] = [view.shownCloud.value, views.split.value];
  if (!cloud) return <Waiting />;
  const caveat = caveatOf(cloud.filtered?.whole ?? cloud, session.shown.value);
  return (
    <div class="stage" data-arrangement={cloud.arrangement}>
      {cloud.arrangement === 'matrix' ? (
        <ScatterMatrix view={view} cloud={cloud} />
      ) : split ? (
        <Split cloud={cloud} {...split} />
      ) : (
        <Plot spec={wholePlot(view, cloud)} />
      )}
      {caveat && (
        <p class="caveat" data-testid={cloud.provisional ? 'provisional' : 'caveat'}>
          {caveat}
        </p>
      )}
    </div>
  );
}

// Side by side.

/** A view needs the width for its lists, which also take some of its height. */
const VIEW_SHAPE = { narrowest: 330, aspect: 0.8 };
const PART_SHAPE = { narrowest: 110, aspect: 1.1 };

/** One of two views. Touching it makes it the active one. */
function ViewCell({ name }: { name: string }): VNode {
  const { views } = usePanel();
  const view = useView();
  const coloring = view.coloring.value;
  const steps = coloring?.groups.flatMap(({ color, missing }) => (missing ? [] : color));
  const close = (): void => views.showOne(view);
  const caption = (
    <>
      <MapPickers />
      <ColorPicker />
      <IconButton icon="close" label={`Close the ${name.toLowerCase()}`} onClick={close} />
    </>
  );
  const activate = (): void => views.activate(view);
  return (
    <LinkedMap
      name={name}
      caption={caption}
      data-testid="view"
      aria-current={view === views.active.value}
      onPointerDownCapture={activate}
      onFocusCapture={activate}
    >
      <Stage />
      {coloring?.ends && (
        <p class="line ramp-key" data-testid="ramp-key">
          {coloring.ends[0]}
          <span style={{ background: `linear-gradient(to right, ${steps})` }} />
          {coloring.ends[1]}
        </p>
      )}
    </LinkedMap>
  );
}

function Split({ cloud, column, parts }: { cloud: Cloud; column: string; parts: Part[] }): VNode {
  const { session, display, views, view } = usePanel();
  const fit = (): void => display.setCamera(cloudName(cloud), undefined);
  return (
    <div class="split" data-testid="split">
      <header class="line">
        <span class="clipped">
          Split by <strong>{column}</strong>, on {titlesOf(session, cloud).join(' and ')}
        </span>
        <IconButton icon="screen-full" label="Fit all points" onClick={fit} />
        <IconButton icon="close" label="End the split" onClick={() => views.showOne()} />
      </header>
      <LinkedMaps shape={PART_SHAPE}>
        {parts.map(({ name, rows }, at) => {
          const caption = (
            <>
              <strong class="clipped" title={name}>
                {name}
              </strong>
              <span class="quiet">{formatCount(rows.length)}</span>
            </>
          );
          return (
            <LinkedMap key={at} name={name} caption={caption} data-testid="part">
              <Plot spec={partPlot(view, cloud, rows)} />
            </LinkedMap>
          );
        })}
      </LinkedMaps>
    </div>
  );
}

// What stands in for the map when there is none.

function State(props: {
  icon?: string;
  title: string;
  testId?: string;
  children?: ComponentChildren;
}): VNode {
  return (
    <div class="state" data-testid={props.testId}>
      {props.icon ? <Icon name={props.icon} /> : <Spinner />}
      <h2>{props.title}</h2>
      {props.children}
    </div>
  );
}

function useSourceName(): string {
  const { job } = useSession();
  return job.value ? fileName(job.value.path) : 'the file';
}

function Waiting(): VNode {
  const { shown, state } = useSession();
  const source = useSourceName();
  if (shown.value?.status === 'done' && shown.value.placed === 0) {
    return (
      <State icon="graph-scatter" title="Nothing to draw" testId="empty">
        <p>No row of {source} has coordinates.</p>
      </State>
    );
  }
  const reading = !shown.value || state.value?.progress?.phase === 'reading';
  return (
    <State title={`${reading ? 'Reading' : 'Mapping'} ${source}`} testId="loading">
      <p class="quiet">Points appear here as soon as the first rows are placed.</p>
    </State>
  );
}

export function Cancelled(): VNode {
  const { state, tell } = useSession();
  const source = useSourceName();
  const reason = state.value?.failure?.message;
  return (
    <State icon="stop-circle" title={reason ? 'This run has ended' : 'Cancelled'} testId="cancelled">
      <p>{reason ?? `The run on ${source} was stopped. No file was changed.`}</p>
      <div class="buttons">
        <Button primary testId="retry" onClick={() => tell({ type: 'retry' })}>
          Run again
        </Button>
      </div>
    </State>
  );
}

/** The tab with the option that a failure names, or else the one where its kind is most often mended. */
function tabFor({ kind, message }: Failure): 'data' | 'adjust' {
  const named = Object.values(OPTION_SPECS).find(({ title }) => message.includes(`“${title}”`));
  return (named ? named.stage === 'read' : kind === 'data') ? 'data' : 'adjust';
}

/** The whole job's failure, or that of the one result on show. Trying again is advised only after a fault. */
export function Failed(): VNode {
  const { status, state, shown, canCompute, tell, brief } = useSession();
  const { openTab } = useDisplay();
  const { goBack } = usePanel();
  const source = useSourceName();
  const whole = status.value === 'failed';
  const failure = (whole ? state.value?.failure : shown.value?.failure) ?? { kind: 'fault', message: '' };
  const isFault = failure.kind === 'fault';
  const title = !whole ? 'These rows could not be mapped' : `${source} could not be mapped`;
  const tab = tabFor(failure);
  return (
    <State icon="error" title={isFault ? 'The run stopped unexpectedly' : title}>
      <p role="alert" data-testid="error">
        {brief(failure.message)}
      </p>
      <div class="buttons">
        {!whole && (
          <Button primary onClick={goBack}>
            Go back
          </Button>
        )}
        {whole && !isFault && canCompute.value && (
          <Button primary onClick={() => openTab(tab)}>
            {tab === 'data' ? 'Change how it is read' : 'Change the options'}
          </Button>
        )}
        {whole && (
          <Button primary={isFault} testId="retry" onClick={() => tell({ type: 'retry' })}>
            {failure.kind === 'data' ? 'Read the file again' : 'Try again'}
          </Button>
        )}
        <Button onClick={() => tell({ type: 'showLog' })}>Show log</Button>
      </div>
    </State>
  );
}
