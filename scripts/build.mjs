// Builds one bundle per runtime into dist/. Names on the command line limit it to those bundles.
import { mkdir, rename, writeFile } from 'node:fs/promises';
import { dirname } from 'node:path';
import { build } from 'esbuild';
import { buildKernels } from './build-kernels.mjs';
import { buildPage } from './build-page.mjs';
import { thirdPartyNotices } from './notices.mjs';

const external = ['vscode', '@duckdb/node-bindings'];
const node = { platform: 'node', target: 'node20.18', format: 'cjs', external };
const BUNDLES = {
  extension: { ...node, entry: 'src/extension/main.ts' },
  // Parsing it is much of a short run's time.
  cli: { ...node, entry: 'src/cli/main.ts', banner: { js: '#!/usr/bin/env node' }, minifyWhitespace: true },
  index: { ...node, entry: 'src/index.ts' },
  engine: { ...node, entry: 'src/engine/main.ts' },
  'compute-worker': { ...node, entry: 'src/engine/compute/worker.ts' },
  'read-worker': { ...node, entry: 'src/table/worker.ts' },
  'arrow-library': { ...node, entry: 'src/table/formats/arrow/library.ts' },
  'encoding-library': { ...node, entry: 'src/table/formats/text/encoding-library.ts' },
  // The library asks for its own address only to find files that are inlined here.
  'hdf5-library': {
    ...node,
    entry: 'src/table/formats/hdf5/library.ts',
    define: { 'import.meta.url': '""' },
  },
  'xml-library': { ...node, entry: 'src/table/formats/xlsx/library.ts' },
  'zip-library': { ...node, entry: 'src/table/files/zip-library.ts' },
  webview: { platform: 'browser', target: 'chrome128', format: 'iife', entry: 'webview/main.tsx' },
};

/** Renamed into place, so that a running editor or test never loads half a file. */
async function replaceFile(path, contents, mode = 0o644) {
  await mkdir(dirname(path), { recursive: true });
  await writeFile(`${path}.${process.pid}`, contents, { mode });
  await rename(`${path}.${process.pid}`, path);
}

/** Gives the files that went into the bundle. */
async function bundle(name) {
  if (name === 'page') {
    const { text, inputs } = await buildPage();
    await replaceFile('dist/page.html', text);
    return inputs;
  }
  const { entry, ...options } = BUNDLES[name];
  const { outputFiles, metafile } = await build({
    ...options,
    entryPoints: { [name]: entry },
    outdir: 'dist',
    bundle: true,
    sourcemap: 'linked',
    minifySyntax: true,
    mainFields: ['module', 'main'],
    assetNames: '[name]',
    loader: { '.ttf': 'file', '.svg': 'text', '.py': 'text' },
    logLevel: 'warning',
    metafile: true,
    write: false,
  });
  for (const { path, contents } of outputFiles) {
    await replaceFile(path, contents, path.endsWith('cli.js') ? 0o755 : undefined);
  }
  return Object.keys(metafile.inputs);
}

const chosen = process.argv.slice(2);
await buildKernels();
const outcomes = await Promise.allSettled(
  (chosen.length > 0 ? chosen : [...Object.keys(BUNDLES), 'page']).map(bundle),
);
for (const { reason } of outcomes.filter(({ status }) => status === 'rejected')) {
  // esbuild has printed its own errors.
  if (!reason.errors) console.error(reason);
  process.exitCode = 1;
}
if (chosen.length === 0 && !process.exitCode) {
  await replaceFile(
    'dist/THIRD-PARTY-NOTICES.txt',
    thirdPartyNotices(outcomes.flatMap(({ value }) => value)),
  );
}
