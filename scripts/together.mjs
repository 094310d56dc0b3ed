// Runs npm scripts side by side, and fails if any does. The first prints as it goes, and the others afterwards.
import { spawn } from 'node:child_process';
import { once } from 'node:events';

async function run(name, index) {
  // Through a shell, because npm is a batch file on Windows.
  const child = spawn(`npm run ${name}`, { shell: true, stdio: index === 0 ? 'inherit' : 'pipe' });
  const chunks = [];
  for (const stream of [child.stdout, child.stderr]) stream?.on('data', (chunk) => chunks.push(chunk));
  const [status] = await once(child, 'close');
  return { name, status, output: Buffer.concat(chunks) };
}

const outcomes = await Promise.all(process.argv.slice(2).map(run));
for (const { output } of outcomes) process.stdout.write(output);
for (const { name } of outcomes.filter(({ status }) => status !== 0)) {
  console.error(`npm run ${name} failed.`);
  process.exitCode = 1;
}
