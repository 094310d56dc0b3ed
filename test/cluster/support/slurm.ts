import { execFileSync } from 'node:child_process';
import { randomBytes } from 'node:crypto';
import { existsSync, mkdirSync, mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { hostname, tmpdir } from 'node:os';
import { join } from 'node:path';
import { expect } from 'vitest';
import { installSystemPackages } from '../../../scripts/programs';
import { Daemons, freePorts } from './daemons';

const PROGRAMS = {
  slurmctld: '/usr/sbin/slurmctld',
  slurmd: '/usr/sbin/slurmd',
  'slurm-client': '/usr/bin/sbatch',
  munge: '/usr/sbin/munged',
};
export const NODES = ['node1', 'node2'];
/** Small, so that a handful of shards needs several arrays. */
export const MAX_ARRAY_SIZE = 4;

function configuration(folder: string, [controllerPort, ...nodePorts]: number[]) {
  const host = hostname().split('.')[0];
  const settings = {
    ClusterName: 'big-mds-test',
    SlurmctldHost: `${host}(127.0.0.1)`,
    SlurmctldPort: controllerPort,
    CommunicationParameters: 'NoCtldInAddrAny,NoInAddrAny',
    SlurmUser: 'root',
    AuthType: 'auth/munge',
    AuthInfo: `socket=${folder}/munge.socket`,
    StateSaveLocation: `${folder}/state`,
    SlurmdSpoolDir: `${folder}/spool-%n`,
    SlurmctldPidFile: `${folder}/controller.pid`,
    SlurmdPidFile: `${folder}/%n.pid`,
    // A container has no control groups to hand out, and its cores are not the machine's.
    ProctrackType: 'proctrack/linuxproc',
    TaskPlugin: 'task/none',
    SlurmdParameters: 'config_overrides',
    MpiDefault: 'none',
    SelectType: 'select/cons_tres',
    SelectTypeParameters: 'CR_CPU',
    SchedulerParameters: 'batch_sched_delay=0,sched_min_interval=0,sched_interval=1',
    MaxArraySize: MAX_ARRAY_SIZE,
    KillWait: 2,
  };
  return [
    ...Object.entries(settings).map(([name, value]) => `${name}=${value}`),
    ...NODES.map(
      (name, index) =>
        `NodeName=${name} NodeHostname=${host} NodeAddr=127.0.0.1 Port=${nodePorts[index]} CPUs=1 RealMemory=4096`,
    ),
    `PartitionName=main Nodes=${NODES} Default=YES`,
    `PartitionName=other Nodes=${NODES}`,
    // Takes jobs and never starts them.
    `PartitionName=closed Nodes=${NODES} State=DOWN`,
    '',
  ].join('\n');
}

/** A real Slurm with two nodes, all on loopback and in one scratch folder. */
export class Slurm {
  private readonly folder = mkdtempSync(join(tmpdir(), 'big-mds-slurm-'));
  private readonly daemons = new Daemons();
  /** Points Slurm's programs at this cluster, and at no other that the machine may belong to. */
  readonly env: NodeJS.ProcessEnv = {
    ...Object.fromEntries(Object.entries(process.env).filter(([name]) => !/^(SLURM|SBATCH)_/.test(name))),
    SLURM_CONF: join(this.folder, 'slurm.conf'),
  };

  async start() {
    const { folder, daemons, env } = this;
    const missing = Object.entries(PROGRAMS).filter(([, path]) => !existsSync(path));
    await installSystemPackages(missing.map(([name]) => name));
    writeFileSync(env.SLURM_CONF!, configuration(folder, await freePorts(1 + NODES.length)));
    writeFileSync(join(folder, 'munge.key'), randomBytes(1024), { mode: 0o600 });
    for (const name of ['state', ...NODES.map((node) => `spool-${node}`)]) mkdirSync(join(folder, name));
    const files = ['key', 'pid', 'seed'].map((kind) => `--${kind}-file=${folder}/munge.${kind}`);
    daemons.start(PROGRAMS.munge, ['--foreground', '--force', `--socket=${folder}/munge.socket`, ...files]);
    await daemons.ready(() => expect(existsSync(join(folder, 'munge.socket'))).toBe(true));
    daemons.start(PROGRAMS.slurmctld, ['-D'], { env });
    for (const node of NODES) daemons.start(PROGRAMS.slurmd, ['-D', '-N', node], { env });
    const states = () => this.run('sinfo', '--noheader', '--Node', '--partition=main', '--format=%T');
    await daemons.ready(() => expect(states()).toEqual(NODES.map(() => 'idle')));
  }

  /** The lines that one of Slurm's programs prints. */
  run(program: string, ...args: string[]) {
    const printed = execFileSync(program, args, { env: this.env, encoding: 'utf8', stdio: 'pipe' });
    return printed.split('\n').filter(Boolean);
  }

  /** One line for each task that is waiting or running. */
  queue(format = '%T') {
    return this.run('squeue', '--noheader', '--all', '--array', `--format=${format}`);
  }

  async drain() {
    this.run('scancel', '--user=root');
    await this.daemons.ready(() => expect(this.queue()).toEqual([]));
  }

  async stop() {
    await this.daemons.stop();
    rmSync(this.folder, { recursive: true, force: true });
  }
}
