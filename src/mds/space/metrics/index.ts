import type { MetricName } from '../../../options';
import { brayCurtis } from './bray-curtis';
import { correlation } from './correlation';
import { cosine } from './cosine';
import { euclidean } from './euclidean';
import { gower } from './gower';
import { jaccard } from './jaccard';
import { manhattan } from './manhattan';
import type { Metric } from './metric';

export const METRIC_TABLE: Record<MetricName, Metric> = {
  euclidean,
  cosine,
  correlation,
  manhattan,
  'bray-curtis': brayCurtis,
  jaccard,
  gower,
};
