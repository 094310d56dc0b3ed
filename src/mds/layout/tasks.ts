import type { Task } from '../passes/executor';
import { majorizeTask } from './descent';
import { splitTask } from './graph/cells';
import { exactGraphTask, searchGraphTask } from './graph/neighbor-graph';
import { outsidersTask } from './graph/outsiders';
import { trialTask } from './graph/search';
import { sketchTask } from './graph/sketch';
import { levelsTask } from './levels';
import { forcesTask } from './neighbors';
import { partnersTask } from './partners';
import { trialStartTask } from './stress';

export const LAYOUT_TASKS: Task<never, unknown>[] = [
  sketchTask,
  splitTask,
  trialTask,
  exactGraphTask,
  searchGraphTask,
  outsidersTask,
  forcesTask,
  partnersTask,
  levelsTask,
  majorizeTask,
  trialStartTask,
];
