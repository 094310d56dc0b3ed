import { mkdir, rm } from 'node:fs/promises';
import { DataError, UsageError } from '../contract/errors';
import { REPORT_VERSION, VERSION } from '../contract/report';
import { counted } from '../contract/wording';
import { saveReport } from '../engine/jobs/report-file';
import { loadModel, modelText } from '../engine/model/model-file';
import { projectionWarnings } from '../engine/model/project-file';
import { checkParameters } from '../mds/methods/parameters';
import { print } from '../system/standard-output';
import { say, warn } from '../terminal/messages';
import { checkNothingIsLost, inspectFolder } from './earlier-run';
import { makePlan, planId, type PlanRequest } from './make-plan';
import { digest, OutputFolder } from './output-folder';
import { loadPlan, loadReceipt, missingShards, rowsOf, type Plan } from './plan';
import type { ClusterRequest } from './request';
import { findShards } from './shards';
import { arrayLimit, listTasks, splitIntoArrays, submissionFor } from './slurm';
import { Supervisor } from './supervisor';

const WARNINGS_SHOWN = 10;

async function printScripts(planning: PlanRequest, resumed: Plan | undefined): Promise<void> {
  const { request, folder, stamps, earlier } = planning;
  const shards = resumed ? missingShards(resumed, earlier.outputs) : [...stamps.keys()];
  const arrays = splitIntoArrays(shards, await arrayLimit(request.arraySize));
  const id = planId(planning);
  const text = arrays.map((array) => submissionFor(array, folder, id, request.allocation).script).join('\n');
  await print(text);
  say(
    `Dry run: ${counted(shards.length, 'shard')} in ${counted(arrays.length, 'job array')}. Nothing was changed.`,
  );
}

/** Adds up the tasks' receipts in the report, whose presence tells that the folder is complete. */
async function finish(folder: OutputFolder, plan: Plan): Promise<void> {
  if ((await loadPlan(folder))?.id !== plan.id) {
    throw new DataError(`Another big-mds cluster has taken over ${folder.path}.`);
  }
  const rows = rowsOf(plan.shards);
  const totals = { rows, farRows: 0, skippedRows: 0 };
  const ofShards = new Set<string>();
  for (const [shard, { rows }] of plan.shards.entries()) {
    const receipt = rows > 0 ? await loadReceipt(folder, shard) : undefined;
    if (rows > 0 && !receipt)
      ofShards.add(`Counts of skipped and far rows leave out shard ${shard + 1}: its receipt is lost.`);
    totals.farRows += receipt?.farRows ?? 0;
    totals.skippedRows += receipt?.skippedRows ?? 0;
    receipt?.warnings.forEach((message) => ofShards.add(message));
  }
  const ofModel = projectionWarnings(await loadModel(folder.model), totals).map(({ message }) => message);
  const warnings = [...ofModel, ...ofShards];
  await saveReport(folder.report, {
    version: REPORT_VERSION,
    generator: `big-mds ${VERSION}`,
    ...plan.fit,
    ...totals,
    warnings: [...new Set([...((plan.fit.warnings as string[] | undefined) ?? []), ...warnings])],
    shards: plan.shards.map(({ path, rows }) => ({ path, rows })),
  });
  for (const message of warnings.slice(0, WARNINGS_SHOWN)) warn({ message });
  if (warnings.length > WARNINGS_SHOWN) say(`More warnings are in ${folder.report}.`);
  say(`Placed ${counted(rows - totals.skippedRows, 'row')} in ${folder.path}.`);
}

export async function runCluster(request: ClusterRequest, signal: AbortSignal): Promise<void> {
  const { model: modelPath, format, overwrite = false } = request;
  checkParameters(request.options);
  const folder = new OutputFolder(request.out);
  const stamps = await findShards(request.inputs);
  const model = modelPath === undefined ? undefined : await loadModel(modelPath);
  const given = model && { model, digest: digest(modelText(model)) };
  const earlier = await inspectFolder(folder, stamps, overwrite);
  const planning = { request, folder, stamps, given, earlier };

  const isSameRun =
    !overwrite && earlier.plan?.id === planId(planning) && earlier.plan.model === earlier.model;
  const resumed = isSameRun ? earlier.plan : undefined;
  if (!resumed && !overwrite) checkNothingIsLost(folder, earlier, stamps, { model: given?.digest, format });
  if (request.dryRun) return printScripts(planning, resumed);

  // This also shows, before a long fit, that Slurm answers.
  if ((await listTasks(folder.jobName)).some(({ active }) => active) && !resumed) {
    throw new UsageError(
      `Jobs of another run still write to ${folder.path}. Wait, or end them with: scancel --name=${folder.jobName}`,
    );
  }
  const plan = resumed ?? (await makePlan(planning, signal));
  const outputs = await folder.outputs();
  if (outputs.size > 0) say(`Keeping ${counted(outputs.size, 'finished shard')}.`);
  if (missingShards(plan, outputs).length > 0) await rm(folder.report, { force: true });
  for (const path of [folder.logs, folder.receipts]) await mkdir(path, { recursive: true });
  await new Supervisor(folder, plan, request, signal).placeAll();
  await finish(folder, plan);
}
