// Sums over many subsets of the same 128 values. Eight values have 256 subsets, whose sums are tabulated once.
// A subset then costs one look-up for every eight values, in place of eight additions.
import { get, put } from './vector';

const BLOCKS: usize = 16;
const TABLE_BYTES: usize = 256 * 8;

function tabulate(values: usize, table: usize): void {
  put(table, 0, 0);
  put(table, 1, get(values, 0));
  for (let j: usize = 1; j < 8; j++) {
    const value = f64x2.splat(get(values, j));
    const half = (<usize>8) << j;
    for (let at = table; at < table + half; at += 16) v128.store(at + half, f64x2.add(v128.load(at), value));
  }
}

// prettier-ignore
function sumOfEight(tables: usize, bits: usize): f64 {
  return ((load<f64>(tables + (<usize>load<u8>(bits, 0) << 3), 0) + load<f64>(tables + (<usize>load<u8>(bits, 1) << 3), 2048)) +
    (load<f64>(tables + (<usize>load<u8>(bits, 2) << 3), 4096) + load<f64>(tables + (<usize>load<u8>(bits, 3) << 3), 6144))) +
    ((load<f64>(tables + (<usize>load<u8>(bits, 4) << 3), 8192) + load<f64>(tables + (<usize>load<u8>(bits, 5) << 3), 10240)) +
    (load<f64>(tables + (<usize>load<u8>(bits, 6) << 3), 12288) + load<f64>(tables + (<usize>load<u8>(bits, 7) << 3), 14336)));
}

/**
 * Each of `count` arrangements has `groups` subsets of 16 bytes in `members`, and a byte in `labels` that picks one.
 * Adds that subset's sum, times its group's weight, to the arrangement's place in `sums`. `tables` is 32 kB of room.
 */
// prettier-ignore
export function addSubsetSums(values: usize, members: usize, labels: usize, weights: usize, sums: usize, count: usize, groups: usize, tables: usize): void {
  for (let block: usize = 0; block < BLOCKS; block++) tabulate(values + block * 64, tables + block * TABLE_BYTES);
  for (let p: usize = 0; p < count; p++, members += groups * BLOCKS) {
    const label = <usize>load<u8>(labels + p);
    const bits = members + label * BLOCKS;
    const sum = inline.always(sumOfEight(tables, bits)) + inline.always(sumOfEight(tables + 8 * TABLE_BYTES, bits + 8));
    put(sums, p, get(sums, p) + sum * get(weights, label));
  }
}
