import { expect, it } from 'vitest';
import { WorkerPool } from '../../src/system/worker-pool';

it('fails every call, and leaves none waiting, when its threads cannot start', async () => {
  const pool = new WorkerPool('absent' as 'read-worker', 2, true);
  const outcomes = await Promise.allSettled([1, 2, 3, 4, 5].map(() => pool.call('decode')));
  await pool.close();
  const failure = { reason: { message: expect.stringContaining('absent.js') } };
  expect(outcomes).toMatchObject(Array(5).fill(failure));
});
