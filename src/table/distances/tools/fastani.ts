// FastANI writes no header: two names, their average nucleotide identity in percent, and the numbers of matched
// and of all fragments. With --matrix it adds a PHYLIP triangle, in which an absent pair is NA.
import type { Extent, Meaning } from '../meaning';
import type { PairTool } from './tool';

/** The lowest identity that such tools report. */
const LOWEST_ANI = 70;

/** The scale is left to the values, since some tools write fractions. */
export const ANI: Meaning = {
  isSimilarity: true,
  gaps: { reason: 'identities much below 80% are not estimated', distance: 0.2 },
};

export const isAni = (value: number): boolean => value >= LOWEST_ANI && value <= 100;

/** For similarities from an unknown tool. */
export const similarityOf = ({ smallest, largest }: Extent): Meaning =>
  isAni(smallest) && isAni(largest) ? ANI : { isSimilarity: true };

export const fastAni: PairTool = {
  title: 'FastANI',
  recognize({ names, cells }) {
    const [ani, matched, all] = cells.slice(2).map(Number);
    const fits = names.length === 0 && cells.length === 5 && Number.isNaN(Number(cells[0])) && isAni(ani);
    return fits && Number.isInteger(matched) && Number.isInteger(all) && matched <= all
      ? { keys: [[0], [1]], value: 2, meaning: () => ANI }
      : undefined;
  },
};
