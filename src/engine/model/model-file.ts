import { readFile } from 'node:fs/promises';
import * as v from 'valibot';
import { DataError, messageOf } from '../../contract/errors';
import { MAX_DIMS, METHODS, METRICS } from '../../contract/options';
import { option } from '../../contract/wording';
import type { Model } from '../../mds/result/model/model';
import { METRIC_TABLE } from '../../mds/space/metrics';
import { checkOutputPath } from '../../table';
import { nestsTooDeeply, tooDeep } from '../../table/formats/json/syntax';
import { MAX_COLUMNS } from '../../table/limits';
import { saveText } from '../jobs/report-file';
import { jsonText } from '../json-text';
import { causeOf, decodeText } from '../text-file';
import { elementNames } from './source-columns';

const number = v.pipe(v.number(), v.finite());
const size = v.pipe(number, v.minValue(0));
const width = v.pipe(number, v.integer(), v.minValue(1), v.maxValue(MAX_COLUMNS));
const vector = v.array(number);
const matrix = v.array(vector);

const MODEL = v.object({
  method: v.picklist(METHODS),
  metric: v.picklist(METRICS),
  side: v.optional(v.unknown()),
  transform: v.optional(v.picklist(['relative', 'log', 'log-normalize'])),
  total: v.optional(v.pipe(number, v.gtValue(0))),
  variable: v.optional(v.array(v.pipe(size, v.integer()))),
  scale: v.picklist(['none', 'standard']),
  missing: v.picklist(['skip', 'mean', 'error']),
  error: size,
  variances: v.array(size),
  explained: vector,
  features: v.object({
    input: v.picklist(['table', 'distances']),
    names: v.array(v.string()),
    vectors: v.optional(v.array(v.object({ name: v.string(), width }))),
    booleans: v.optional(v.array(v.string())),
    areCounts: v.optional(v.boolean()),
    words: v.optional(v.object({ column: v.string(), weights: v.array(size) })),
    missingValues: v.optional(v.array(v.string())),
    conversion: v.optional(
      v.object({ top: v.optional(v.nullable(v.pipe(number, v.gtValue(0)))), absent: v.optional(size) }),
    ),
    categories: v.optional(v.array(v.nullable(v.array(v.string())))),
  }),
  preparation: v.object({ fill: v.nullable(v.array(v.nullable(number))), offset: vector, factor: vector }),
  placement: v.variant('kind', [
    v.object({ kind: v.literal('affine'), center: vector, weights: matrix, shift: vector }),
    v.object({
      kind: v.literal('sample'),
      sample: v.array(v.array(v.nullable(number))),
      weights: matrix,
      shift: vector,
    }),
  ]),
  finishing: v.object({ mean: vector, rotation: matrix, unit: v.pipe(number, v.gtValue(0)) }),
  farness: v.object({ center: vector, radiusLimit: size, residualLimit: size }),
}) satisfies v.GenericSchema<unknown, Model>;

function describe(issue: v.BaseIssue<unknown>): string {
  const steps = (issue.path ?? []).map(({ key }) => (typeof key === 'number' ? `[${key}]` : `.${key}`));
  const place = steps.join('').slice(1);
  if (issue.input === undefined) return `${place} is missing`;
  const expected = issue.type === 'finite' ? 'a finite number' : issue.expected;
  return `${place} is ${issue.received.slice(0, 60)}, expected ${expected}`;
}

function* lengthFaults(place: string, list: unknown[] | null | undefined, length: number): Iterable<string> {
  if (list && list.length !== length) yield `${place} has a length of ${list.length}, expected ${length}`;
}

function* shapeFaults(place: string, rows: unknown[][], height: number, width: number): Iterable<string> {
  yield* lengthFaults(place, rows, height);
  for (const [index, row] of rows.entries()) yield* lengthFaults(`${place}[${index}]`, row, width);
}

