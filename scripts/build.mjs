// Builds one bundle per runtime into dist/. Names on the command line limit it to those bundles.
import { mkdir, readdir, rename, rm, writeFile } from 'node:fs/promises';
import { dirname } from 'node:path';
import { setFlagsFromString } from 'node:v8';
import { Script } from 'node:vm';
import { build } from 'esbuild';
import { buildKernels } from './build-kernels.mjs';
import { buildPage } from './build-page.mjs';
import { thirdPartyNotices } from './notices.mjs';

const external = ['vscode', '@duckdb/node-bindings'];
const node = { platform: 'node', target: 'node20.18', format: 'cjs', external };
/** For a bundle that is parsed while the user waits. */
const started = { ...node, minifyWhitespace: true };
const BUNDLES = {
  extension: { ...node, entry: 'src/extension/main.ts' },
  cli: { ...node, entry: 'src/cli/start.ts', banner: { js: '#!/usr/bin/env node' } },
  // As `runProgram` in src/system/bundles.ts calls it. There, `import()` would not be available.
  program: {
    ...started,
    entry: 'src/cli/main.ts',
    banner: { js: '(function (require, __dirname) {' },
    footer: { js: '})' },
    supported: { 'dynamic-import': false },
  },
  index: { ...node, entry: 'src/index.ts' },
  engine: { ...node, entry: 'src/engine/main.ts' },
  'compute-worker': { ...started, entry: 'src/engine/compute/worker.ts' },
  'read-worker': { ...started, entry: 'src/table/worker.ts' },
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

/** V8 tells that bytecode is stale only by the length of the source, so it goes before the source changes. */
async function removeBytecode() {
  const names = await readdir('dist').catch(() => []);
  for (const name of names) if (name.endsWith('.cache')) await rm(`dist/${name}`, { force: true });
}

async function saveBytecode({ path, text }) {
  // Otherwise each function would be left to compile at its first call.
  setFlagsFromString('--no-lazy');
  const script = new Script(text, { filename: path });
  setFlagsFromString('--lazy');
  await replaceFile(
    `${path}.${process.platform}-${process.arch}-${process.version}.cache`,
    script.createCachedData(),
  );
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
  if (name === 'program') await removeBytecode();
  for (const { path, contents } of outputFiles) {
    await replaceFile(path, contents, path.endsWith('cli.js') ? 0o755 : undefined);
  }
  if (name === 'program') await saveBytecode(outputFiles.find(({ path }) => path.endsWith('.js')));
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
