import { neighborsTask } from './graph/exact';
import { splitTask, trialTask } from './graph/inverted-file';
import { searchWordsTask } from './graph/inverted-index';
import { exactGraphTask, searchGraphTask } from './graph/neighbor-graph';
import { outsidersTask } from './graph/outsiders';
import { fingerprintTask, tiesTask } from './graph/row-graph';
import { sketchTask } from './graph/sketch';
import { trendPairsTask, triangleTask, withinTask } from './groups/by-distances';
import { groupMeansTask, groupSumsTask, trendSumsTask } from './groups/by-means';
import { shuffleTask } from './groups/design';
import { majorizeTask } from './layout/descent';
import { levelsTask } from './layout/ladder';
import { forcesTask, repelTask } from './layout/neighbors';
import { partnersTask } from './layout/partners';
import { trialStartTask } from './layout/stress';
import { eccentricityTask } from './methods/refined';
import { applyDistancesTask } from './methods/steps/all-distances';
import { groupTask } from './methods/steps/partitions';
import { placeTask } from './methods/steps/place-all';
import { applyScatterTask, scatterTask } from './methods/steps/scatter';
import type { Task } from './passes/executor';
import { inspectTask } from './prepare/inspect-values';
import { judgeTask, probeTask } from './result/approximation';
import { momentsTask, rotateTask, stretchTask } from './result/finishing';
import { loadingsTask } from './result/loadings';
import { projectTask } from './result/model/project';
import { mapNeighborsTask, rowErrorsTask } from './result/quality';

/** Every task, so that a worker can find one by its name. */
export const TASKS: Task<never, unknown>[] = [
  inspectTask,
  placeTask,
  scatterTask,
  applyScatterTask,
  eccentricityTask,
  applyDistancesTask,
  groupTask,
  momentsTask,
  rotateTask,
  stretchTask,
  probeTask,
  judgeTask,
  neighborsTask,
  mapNeighborsTask,
  rowErrorsTask,
  loadingsTask,
  projectTask,
  shuffleTask,
  groupSumsTask,
  groupMeansTask,
  triangleTask,
  withinTask,
  trendSumsTask,
  trendPairsTask,
  sketchTask,
  splitTask,
  trialTask,
  exactGraphTask,
  searchGraphTask,
  searchWordsTask,
  outsidersTask,
  fingerprintTask,
  tiesTask,
  repelTask,
  forcesTask,
  partnersTask,
  levelsTask,
  majorizeTask,
  trialStartTask,
];
