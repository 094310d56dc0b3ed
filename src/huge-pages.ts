// Filling fresh memory costs a fault for every page, which in a virtual machine can be half of a run's time.
// Many Linux systems give huge pages only on request, and glibc asks only if it is told to as a process starts.
import { readFileSync } from 'node:fs';

const TUNABLE = 'glibc.malloc.hugetlb';

/** What to add to a new process's environment for it to get huge pages. Undefined where that changes nothing. */
export function hugePagesEnvironment(): { GLIBC_TUNABLES: string } | undefined {
  const given = process.env.GLIBC_TUNABLES;
  if (process.platform !== 'linux' || given?.includes(TUNABLE)) return undefined;
  try {
    if (!readFileSync('/sys/kernel/mm/transparent_hugepage/enabled', 'latin1').includes('[madvise]'))
      return undefined;
  } catch {
    return undefined;
  }
  return { GLIBC_TUNABLES: `${given ? `${given}:` : ''}${TUNABLE}=1` };
}
