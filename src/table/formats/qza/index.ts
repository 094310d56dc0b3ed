import type { Format } from '../format';
import { isNamed, isZip } from '../signatures';

export const qzaFormat: Format = {
  recognizes: (path, start) => isNamed('qza', path, start, isZip(start)),
  open: async (files, options, purpose) => (await import('./reader')).openArtifact(files, options, purpose),
};
