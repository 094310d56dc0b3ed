import { fastAni } from './fastani';
import { mash } from './mash';
import { plink } from './plink';
import { skani } from './skani';
import { sourmash } from './sourmash';
import type { PairTool } from './tool';

/** Lists that the general search would misread. mothur's columns and melted matrices need no entry. */
export const PAIR_TOOLS: PairTool[] = [mash, fastAni, skani, sourmash, plink];
