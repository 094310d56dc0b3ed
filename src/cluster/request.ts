import type { Options } from '../contract/options';

export const OUTPUT_FORMATS = ['parquet', 'csv', 'tsv'] as const;
export type OutputFormat = (typeof OUTPUT_FORMATS)[number];

/** What Slurm is asked for. None of it changes the result. */
export interface Allocation {
  partition?: string;
  account?: string;
  time?: string;
  memory?: string;
  cpus: number;
}

export interface ClusterRequest {
  /** Files and folders. */
  inputs: string[];
  out: string;
  format: OutputFormat;
  /** Whether outputs get a column that marks far rows. */
  far: boolean;
  options: Options;
  /** The path of a model to use instead of fitting one. */
  model?: string;
  sampleRows: number;
  allocation: Allocation;
  /** The most tasks in one job array. */
  arraySize: number;
  retries: number;
  overwrite?: boolean;
  dryRun?: boolean;
}
