import { execFileSync } from 'node:child_process';
import { randomBytes } from 'node:crypto';
import { chownSync, existsSync, mkdtempSync, readdirSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { installSystemPackages } from '../../../scripts/programs';
import { Daemons, freePorts } from './daemons';

const VERSIONS = '/usr/lib/postgresql';

function programFolder() {
  const folders = existsSync(VERSIONS)
    ? readdirSync(VERSIONS).map((name) => join(VERSIONS, name, 'bin'))
    : [];
  return folders.findLast((folder) => existsSync(join(folder, 'postgres')));
}

/** A PostgreSQL server of its own with default settings, on loopback and in a scratch folder. */
export class PostgreSql {
  private readonly folder = mkdtempSync(join(tmpdir(), 'big-mds-postgresql-'));
  private readonly daemons = new Daemons();
  private readonly password = randomBytes(16).toString('hex');
  private programs = '';
  private port = 0;

  async start() {
    const { folder, daemons } = this;
    if (!programFolder()) await installSystemPackages(['postgresql']);
    this.programs = programFolder()!;
    [this.port] = await freePorts(1);
    // The server refuses to run as root.
    const [uid, gid] = ['-u', '-g'].map((flag) => Number(execFileSync('id', [flag, 'postgres'])));
    const owner = { uid, gid, cwd: folder };
    chownSync(folder, uid, gid);
    writeFileSync(join(folder, 'password'), this.password);
    const access = ['--username=tester', '--auth=scram-sha-256', '--pwfile=password'];
    execFileSync(
      join(this.programs, 'initdb'),
      ['-D', 'data', '--no-sync', '--no-locale', '-E', 'UTF8', ...access],
      owner,
    );
    const address = ['-h', '127.0.0.1', '-p', `${this.port}`, '-k', ''];
    daemons.start(join(this.programs, 'postgres'), ['-D', 'data', ...address], owner);
    await daemons.ready(() => this.run('SELECT 1'));
  }

  /** Runs statements through psql, as a user would, and gives what they print. */
  run(statements: string) {
    const address = ['--host=127.0.0.1', `--port=${this.port}`, '--username=tester', '--dbname=postgres'];
    const manner = ['--no-psqlrc', '--quiet', '--tuples-only', '--no-align', '--set=ON_ERROR_STOP=1'];
    return execFileSync(join(this.programs, 'psql'), [...address, ...manner], {
      input: statements,
      env: { PGPASSWORD: this.password, PGCLIENTENCODING: 'UTF8' },
      encoding: 'utf8',
      stdio: 'pipe',
      maxBuffer: 2 ** 28,
    });
  }

  async stop() {
    await this.daemons.stop();
    rmSync(this.folder, { recursive: true, force: true });
  }
}
