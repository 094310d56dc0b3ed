// The Nodes that the packages are run on, and how to get and start each on Linux x64.
import { existsSync } from 'node:fs';
import { mkdir, symlink, writeFile } from 'node:fs/promises';
import { join } from 'node:path';
import { cachedFolder } from '../../scripts/cache';
import { canInstallSystemPackages, installSystemPackages } from '../../scripts/programs';
import { run } from '../../scripts/project';
import { unpack } from '../../scripts/registry';
import { THIS_TARGET } from '../../scripts/vsix';

export interface Launcher {
  /** What starts Node. */
  command: string[];
  env?: Record<string, string>;
  /** Waits for what the runtime keeps running. */
  end?(): Promise<unknown>;
}

export interface Runtime {
  name: string;
  target: string;
  version: string;
  /** Debian packages, each with a file that shows it to be installed. */
  needs?: Record<string, string>;
  /** `scratch` is an empty folder for this run. */
  launcher(version: string, scratch: string): Promise<Launcher>;
}

const ARM_LIBRARIES = '/usr/aarch64-linux-gnu';
/** Under Wine, this share is the drive C: by another name. */
export const WINDOWS_SHARE = String.raw`\\localhost\share`;

/** Wine shows the whole disk as that drive. */
export const onDriveZ = (path: string) => `Z:${path.replaceAll('/', '\\')}`;

/** npm has Node's own binaries, as packages named after the platform. */
async function fetchNode(platform: string, version: string) {
  const name = `node-${platform}@${version}`;
  const folder = await cachedFolder(name, (folder) => unpack(name, folder));
  return join(folder, 'bin', platform.startsWith('win') ? 'node.exe' : 'node');
}

const onLinux = async (version: string) => ({ command: [await fetchNode('linux-x64', version)] });

async function underQemu(version: string, scratch: string) {
  // The kernel cannot start this Node, so `fork` needs a script that stands in for it.
  const script = join(scratch, 'node');
  await writeFile(script, `#!/bin/sh\nexec qemu-aarch64 -L ${ARM_LIBRARIES} "$ARM_NODE" "$@"\n`, {
    mode: 0o755,
  });
  return {
    command: [script],
    env: { ARM_NODE: await fetchNode('linux-arm64', version), FORKED_NODE: script },
  };
}

/** Without the overrides, Wine would offer to download Mono and Gecko, and add entries to the desktop's menu. */
const wineSettings = (prefix: string) => ({
  WINEPREFIX: prefix,
  WINEDEBUG: '-all',
  WINEDLLOVERRIDES: 'mscoree,mshtml,winemenubuilder.exe=',
  DISPLAY: '',
  // Wine spells file names in the locale's encoding.
  LC_ALL: 'C.UTF-8',
});

async function makeWindows(prefix: string) {
  const wine = (program: string, ...args: string[]) => run(program, args, prefix, wineSettings(prefix));
  await wine('wineboot', '--init');
  // Node refuses the older Windows that Wine is by default.
  await wine('wine', 'winecfg', '-v', 'win10');
  await wine('wineserver', '--wait');
  await mkdir(join(prefix, 'dosdevices/unc/localhost'), { recursive: true });
  await symlink('../../../drive_c', join(prefix, 'dosdevices/unc/localhost/share'));
}

async function underWine(version: string) {
  const prefix = await cachedFolder('wine', makeWindows);
  const env = wineSettings(prefix);
  return {
    command: ['wine', await fetchNode('win-x64', version), onDriveZ(join(__dirname, 'relay.mjs'))],
    env,
    end: () => run('wineserver', ['--wait'], prefix, env),
  };
}

/** The Node that runs the tests, whose results the others must match. */
export const REFERENCE: Runtime = {
  name: 'this Node',
  target: THIS_TARGET,
  version: process.versions.node,
  launcher: async () => ({ command: [process.execPath] }),
};

export const RUNTIMES: Runtime[] = [
  { name: 'Node 22', target: 'linux-x64', version: '22.24.0', launcher: onLinux },
  { name: 'Node 24', target: 'linux-x64', version: '24.24.0', launcher: onLinux },
  {
    name: 'Windows, under Wine',
    target: 'win32-x64',
    version: '22.24.0',
    needs: { wine: '/usr/bin/wine', wine64: '/usr/lib/wine/wine64' },
    launcher: underWine,
  },
  {
    name: 'arm64, under qemu',
    target: 'linux-arm64',
    version: '22.24.0',
    needs: {
      'qemu-user': '/usr/bin/qemu-aarch64',
      'libc6-arm64-cross': `${ARM_LIBRARIES}/lib/libc.so.6`,
      'libstdc++6-arm64-cross': `${ARM_LIBRARIES}/lib/libstdc++.so.6`,
    },
    launcher: underQemu,
  },
];

const missingFor = ({ needs = {} }: Runtime) => Object.keys(needs).filter((name) => !existsSync(needs[name]));

/** Why this machine cannot have the runtime, if it cannot. */
export function obstacleTo(runtime: Runtime) {
  if (THIS_TARGET !== 'linux-x64') return 'it is set up only on Linux x64';
  if (missingFor(runtime).length === 0 || canInstallSystemPackages()) return undefined;
  return `it needs the Debian packages ${missingFor(runtime).join(', ')}`;
}

export async function installRuntime(runtime: Runtime, scratch: string) {
  await installSystemPackages(missingFor(runtime));
  return runtime.launcher(runtime.version, scratch);
}