function* featureFaults({ features, metric, transform, total, variable }: Model): Iterable<string> {
  if ((transform === 'log-normalize') !== (total !== undefined))
    yield 'total must go with the transform log-normalize';
  if (
    variable?.length === 0 ||
    variable?.some((index, i) => index >= features.names.length || index <= variable[i - 1])
  )
    yield 'variable is not an ascending list of places in features.names';
  if (features.names.length === 0) yield 'features.names is empty';
  const names = new Set<string>();
  for (const [index, name] of features.names.entries()) {
    if (names.has(name)) yield `features.names[${index}] repeats ${JSON.stringify(name)}`;
    names.add(name);
  }
  for (const [index, vector] of (features.vectors ?? []).entries()) {
    if (!elementNames(vector).some((name) => names.has(name)))
      yield `features.vectors[${index}] has no elements in features.names`;
  }
  yield* lengthFaults('features.words.weights', features.words?.weights, features.names.length);
  yield* lengthFaults('features.categories', features.categories, features.names.length);
  if (!METRIC_TABLE[metric].mixed && features.categories?.some(Boolean)) {
    yield `features.categories is given, but the metric ${metric} has no categories`;
  }
}

function* placementFaults({ features, metric, side, placement, variable }: Model): Iterable<string> {
  const columns = (variable ?? features.names).length;
  if (METRIC_TABLE[metric].side?.fits(side, columns) === false)
    yield `side is not what the metric ${metric} needs`;
  const loaded = METRIC_TABLE[metric].reshape?.width({ name: metric, side }) ?? columns;
  const kind = features.input === 'table' && METRIC_TABLE[metric].shortcut ? 'affine' : 'sample';
  if (placement.kind !== kind) yield `placement.kind is "${placement.kind}", expected "${kind}"`;
  let terms = columns;
  if (placement.kind === 'affine') yield* lengthFaults('placement.center', placement.center, columns);
  else if (features.input === 'distances') yield* lengthFaults('placement.sample', placement.sample, 0);
  else {
    terms = placement.sample.length;
    if (terms === 0) yield 'placement.sample is empty';
    yield* shapeFaults('placement.sample', placement.sample, terms, loaded);
    const gap = METRIC_TABLE[metric].mixed ? -1 : placement.sample.findIndex((row) => row.includes(null));
    if (gap >= 0) yield `placement.sample[${gap}] holds null, which only Gower's metric allows`;
  }
  yield* shapeFaults('placement.weights', placement.weights, terms, placement.shift.length);
}

/** The parts must fit together: the kernels that place rows do not check their bounds. */
function* sizeFaults(model: Model): Iterable<string> {
  const { features, preparation, placement, finishing, variances, explained } = model;
  const axes = placement.shift.length;
  if (axes < 1 || axes > MAX_DIMS) yield `placement.shift has a length of ${axes}, expected 1 to ${MAX_DIMS}`;
  const dims = variances.length;
  if (dims < 1 || dims > axes) yield `variances has a length of ${dims}, expected 1 to ${axes}`;
  yield* featureFaults(model);
  yield* lengthFaults('preparation.fill', preparation.fill, features.names.length);
  for (const part of ['offset', 'factor'] as const)
    yield* lengthFaults(`preparation.${part}`, preparation[part], (model.variable ?? features.names).length);
  const unfilled =
    preparation.fill?.findIndex((value, index) => value === null && !features.categories?.[index]) ?? -1;
  if (unfilled >= 0) yield `preparation.fill[${unfilled}] is null, which only a categorical feature allows`;
  yield* placementFaults(model);
  yield* lengthFaults('finishing.mean', finishing.mean, axes);
  yield* shapeFaults('finishing.rotation', finishing.rotation, axes, dims);
  yield* lengthFaults('farness.center', model.farness.center, axes);
  yield* lengthFaults('explained', explained, dims);
}

/** The model that `data` holds, or the first thing that is wrong with it, place first. */
function parseModel(data: unknown): { model: Model } | { fault: string } {
  const parsed = v.safeParse(MODEL, data, { abortEarly: true });
  if (!parsed.success) return { fault: describe(parsed.issues[0]) };
  const [fault] = sizeFaults(parsed.output);
  return fault ? { fault } : { model: parsed.output };
}

