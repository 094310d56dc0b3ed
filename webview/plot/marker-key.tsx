import type { VNode } from 'preact';
import { POLYGONS } from '../raster/polygons';
import type { Shape } from '../raster/scene';
import type { Marker } from './compose';

/** A raster shape as a vector, for legends and exports. */
export function ShapeMark(props: {
  shape: Shape;
  x: number;
  y: number;
  radius: number;
  color: string;
}): VNode {
  const { shape, x, y, radius, color } = props;
  if (shape === 'disc') return <circle cx={x} cy={y} r={radius} fill={color} />;
  if (shape === 'ring') {
    return (
      <circle cx={x} cy={y} r={radius} fill="none" stroke={color} stroke-width={Math.max(1, radius * 0.3)} />
    );
  }
  if (shape !== 'diamond' && shape !== 'cross') {
    const corners = POLYGONS[shape].map(
      ([dx, dy]) => `${(x + dx * radius).toFixed(2)},${(y + dy * radius).toFixed(2)}`,
    );
    return <polygon points={corners.join(' ')} fill={color} />;
  }
  const arm = Number((radius * (shape === 'diamond' ? 1.15 : 0.9)).toFixed(2));
  if (shape === 'diamond') {
    return <path d={`M${x},${y}m0,-${arm}l${arm},${arm}l-${arm},${arm}l-${arm},-${arm}z`} fill={color} />;
  }
  const d = `M${x},${y}m-${arm},-${arm}l${2 * arm},${2 * arm}m0,-${2 * arm}l-${2 * arm},${2 * arm}`;
  return <path d={d} stroke={color} stroke-width={radius * 0.48} />;
}

export function MarkerKey({ markers }: { markers: Marker[] }): VNode | null {
  if (markers.length === 0) return null;
  return (
    <ul class="marker-key" data-testid="marker-key">
      {markers.map(({ name, shape, color }) => (
        <li>
          <svg width="12" height="12" aria-hidden="true">
            <ShapeMark shape={shape} x={6} y={6} radius={4.2} color={color} />
          </svg>
          <span class="clipped">{name}</span>
        </li>
      ))}
    </ul>
  );
}
