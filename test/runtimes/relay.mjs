// Does under Wine what a Windows shell would: gives Node its temporary folder, and a file for its output.
// Wine replaces an inherited TEMP, and a file that Linux has opened lacks the right to `fstat`.
import { spawnSync } from 'node:child_process';
import { openSync } from 'node:fs';

const { RELAYED_OUTPUT, RELAYED_TEMP } = process.env;
const { status } = spawnSync(process.execPath, process.argv.slice(2), {
  env: { ...process.env, TEMP: RELAYED_TEMP },
  stdio: ['ignore', openSync(RELAYED_OUTPUT, 'w'), 'inherit'],
});
process.exitCode = status ?? 1;
