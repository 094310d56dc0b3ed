import { batch, useComputed, useSignal } from '@preact/signals';
import type { VNode } from 'preact';
import { useLayoutEffect, useRef, useState } from 'preact/hooks';
import { counted } from '../../src/contract/wording';
import { Viewport, type Size } from '../camera';
import { axisNumbers, cloudName, type Cloud } from '../cloud';
import { useSize } from '../controls/scrolling';
import { IconButton } from '../controls/toolkit';
import { axisName } from '../format';
import { positionOf, type Point } from '../raster/projection';
import type { PlotSpec, View } from '../state/view';
import { compose, matrixPlots, titlesOf } from './compose';
import { Frame, inside, marginFor, pathOf } from './frame';
import { MapNotes, useRowNames, useRowPictures } from './map-notes';
import { Echo, MarkerKey, Pin, Ring, Scatter } from './marks';
import {
  bringIntoView,
  KEY_HELP,
  listenForGestures,
  resetView,
  steerByKey,
  zoomIn,
  type Hovered,
  type Steered,
} from './steering';
import { Tooltip } from './tooltip';

export function viewportOf({ view: { display }, ranges, cameraKey }: PlotSpec, size: Size): Viewport {
  return new Viewport(ranges, size, display.cameraOf(cameraKey), display.rotation.value);
}

export function Plot({ spec }: { spec: PlotSpec }): VNode {
  const [ref, size] = useSize();
  return (
    <div class="plot" ref={ref}>
      {size.width > 0 && size.height > 0 && (
        <SizedPlot key={spec.view.prefix} spec={spec} size={inside(size, marginFor(spec.titles))} />
      )}
    </div>
  );
}

function SizedPlot({ spec, size }: { spec: PlotSpec; size: Size }): VNode {
  const { view, cloud, cameraKey, titles } = spec;
  const { theme, rotation, tool } = view.display;
  const area = useRef<HTMLDivElement>(null);
  const [hovered, setHovered] = useState<Hovered | undefined>(undefined);
  const [outline, setOutline] = useState<Point[]>([]);

  // A new composition means drawing every point again, so it is made only when one of its inputs changes.
  const input = useSignal({ spec, size, key: '' });
  const picture = [cloudName(cloud), cloud.revision, cloud.count, cloud.complete, cloud.filtered?.key];
  const key = JSON.stringify([spec.ranges, cameraKey, size, picture]);
  const old = input.peek();
  if (key !== old.key || spec.coloring !== old.spec.coloring || spec.rows !== old.spec.rows)
    input.value = { spec, size, key };
  const camera = useComputed(() => view.display.cameraOf(input.value.spec.cameraKey));
  const viewport = useComputed(
    () => new Viewport(input.value.spec.ranges, input.value.size, camera.value, rotation.value),
  );
  const composition = useComputed(() =>
    compose(input.value.spec, viewport.value, theme.value, input.value.spec.coloring ?? view.coloring.value),
  ).value;

  const plot: Steered = { spec, viewport: viewport.value, composition, setHovered, setOutline };
  const latest = useRef(plot);
  latest.current = plot;
  useLayoutEffect(() => listenForGestures(area.current!, () => latest.current), []);
  useLayoutEffect(() => setHovered(undefined), [key]);
  const shared = hovered?.overlay ? undefined : hovered?.row;
  useLayoutEffect(() => {
    if (shared === undefined) return undefined;
    const { hovered: row } = view.selection;
    row.value = shared;
    return () => void (row.peek() === shared && (row.value = undefined));
  }, [shared]);
  const sought = view.selection.sought.value;
  const met = useRef(sought);
  useLayoutEffect(() => {
    if (sought && sought !== met.current) bringIntoView(plot, sought.row);
  }, [sought]);

  const { left, top } = marginFor(titles);
  const box = { left: `${left}px`, top: `${top}px`, width: `${size.width}px`, height: `${size.height}px` };
  const full = titles.length > 0;
  useRowNames(spec, plot.viewport, full);
  useRowPictures(spec, plot.viewport, full);
  const { projection } = composition.scene.layers[0];
  const spot = hovered && positionOf(hovered.projection, hovered.row);
  const corner = spot && area.current?.getBoundingClientRect();
  const { count: points, provisional, moving, revision } = cloud;
  const overlayPoints = composition.added.reduce((sum, { overlay }) => sum + overlay.far.length, 0);
  return (
    <>
      <svg class="fill" aria-hidden="true">
        <g transform={`translate(${left},${top})`}>
          <Frame viewport={plot.viewport} titles={titles} theme={theme.value} />
        </g>
      </svg>
      <div
        ref={area}
        class="plot-area"
        style={box}
        tabIndex={0}
        role="application"
        aria-roledescription="scatter plot"
        aria-label={`${counted(spec.rows?.length ?? cloud.count, 'row')} on ${(full ? titles : axisNumbers(cloud).map(axisName)).join(' and ')}`}
        aria-description={KEY_HELP}
        data-testid="plot"
        data-tool={tool.value}
        data-hovering={hovered !== undefined}
        onKeyDown={(event) => steerByKey(plot, event)}
      >
        {/* A layout's frames are themselves the motion, so only the first and the last are traveled to. */}
        <Scatter
          scene={composition.scene}
          arrangement={`${cloudName(cloud)}:${moving ? 'moving' : revision}`}
          viewpoint={JSON.stringify([camera.value, rotation.value, size])}
          final={cloud.complete}
          facts={{ points, provisional, step: moving && revision, overlayPoints }}
          testId="scatter"
        />
        <svg class="fill" aria-hidden="true">
          {full && <MapNotes {...plot} theme={theme.value} coloring={view.coloring.value} />}
          <Pin projection={projection} />
          {spot ? <Ring at={spot} radius={6} testId="hover-ring" /> : <Echo projection={projection} />}
          {outline.length > 0 && <path class="outline" d={`${pathOf([outline])}Z`} />}
        </svg>
      </div>
      {full && (
        <div class="plot-corners" style={box}>
          <PlotTools plot={plot} />
          <MarkerKey markers={composition.markers} />
        </div>
      )}
      {hovered && spot && corner && (
        <Tooltip view={view} hovered={hovered} at={[corner.left + spot[0], corner.top + spot[1]]} />
      )}
    </>
  );
}

function PlotTools({ plot }: { plot: Steered }): VNode {
  return (
    <div class="plot-tools" role="group" aria-label="Zoom">
      <IconButton icon="zoom-in" label="Zoom in" onClick={() => zoomIn(plot, 1)} />
      <IconButton icon="zoom-out" label="Zoom out" onClick={() => zoomIn(plot, -1)} />
      <IconButton icon="screen-full" label="Fit all points" onClick={() => resetView(plot)} />
    </div>
  );
}

export function ScatterMatrix({ view, cloud }: { view: View; cloud: Cloud }): VNode {
  const titles = titlesOf(view.session, cloud);
  const enlarge = (pair: number[]): void =>
    batch(() => pair.forEach((axis, slot) => view.chooseAxis(slot, axis)));
  return (
    <div class="matrix" style={{ '--across': titles.length }} data-testid="matrix">
      {matrixPlots(view, cloud).flatMap((cells, line) =>
        cells.map((spec, column) =>
          spec ? (
            <div class="matrix-cell">
              <Plot spec={spec} />
              <IconButton
                icon="screen-full"
                label={`Enlarge ${axisName(column)} and ${axisName(line)}`}
                onClick={() => enlarge([column, line])}
              />
            </div>
          ) : (
            <div class="matrix-title">{titles[line]}</div>
          ),
        ),
      )}
    </div>
  );
}
