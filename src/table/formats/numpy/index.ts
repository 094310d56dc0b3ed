import type { Format } from '../format';
import { isNamed, isZip } from '../signatures';

export const npyFormat: Format = {
  recognizes: (path, start) =>
    start.startsWith('\x93NUMPY') || isNamed('npy', path, start, '\x93NUMPY'.startsWith(start)),
  open: async (files, options) => (await import('./npy')).openNpy(files, options),
  readLabelLines: async (file) => (await import('./npy')).readLabels(file),
};

export const npzFormat: Format = {
  recognizes: (path, start) => isNamed('npz', path, start, isZip(start)),
  open: async (files, options, intent) => (await import('./npz')).openNpz(files, options, intent),
};
