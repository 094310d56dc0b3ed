import type { Format } from '../format';
import { isHdf5, isNamed } from '../signatures';

/** Takes any HDF5 file that is not named as BIOM, so that it can say what it is not. */
export const h5adFormat: Format = {
  recognizes: (path, start) => isHdf5(start) || isNamed('h5ad', path, start, false),
  open: async (files, options, intent) => (await import('./reader')).openAnnData(files, options, intent),
};
