// One runtime with the npm package and the extension's files of its platform, in a folder of its own.
import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { existsSync } from 'node:fs';
import { mkdir, mkdtemp, open, readFile, symlink, writeFile } from 'node:fs/promises';
import { join } from 'node:path';
import { build } from 'esbuild';
import { npm, readJson } from '../../scripts/project';
import { stageExtension } from '../../scripts/vsix';
import { ODD_NAME, writeInputs } from './inputs';
import { installRuntime, onDriveZ, type Runtime } from './runtimes';

/** Fills the folder with what all machines share. */
export async function prepareMachines(base: string) {
  await Promise.all([
    npm(['pack', '--ignore-scripts', '--pack-destination', base]),
    build({ entryPoints: [join(__dirname, 'host.ts')], outdir: base, bundle: true, platform: 'node' }),
    writeInputs(join(base, 'in')),
  ]);
}

async function installPackages(base: string, target: string) {
  const folder = join(base, `${target} ${ODD_NAME}`);
  if (existsSync(folder)) return folder;
  await mkdir(folder);
  await writeFile(join(folder, 'package.json'), '{ "private": true }');
  const [os, cpu] = target.split('-');
  const archive = join(base, `big-mds-${readJson('package.json').version}.tgz`);
  await Promise.all([
    npm(['install', archive, '--os', os, '--cpu', cpu, '--prefer-offline', '--no-audit'], folder),
    // Not inside that folder, where the engine would find the npm package's DuckDB if it lacked its own.
    stageExtension(`${folder} extension`, target),
  ]);
  return folder;
}

export type Machine = Awaited<ReturnType<typeof startMachine>>;

export async function startMachine(base: string, runtime: Runtime) {
  const home = await mkdtemp(join(base, `${ODD_NAME} `));
  const { command, env, end } = await installRuntime(runtime, home);
  const packages = await installPackages(base, runtime.target);
  const temporary = join(home, 'temporary');
  await mkdir(temporary);
  await symlink(join(base, 'in'), join(home, 'in'));
  const native = (path: string) => (runtime.target.startsWith('win32') ? onDriveZ(path) : path);

  /** Gives what Node printed, and fails with its errors. */
  async function node(args: string[], temporaryFolder = temporary) {
    // Under Wine, Node cannot write to a Unix pipe.
    const logs = await mkdtemp(join(base, 'log-'));
    const [stdout, stderr] = ['stdout', 'stderr'].map((name) => join(logs, name));
    const files = await Promise.all([stdout, stderr].map((path) => open(path, 'w')));
    const child = spawn(command[0], [...command.slice(1), ...args], {
      cwd: home,
      env: {
        ...process.env,
        ...env,
        TMPDIR: temporaryFolder,
        RELAYED_TEMP: native(temporaryFolder),
        RELAYED_OUTPUT: native(stdout),
      },
      stdio: ['ignore', ...files.map(({ fd }) => fd)],
    });
    const [status, signal] = await once(child, 'exit').finally(() =>
      Promise.all(files.map((file) => file.close())),
    );
    if (status !== 0) throw new Error(`It ended with ${status ?? signal}: ${await readFile(stderr, 'utf8')}`);
    return readFile(stdout, 'utf8');
  }

  const [cli, engine] = [
    `${packages}/node_modules/big-mds/dist/cli.js`,
    `${packages} extension/dist/engine.js`,
  ];
  return {
    home,
    temporary,
    env,
    native,
    node,
    end,
    bigMds: (args: string[], temporaryFolder?: string) => node([native(cli), ...args], temporaryFolder),
    /** Runs a file in a forked engine and saves it, as a panel does. */
    inEngine: async (source: string, out: string) =>
      JSON.parse(await node([native(join(base, 'host.js')), native(engine), source, out])),
    read: (name: string) => readFile(join(home, name)),
  };
}
