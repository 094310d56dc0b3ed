import { scratchArray, scratchBytes, scratchCopy } from './scratch';
import { wasm } from './wasm';

/** Values whose tables of sums fit the fastest cache together. It agrees with kernels/subsets.ts. */
export const SUBSET_VALUES = 128;

/** For many arrangements of some values into groups: weighted sums over one group of each. It lives in scratch. */
export class SubsetSums {
  /** Fill these, and call `add`. */
  readonly values = scratchArray(SUBSET_VALUES).fill(0);
  readonly sums: Float64Array;
  private readonly tables = scratchArray((SUBSET_VALUES / 8) * 256);
  private readonly members: Uint8Array;
  private readonly labels: Uint8Array;
  private readonly weights: Float64Array;

  /** `groupsOfValues` has each value's group in all `count` arrangements, value after value. */
  constructor(groupsOfValues: Uint8Array, count: number, weights: Float64Array) {
    this.sums = scratchArray(count).fill(0);
    this.labels = scratchBytes(count);
    this.weights = scratchCopy(weights);
    const members = (this.members = scratchBytes((count * weights.length * SUBSET_VALUES) / 8).fill(0));
    for (let j = 0, at = 0; at < groupsOfValues.length; j++) {
      for (let p = 0; p < count; p++)
        members[(p * weights.length + groupsOfValues[at++]) * (SUBSET_VALUES / 8) + (j >> 3)] |= 1 << (j & 7);
    }
  }

  /** Adds to each arrangement's sum the values in the group that `labels` names for it. */
  add(labels: Uint8Array): void {
    this.labels.set(labels);
    const { values, members, weights, sums, tables } = this;
    wasm().kernels.addSubsetSums(
      values.byteOffset,
      members.byteOffset,
      this.labels.byteOffset,
      weights.byteOffset,
      sums.byteOffset,
      sums.length,
      weights.length,
      tables.byteOffset,
    );
  }
}
