export { tableFromIPC, Type } from '@uwdata/flechette';
export { Decompress as Unzstd } from 'fzstd';
