import type { Column } from '../../columns/column';
import { biom } from './biom';
import { bracken } from './bracken';
import { featureCounts } from './feature-counts';
import { gct } from './gct';
import { geo } from './geo';
import { htseq } from './htseq';
import { humann } from './humann';
import { metaphlan } from './metaphlan';
import { mothur } from './mothur';
import { ordination } from './ordination';
import { plink } from './plink';
import { singleCell } from './single-cell';
import type { Levels, TextLayout, Tool, ToolFacts } from './tool';
import { word2vec } from './word2vec';

const TOOLS: Tool[] = [
  gct,
  geo,
  biom,
  metaphlan,
  humann,
  bracken,
  ordination,
  mothur,
  featureCounts,
  htseq,
  plink,
  word2vec,
  singleCell,
];

function firstAnswer<Answer>(ask: (tool: Tool) => Answer | undefined): Answer | undefined {
  return TOOLS.reduce<Answer | undefined>((answer, tool) => answer ?? ask(tool), undefined);
}

export const layoutOf = (start: string, path: string): TextLayout | undefined =>
  firstAnswer((tool) => tool.layout?.(start, path));

export const levelsOf = (rowNames: string[]): Levels | undefined =>
  firstAnswer((tool) => tool.levels?.(rowNames));

export const isTally = (rowName: string): boolean => TOOLS.some((tool) => tool.isTally?.(rowName));

export function applyRoles(facts: ToolFacts, columns: Column[]): void {
  columns.forEach((column, field) => {
    const known = facts.roleOf?.(column, field);
    if (known) column.known ??= known;
  });
}

/** Gives the columns of a known table their roles. */
export function recognizeTool(columns: Column[]): ToolFacts | undefined {
  const facts = columns.length > 0 ? firstAnswer((tool) => tool.recognize?.(columns)) : undefined;
  if (facts) applyRoles(facts, columns);
  return facts;
}
