// Compiles each AssemblyScript entry (*.as.ts) to a sibling module that holds its WebAssembly as base64, and
// the names of its functions.
import { readdir, rename, stat, writeFile } from 'node:fs/promises';
import { dirname, join } from 'node:path';

const COMMON = ['-O3', '--noAssert', '--runtime', 'stub', '--use', 'abort=', '--enable', 'simd'];
const SHARED = ['--importMemory', '--sharedMemory', '--maximumMemory', '65536', '--enable', 'threads'];

function variantsOf(entry) {
  // A plugin works in the memory of the library that loads it.
  if (entry.endsWith('-plugin.as.ts')) return { plugin: ['--importMemory', '--noExportMemory'] };
  if (!entry.includes('linalg')) return { simd: [] };
  return { simd: SHARED, fused: [...SHARED, '--enable', 'relaxed-simd'] };
}

async function compile(entry, flags) {
  const { default: asc } = await import('assemblyscript/asc');
  let binary;
  const { error, stderr } = await asc.main([entry, '-o', 'out.wasm', ...COMMON, ...flags], {
    writeFile: (_name, bytes) => void (binary = bytes),
  });
  if (error) throw new Error(`${entry} does not compile:\n${stderr}`);
  return Buffer.from(binary);
}

async function isFresh(output, folder) {
  const changed = async (path) => (await stat(path).catch(() => undefined))?.mtimeMs ?? 0;
  const sources = (await readdir(folder)).filter((name) => !name.includes('.generated.'));
  const paths = [...sources.map((name) => join(folder, name)), 'scripts/build-kernels.mjs'];
  return (await changed(output)) > Math.max(...(await Promise.all(paths.map(changed))));
}

export async function buildKernels() {
  const entries = (await readdir('src', { recursive: true })).filter((name) => name.endsWith('.as.ts'));
  for (const entry of entries.map((name) => join('src', name))) {
    const output = entry.replace(/\.as\.ts$/, '.generated.ts');
    if (await isFresh(output, dirname(entry))) continue;
    let [text, names] = ['', []];
    for (const [name, flags] of Object.entries(variantsOf(entry))) {
      const binary = await compile(entry, flags);
      text += `export const ${name}: string = '${binary.toString('base64')}';\n`;
      if (name === 'simd') names = WebAssembly.Module.exports(new WebAssembly.Module(binary));
    }
    const functions = names.filter(({ kind }) => kind === 'function').map(({ name }) => `'${name}'`);
    if (functions.length > 0) text += `export type KernelName = ${functions.join(' | ')};\n`;
    await writeFile(`${output}.${process.pid}`, text);
    await rename(`${output}.${process.pid}`, output);
  }
}
