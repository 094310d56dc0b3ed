// HTSeq and STAR list the reads that they could not assign as if these were genes.
import type { Tool } from './tool';

const TALLY =
  /^(?:__(?:no_feature|ambiguous|too_low_aQual|not_aligned|alignment_not_unique)|no_feature|too_low_aQual|not_aligned|alignment_not_unique|N_(?:unmapped|multimapping|noFeature|ambiguous))$/;

export const htseq: Tool = { isTally: (rowName) => TALLY.test(rowName) };
