import { describe, it } from 'vitest';

/** Tests that this machine may be unable to run. An obstacle is named, and skips them; in CI it fails them. */
export function describeUnless(obstacle: string | undefined, name: string, body: () => void) {
  if (!obstacle) return describe(name, body);
  if (process.env.CI) {
    return it(name, () => {
      throw new Error(`This must run in CI, but ${obstacle}.`);
    });
  }
  process.stderr.write(`Skipped "${name}": ${obstacle}.\n`);
  return describe.skip(name, body);
}
