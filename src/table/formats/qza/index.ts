import type { Format } from '../format';
import { isNamed, isZip } from '../signatures';

export const qzaFormat: Format = {
  recognizes: (path, start) => isNamed('qza', path, start, isZip(start)),
  open: async (files, options, intent) => (await import('./reader')).openArtifact(files, options, intent),
};
