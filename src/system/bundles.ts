import { existsSync, readFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import { basename, dirname, resolve } from 'node:path';
import { Script } from 'node:vm';

/** Third-party code that few runs need. Each is a bundle of its own, since a bundle is parsed whole at start-up. */
export type LibraryName = `${'arrow' | 'encoding' | 'hdf5' | 'xml' | 'zip'}-library`;

type BundleName = 'cli' | 'program' | 'engine' | 'compute-worker' | 'read-worker' | LibraryName;

export function bundlePath(name: BundleName): string {
  // A bundle lies one level below the root. Tests run this file where it is, which is two.
  const root = basename(__dirname) === 'system' ? '../..' : '..';
  return resolve(__dirname, root, 'dist', `${name}.js`);
}

/** The web page that an export fills. */
export const pageTemplatePath = (): string => resolve(bundlePath('cli'), '../page.html');

const loaded = new Map<LibraryName, unknown>();

/** `Exports` is the type of the bundle's entry in scripts/build.mjs. With `isFresh`, it starts anew. */
export function loadLibrary<Exports>(name: LibraryName, isFresh = false): Exports {
  if (isFresh || !loaded.has(name)) {
    const load = createRequire(bundlePath(name));
    delete load.cache[load.resolve(bundlePath(name))];
    loaded.set(name, load(bundlePath(name)));
  }
  return loaded.get(name) as Exports;
}

/**
 * Runs the command line's bundle, which is one function. Parsing it would be a fifth of a short run, so the build
 * keeps V8's bytecode for the Node.js that it ran in. Any other Node.js parses it.
 */
export function runProgram(): void {
  const filename = bundlePath('program');
  const cache = `${filename}.${process.platform}-${process.arch}-${process.version}.cache`;
  const cachedData = existsSync(cache) ? readFileSync(cache) : undefined;
  const script = new Script(readFileSync(filename, 'utf8'), { filename, cachedData });
  script.runInThisContext()(createRequire(filename), dirname(filename));
}
