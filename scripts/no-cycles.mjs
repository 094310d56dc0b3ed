// An ESLint rule: among the files and folders that lie side by side, imports go one way only.
// That rules out cycles between files too. The usual plugins pass over folders and over imports of types.
import { existsSync, readdirSync, readFileSync } from 'node:fs';
import { dirname, join, relative, resolve, sep } from 'node:path';
import ts from 'typescript';

const isSource = (path) => /(?<!\.generated)\.tsx?$/.test(path);

/** By file, so that reading the graph again scans only what has changed. */
const scanned = new Map();

function importsOf(file, text) {
  if (scanned.get(file)?.text !== text)
    scanned.set(file, { text, found: ts.preProcessFile(text).importedFiles });
  return scanned.get(file).found.flatMap(({ fileName, pos }) => {
    const base = resolve(dirname(file), fileName);
    const target = [`${base}.ts`, `${base}.tsx`, join(base, 'index.ts')].find(existsSync);
    return fileName.startsWith('.') && target ? [{ target, pos }] : [];
  });
}

/** The two neighbors, files or folders, between which an import runs. */
function neighborsOf(file, target) {
  const [from, to] = [file.split(sep), target.split(sep)];
  const depth = from.findIndex((part, i) => part !== to[i]) + 1;
  return [from, to].map((parts) => parts.slice(0, depth).join(sep));
}

function graphOf(roots) {
  const graph = new Map();
  for (const root of roots) {
    for (const name of readdirSync(root, { recursive: true }).filter(isSource)) {
      const file = join(root, name);
      for (const { target } of importsOf(file, readFileSync(file, 'utf8'))) {
        const [from, to] = neighborsOf(file, target);
        graph.set(from, (graph.get(from) ?? new Set()).add(to));
      }
    }
  }
  return graph;
}

function shortestWay(graph, from, to) {
  const ways = new Map([[from, [from]]]);
  for (const [node, way] of ways) {
    for (const next of graph.get(node) ?? []) if (!ways.has(next)) ways.set(next, [...way, next]);
  }
  return ways.get(to);
}

/** An editor lints for hours, so the graph is read again after this long. */
const FRESH_MS = 5000;
let cached;

export const noCycles = {
  meta: { type: 'problem', schema: { type: 'array', items: { type: 'string' } } },
  create: ({ cwd, filename, options, sourceCode, report }) => ({
    Program() {
      if (cached?.cwd !== cwd || Date.now() - cached.time > FRESH_MS) {
        cached = { cwd, graph: graphOf(options.map((root) => resolve(cwd, root))), time: Date.now() };
      }
      for (const { target, pos } of importsOf(filename, sourceCode.text)) {
        const [from, to] = neighborsOf(filename, target);
        const back = shortestWay(cached.graph, to, from);
        const cycle = back && [from, ...back].map((path) => relative(cwd, path)).join(' → ');
        if (cycle)
          report({ loc: sourceCode.getLocFromIndex(pos), message: `This import closes a cycle: ${cycle}.` });
      }
    },
  }),
};
