// What is drawn on a plot: its points, the key to their shapes, and rings around single rows.
import type { VNode } from 'preact';
import { useLayoutEffect, useRef } from 'preact/hooks';
import { POLYGONS } from '../raster/dots';
import { Painter } from '../raster/painter';
import { positionOf, type Point, type Projection } from '../raster/projection';
import type { Scene } from '../raster/scene';
import { useDisplay, useSelection } from '../state/hooks';
import { mayAnimate } from '../theme';
import type { Marker } from './compose';
import { pathOf } from './frame';

/** A raster shape as a vector, for legends and exports. */
export function ShapeMark(props: Omit<Marker, 'name'> & { x: number; y: number; radius: number }): VNode {
  const { shape, x, y, radius, color } = props;
  if (shape === 'disc') return <circle cx={x} cy={y} r={radius} fill={color} />;
  if (shape === 'ring')
    return (
      <circle cx={x} cy={y} r={radius} fill="none" stroke={color} stroke-width={Math.max(1, radius * 0.3)} />
    );
  const corners = POLYGONS[shape].map(
    ([dx, dy]) => `${(x + dx * radius).toFixed(2)},${(y + dy * radius).toFixed(2)}`,
  );
  return <polygon points={corners.join(' ')} fill={color} />;
}

export function MarkerKey({ markers }: { markers: Marker[] }): VNode | null {
  if (markers.length === 0) return null;
  return (
    <ul class="marker-key" data-testid="marker-key">
      {markers.map(({ name, shape, color }) => (
        <li class="line">
          <svg width="12" height="12" aria-hidden="true">
            <ShapeMark shape={shape} x={6} y={6} radius={4.2} color={color} />
          </svg>
          <span class="clipped">{name}</span>
        </li>
      ))}
    </ul>
  );
}

export function Ring({ at: [x, y], radius, testId }: { at: Point; radius: number; testId: string }): VNode {
  const { background, foreground } = useDisplay().theme.value;
  return (
    <g fill="none">
      <circle cx={x} cy={y} r={radius} stroke={background} stroke-width="3.5" />
      <circle cx={x} cy={y} r={radius} stroke={foreground} stroke-width="1.5" data-testid={testId} />
    </g>
  );
}

/** The row that is under the pointer in another plot. */
export function Echo({ projection }: { projection: Projection }): VNode | null {
  const row = useSelection().hovered.value;
  const at = row === undefined ? undefined : positionOf(projection, row);
  return at ? <Ring at={at} radius={6} testId="echo-ring" /> : null;
}

/** The pinned row, tied to its neighbors in the original space. */
export function Pin({ projection }: { projection: Projection }): VNode | null {
  const { theme } = useDisplay();
  const { pinned, neighbors } = useSelection();
  const at = pinned.value === null ? undefined : positionOf(projection, pinned.value);
  if (!at) return null;
  const known = neighbors.value.value;
  const near = (known?.row === pinned.value ? known.rows : []).flatMap((row) => {
    const position = positionOf(projection, row);
    return position ? [position] : [];
  });
  return (
    <g>
      <path d={pathOf(near.map((end) => [at, end]))} stroke={theme.value.foreground} opacity="0.55" />
      {near.map((position) => (
        <Ring at={position} radius={4.5} testId="neighbor-ring" />
      ))}
      <Ring at={at} radius={8} testId="pin-ring" />
    </g>
  );
}

interface Props {
  scene: Scene;
  /** Points travel to their new places when this changes. */
  arrangement: string;
  /** Changes when the user moves the view. */
  viewpoint: string;
  /** Nothing more is to come, so the picture is settled once it is painted. */
  final: boolean;
  /** Written to the canvas's data attributes together with the picture that they describe. */
  facts?: Record<string, number | boolean>;
  testId: string;
}

export function Scatter({ scene, arrangement, viewpoint, final, facts, testId }: Props): VNode {
  const canvas = useRef<HTMLCanvasElement>(null);
  const painter = useRef<Painter>(null);
  const lastViewpoint = useRef(viewpoint);
  useLayoutEffect(() => {
    const { dataset } = canvas.current!;
    painter.current ??= new Painter(canvas.current!, mayAnimate);
    dataset.settled = 'false';
    painter.current.show({
      scene,
      arrangement,
      urgent: viewpoint !== lastViewpoint.current,
      onPaint: (drawn, resting) => Object.assign(dataset, facts, { drawn, settled: resting && final }),
    });
    lastViewpoint.current = viewpoint;
  }, [scene]);
  useLayoutEffect(() => () => painter.current?.dispose(), []);
  return <canvas ref={canvas} class="fill" data-testid={testId} aria-hidden="true" />;
}

/** A ref that gives an SVG image its address. Some drawing programs know only the older of the two attributes. */
export function linkTo(url: string): (image: SVGImageElement | null) => void {
  const XLINK = 'http://www.w3.org/1999/xlink';
  return (image) => {
    if (image && image.getAttributeNS(XLINK, 'href') !== url) image.setAttributeNS(XLINK, 'xlink:href', url);
  };
}
