import type { RowSource } from '../passes/executor';
import { DistanceSpace } from './distance-space';
import { FeatureSpace } from './feature-space';
import { METRIC_TABLE } from './metrics';
import type { Space, SpaceSpec } from './space';

export function openSpace(source: RowSource, spec: SpaceSpec): Space {
  return spec.kind === 'distances'
    ? new DistanceSpace(source, spec)
    : new FeatureSpace(source, spec, METRIC_TABLE[spec.metric.name]);
}
