import { readFile, writeFile } from 'node:fs/promises';
import * as v from 'valibot';
import { DataError } from '../../contract/errors';
import { LAYOUT_KINDS } from '../../contract/follow-ups';
import { resolveOptions, settled, type SettledOptions } from '../../contract/options';
import { REPORT_VERSION } from '../../contract/report';
import { writeAtomically } from '../../table';
import { nestsTooDeeply, tooDeep } from '../../table/formats/json/syntax';
import { jsonText } from '../json-text';
import { causeOf, decodeText } from '../text-file';

const count = v.pipe(v.number(), v.integer(), v.minValue(0));
const rowNumbers = v.array(v.pipe(count, v.minValue(1), v.maxValue(2 ** 32)));
const derivation = { neighborAxes: v.optional(count), revision: v.optional(count) };
const numbers = v.array(v.number());

/** The fields that are read back. Others are kept as they are. */
const StoredReport = v.looseObject({
  version: v.literal(REPORT_VERSION),
  rows: count,
  savedRows: v.optional(count),
  options: v.record(v.string(), v.unknown()),
  eigenvalues: numbers,
  spread: v.nullish(numbers),
  variances: numbers,
  explained: numbers,
  negativeShare: v.optional(v.number(), 0),
  partitions: v.optional(count, 1),
  approximation: v.optional(v.object({ exact: v.boolean(), error: v.number() })),
  columns: v.optional(v.array(v.string())),
  skippedRows: v.optional(count, 0),
  taxaNotInTree: v.optional(v.array(v.string())),
  reading: v.optional(
    v.looseObject({ columns: v.array(v.looseObject({ used: v.boolean(), width: v.optional(count) })) }),
  ),
  quality: v.nullish(
    v.object({
      stress: v.number(),
      distanceCorrelation: v.nullable(v.number()),
      neighborhoodPreservation: v.number(),
      pairs: count,
      neighbors: count,
      sampledRows: count,
    }),
  ),
  layout: v.nullish(
    v.looseObject({
      kind: v.picklist(LAYOUT_KINDS),
      dims: count,
      frame: v.optional(count),
      name: v.optional(v.string()),
      from: v.optional(v.array(v.string())),
      skippedRows: v.optional(count),
      stress: v.number(),
      pairs: count,
      steps: count,
      stopped: v.boolean(),
      ...derivation,
      distanceCorrelation: v.nullable(v.number()),
      neighborhoodPreservation: v.number(),
      neighbors: count,
      sampledRows: count,
    }),
  ),
  groups: v.optional(
    v.looseObject({ ...derivation, detail: count, count, sizes: v.array(count), modularity: v.number() }),
  ),
  sample: v.optional(rowNumbers, []),
  subset: v.nullish(rowNumbers),
  warnings: v.optional(v.array(v.string()), []),
  seconds: v.optional(v.looseObject({ read: v.number(), compute: v.number() })),
});

export type StoredReport = v.InferOutput<typeof StoredReport>;

export async function loadReport(path: string): Promise<{ report: StoredReport; options: SettledOptions }> {
  try {
    const json: unknown = JSON.parse(decodeText(await readFile(path)));
    if (nestsTooDeeply(json)) throw tooDeep('it');
    if (v.is(v.object({ version: v.pipe(v.number(), v.gtValue(REPORT_VERSION)) }), json)) {
      throw new Error(`it has version ${json.version}, which needs a newer Big MDS`);
    }
    const { success, output, issues } = v.safeParse(StoredReport, json, { abortEarly: true });
    if (!success) throw new Error(`its field ${v.getDotPath(issues[0]) ?? 'version'} is missing or wrong`);
    return { report: output, options: settled(resolveOptions(output.options)) };
  } catch (error) {
    throw new DataError(`${path} cannot be read as the report of a run: ${causeOf(error)}.`);
  }
}

export async function saveText(path: string, text: string): Promise<void> {
  await writeAtomically(path, (temporaryPath) => writeFile(temporaryPath, text));
}

export function saveReport(path: string, report: object): Promise<void> {
  return saveText(path, jsonText(report));
}
