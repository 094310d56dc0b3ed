// A QIIME 2 artifact is an archive of one folder, with its type in metadata.yaml and its files under data/.
import { DataError } from '../../../contract/errors';
import { quoted } from '../../../contract/wording';
import { SourceFile } from '../../files/source-file';
import { withArchive, ZipArchive } from '../../files/zip-archive';
import { BatchReader } from '../batch-reader';
import { decodeBiom } from '../biom';
import { openDrawnText } from '../drawn-text';
import type { Intent, Opener } from '../format';

interface Artifact {
  /** Such as FeatureTable[Frequency]. */
  type: string;
  /** The archive's members, by their names within data/. */
  data: Map<string, string>;
}

async function artifactOf(archive: ZipArchive): Promise<Artifact> {
  const description = archive.names.find((name) => /^[^/]+\/metadata\.yaml$/.test(name));
  if (!description)
    throw new DataError(
      `${archive.file.path} is a ZIP archive, but not a QIIME 2 artifact: it lacks metadata.yaml.`,
    );
  const type = /^type:[ \t]*(.*)/m.exec(await archive.text(description))?.[1].trim() ?? 'unknown';
  const folder = description.replace(/metadata\.yaml$/, 'data/');
  const members = archive.names.filter((name) => name.startsWith(folder) && !name.endsWith('/'));
  return { type, data: new Map(members.map((name) => [name.slice(folder.length), name])) };
}

/** One text file of an artifact's data, such as tree.nwk. `what` names it in the refusal, as in "a tree". */
export async function readArtifactText(path: string, name: string, what: string): Promise<string> {
  const file = new SourceFile(path);
  return file.whileOpen(async () => {
    const archive = await ZipArchive.open(file);
    const { type, data } = await artifactOf(archive);
    if (data.has(name)) return archive.text(data.get(name)!);
    throw new DataError(`${path} is an artifact of the type ${quoted(type)}, not ${what}.`);
  });
}

const TABLE = 'feature-table.biom';
const DISTANCES = 'distance-matrix.tsv';

const ADVICE: [type: RegExp, advice: string][] = [
  [/^PCoAResults/, ' Give the distance matrix that it was computed from.'],
  [/^Phylogeny/, ' Give the feature table whose features are its tips.'],
];

/** As metadata, any one table of text will do, such as a sample's diversity. */
function memberOf(path: string, { type, data }: Artifact, { isMetadata }: Intent): string {
  const texts = [...data.keys()].filter((name) => name.endsWith('.tsv'));
  const member =
    data.get(TABLE) ??
    data.get(DISTANCES) ??
    (isMetadata && texts.length === 1 ? data.get(texts[0]) : undefined);
  if (member) return member;
  const advice = ADVICE.find(([pattern]) => pattern.test(type))?.[1] ?? '';
  throw new DataError(
    `${path} is an artifact of the type ${quoted(type)}, but only a feature table or a distance matrix can be mapped.${advice}`,
  );
}

export const openArtifact: Opener = async (files, options, intent) => {
  if (files.length > 1)
    throw new DataError(
      `${files[0].path} and ${files[1].path} are artifacts, which cannot be read as one table. Choose one.`,
    );
  const artifact = await files[0].whileOpen(async () => artifactOf(await ZipArchive.open(files[0])));
  const member = memberOf(files[0].path, artifact, intent);
  if (!member.endsWith(TABLE)) {
    return openDrawnText('qza', files, options, (file) =>
      withArchive(file, intent.signal, async (archive) => ({ bytes: await archive.extract(member) })),
    );
  }
  return BatchReader.open('qza', files, options, (file) =>
    withArchive(file, intent.signal, async (archive) => {
      const contents = await decodeBiom(file.path, await archive.source(member), intent);
      const close = (): void => {
        contents.close?.();
        archive.close();
      };
      return { ...contents, close };
    }),
  );
};
