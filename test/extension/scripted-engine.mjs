// Stands in for the engine. The job's path says how it behaves, and a search's text how it answers.
import { writeFileSync } from 'node:fs';

const BEHAVIORS = {
  stubborn: () => process.on('SIGTERM', () => {}),
  exit: () => process.exit(3),
  hungry() {
    const hoard = [];
    for (;;) hoard.push(new Array(1e6).fill(hoard.length));
  },
};

function answer({ name, ask }, reply) {
  if (name.startsWith('save')) {
    return setTimeout(() => {
      writeFileSync(ask.path, 'saved');
      reply({ type: 'answer', answer: { rows: 1, warnings: [] } });
    }, 200);
  }
  if (ask.text === 'refuse') return reply({ type: 'refusal', failure: { kind: 'data', message: 'No.' } });
  if (ask.text !== 'never') return reply({ type: 'answer', answer: { rows: Uint32Array.of(process.pid) } });
}

process.on('message', ({ type, job, id, query }) => {
  if (type === 'query') return answer(query, (reply) => process.send({ ...reply, id }));
  BEHAVIORS[job.path]?.();
  console.error(`began ${job.path}`);
  process.send({
    type: 'state',
    state: { job, status: 'done', tableRevision: 1, results: [{ id: 1, layouts: [] }] },
  });
});
