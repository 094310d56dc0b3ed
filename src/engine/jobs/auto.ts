import type { EmbedRequest } from '../../mds/embed';
import { chooseSpace } from '../../mds/prepare/choose-space';
import { settled, type Options } from '../../options';
import { RowReader } from '../../table/store/row-reader';
import type { FeatureSet, Table } from '../../table/types';

export interface Setup {
  /** Its summary tells what `auto` chose. */
  featureSet: FeatureSet;
  /** Only the method may still be open, because it depends on the rows that are kept. */
  options: EmbedRequest['options'];
}

/** Chooses the features and, under `auto`, the space. */
export async function setUp(table: Pick<Table, 'chooseFeatures'>, asked: Options): Promise<Setup> {
  const featureSet = await table.chooseFeatures(asked);
  if (!asked.auto) return { featureSet, options: settled(asked) };
  const { features, summary } = featureSet;
  const { options: chosen, choices } = chooseSpace(
    new RowReader(features.stored),
    features,
    summary.content,
    asked,
  );
  const options = settled({ ...asked, ...chosen });
  // Whoever sets these means the default method.
  const isMethodOpen = [asked.method, asked.size, asked.links, asked.selection].every(
    (value) => value === undefined,
  );
  return {
    featureSet:
      choices.length > 0
        ? { features, summary: { ...summary, choices: [...(summary.choices ?? []), ...choices] } }
        : featureSet,
    options: isMethodOpen ? { ...options, method: undefined } : options,
  };
}