const FORMAT = 'big-mds-model';
const VERSION = 3;
/** Version 1 knows this many of the metrics. */
const FIRST_METRICS = 7;

/** What a model file holds: see docs/model.md. */
export type ModelDocument = { format: typeof FORMAT; version: number } & Model;

function damaged(name: string, fault: string): DataError {
  return new DataError(`The model ${name} is damaged: ${fault}.`);
}

function foreign(name: string): DataError {
  return new DataError(`${name} is not a Big MDS model. "Save model" and big-mds run --model write one.`);
}

/** The oldest version that can hold the model. A reader of an earlier one would pass over these steps in silence. */
function versionOf({ metric, transform, features, total, variable }: Model): number {
  if (total || variable || features.words) return 3;
  return transform || features.conversion || METRICS.indexOf(metric) >= FIRST_METRICS ? 2 : 1;
}

/** Checked like a file that is loaded, so that nothing is saved which would not load again. */
export function modelDocument(model: Model): ModelDocument {
  const parsed = parseModel(model);
  if ('fault' in parsed) throw new DataError(`This result has no usable model: ${parsed.fault}.`);
  return { format: FORMAT, version: versionOf(model), ...parsed.model };
}

export function modelFromDocument(data: unknown, name: string): Model {
  const { format, version } = (data ?? {}) as { format?: unknown; version?: unknown };
  if (format !== FORMAT) throw foreign(name);
  if (nestsTooDeeply(data)) throw tooDeep(`The model ${name}`);
  if (typeof version === 'number' && version > VERSION) {
    throw new DataError(
      `The model ${name} has format version ${version}, but this Big MDS reads up to version ${VERSION}. ` +
        'Update Big MDS to use it.',
    );
  }
  if (version !== 1 && version !== 2 && version !== VERSION)
    throw damaged(name, `version is ${JSON.stringify(version) ?? 'missing'}, expected 1 to ${VERSION}`);
  const parsed = parseModel(data);
  if ('fault' in parsed) throw damaged(name, parsed.fault);
  return parsed.model;
}

/** The file's text. Equal models give equal text, whatever the order of their fields. */
export function modelText(model: Model): string {
  try {
    return jsonText(modelDocument(model));
  } catch (error) {
    if (!(error instanceof RangeError)) throw error;
    throw new DataError(
      `The model is too large for one file (512 MB). Fit it with a smaller ${option('size')}.`,
    );
  }
}

export async function saveModel(path: string, model: Model, sources: string[]): Promise<void> {
  await checkOutputPath(path, sources, 'json');
  await saveText(path, modelText(model));
}

function syntaxFault(text: string, error: unknown): string {
  const position = /at position (\d+)/.exec(messageOf(error))?.[1];
  const lines = text.slice(0, position ? Number(position) : undefined).split('\n');
  if (!text.trimEnd().endsWith('}') || Number(position) >= text.trimEnd().length) {
    return `it is cut off at line ${text.trimEnd().split('\n').length}`;
  }
  if (!position) return `it is not valid JSON (${messageOf(error).replace(/\s+/g, ' ')})`;
  return `it is not valid JSON at line ${lines.length}, column ${lines.at(-1)!.length + 1}`;
}

export async function loadModel(path: string): Promise<Model> {
  let text: string;
  try {
    text = decodeText(await readFile(path));
  } catch (error) {
    throw new DataError(`The model ${path} cannot be read: ${causeOf(error)}.`);
  }
  if (text.trim() === '') throw damaged(path, 'the file is empty');
  if (!text.trimStart().startsWith('{')) throw foreign(path);
  let data: unknown;
  try {
    data = JSON.parse(text);
  } catch (error) {
    throw damaged(path, syntaxFault(text, error));
  }
  return modelFromDocument(data, path);
}
