import type { VNode } from 'preact';
import { linkTo } from '../plot/image-link';
import { ShapeMark } from '../plot/marker-key';
import { putPass } from '../raster/painter';
import { Pass } from '../raster/pass';
import { unpack } from '../raster/pixels';
import { forEachBlock } from '../raster/projection';
import { CATEGORY_SHAPES, type Layer, markOf, type Scene, crowding } from '../raster/scene';
import { EXPORT_RATIO } from './figure';

/** More shapes than this make a drawing program crawl, so the points become one image under vector axes. */
const MOST_SHAPES = 20_000;

/** `plots` is the number of such plots in the figure. */
export function ExportedPoints({ scene, plots }: { scene: Scene; plots: number }): VNode {
  const { width, height, layers } = scene;
  if (layers.reduce((sum, layer) => sum + crowding(layer, scene).rows, 0) <= MOST_SHAPES / plots) {
    return <>{layers.map((layer) => vectorLayer(layer, scene))}</>;
  }
  const pass = new Pass(scene, EXPORT_RATIO);
  const canvas = document.createElement('canvas');
  pass.advance();
  putPass(pass, canvas);
  return <image width={width} height={height} preserveAspectRatio="none" ref={linkTo(canvas.toDataURL())} />;
}

function vectorLayer(layer: Layer, scene: Scene): VNode {
  const { radius, opacity } = markOf(layer, scene);
  const round = (value: number): number => Math.round(value * 100) / 100;
  const marks: VNode[] = [];
  forEachBlock(
    layer.projection,
    (block) => {
      for (const i of block.visible.subarray(0, block.clip(scene.width, scene.height))) {
        const color = unpack(layer.colors?.[block.rowAt(i)] ?? layer.color);
        marks.push(
          <ShapeMark
            shape={layer.shapes ? CATEGORY_SHAPES[layer.shapes[block.rowAt(i)] ?? 0] : layer.shape}
            x={round(block.x[i])}
            y={round(block.y[i])}
            radius={round(radius)}
            color={color}
          />,
        );
      }
    },
    layer.rows,
  );
  return (
    <g fill-opacity={round(opacity)} data-layer={layer.shape}>
      {marks}
    </g>
  );
}
