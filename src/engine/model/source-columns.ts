import type { FeatureInfo } from '../../mds/space/features';

/** A column of the table that a model reads. A vector has a `width`. */
export interface SourceColumn {
  name: string;
  width?: number;
}

export function elementNames({ name, width }: SourceColumn): string[] {
  return width === undefined ? [name] : Array.from({ length: width }, (_, index) => `${name}[${index}]`);
}

/** The columns behind the features, in the order in which they are first used. */
export function sourceColumns({ names, vectors = [] }: FeatureInfo): SourceColumn[] {
  const vectorOf = new Map(vectors.flatMap((vector) => elementNames(vector).map((name) => [name, vector])));
  return [...new Set(names.map((name): SourceColumn => vectorOf.get(name) ?? { name }))];
}
