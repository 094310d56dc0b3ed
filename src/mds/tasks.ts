import { GROUP_TASKS } from './groups/tasks';
import { LAYOUT_TASKS } from './layout/tasks';
import { reachTask } from './methods/refined';
import { applyDistancesTask } from './methods/steps/all-distances';
import { applyScatterTask } from './methods/steps/operators';
import { groupTask } from './methods/steps/partitions';
import { placeTask } from './methods/steps/place-all';
import { scatterTask } from './methods/steps/scatter';
import type { Task } from './passes/executor';
import { inspectTask } from './prepare/inspect-values';
import { momentsTask, rotateTask, stretchTask } from './result/finishing';
import { loadingsTask } from './result/loadings';
import { projectTask } from './result/model/project';
import { neighborsTask } from './result/neighbors';
import { mapNeighborsTask, rowErrorsTask } from './result/view-quality';

/** Every task, so that a worker can find one by its name. */
export const TASKS: Task<never, unknown>[] = [
  inspectTask,
  placeTask,
  scatterTask,
  applyScatterTask,
  reachTask,
  applyDistancesTask,
  groupTask,
  momentsTask,
  rotateTask,
  stretchTask,
  neighborsTask,
  mapNeighborsTask,
  rowErrorsTask,
  loadingsTask,
  projectTask,
  ...GROUP_TASKS,
  ...LAYOUT_TASKS,
];
