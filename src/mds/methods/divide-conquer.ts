// Every part is embedded together with the same connecting rows, which then align it to the first part.
import { copyOf, rowsOf } from '../../linalg/matrix';
import { withScratch } from '../../linalg/scratch';
import { listAt } from '../passes/executor';
import { writeAxes } from '../space/axes';
import { rowsAt } from '../space/members';
import type { Method } from './method';
import { embeddedSparsely, embedGroup, embedGroups, grownSize, shuffledPositions } from './steps/partitions';
import { sampleRows } from './steps/sampling';

export const divideConquer: Method = {
  size: { least: 400, perAxis: 20 },
  sizeFor: grownSize,
  selection: 'random',
  mostLinks: (size) => size - 1,
  async embed(mds) {
    const { space, dims, size, links } = mds;
    const sample = sampleRows(mds, links);
    const others = shuffledPositions(mds, sample);
    const count = Math.ceil(others.length / (size - links));
    const starts = Uint32Array.from({ length: count + 1 }, (_, part) =>
      Math.floor((others.length * part) / count),
    );
    const groups = { rows: others, starts };

    const connecting = withScratch(() => {
      const own = {
        positions: sample,
        rows: embeddedSparsely(space) ? undefined : copyOf(space.load(sample)),
      };
      const { coordinates } = embedGroup(space, listAt(groups, 0), dims, { ...mds, connecting: own });
      return { ...own, target: copyOf(rowsOf(coordinates, starts[1])) };
    });

    const estimate = await embedGroups(mds, { groups, connecting }, (part) => {
      if (part === 0) {
        // Not sooner: the first writes to the axes fetch their memory, which the threads can do side by side.
        writeAxes(mds.axes, rowsAt(space.spec, sample), connecting.target);
        mds.placed(sample);
      }
      mds.placed(listAt(groups, part));
    });
    return { ...estimate, sample, partitions: groups };
  },
};
