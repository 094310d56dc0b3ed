// How each format is recognized. Its code loads only then, so that start-up does not grow with their number.
import { DataError, UsageError } from '../../contract/errors';
import {
  FILE_FORMATS,
  FORMAT_NAMES,
  formatByEnding,
  hasEnding,
  OUTPUT_ENDINGS,
  type FormatName,
} from '../../contract/formats';
import type { SourceFile } from '../files/source-file';
import type { Format, Intent, OpenOptions, TableReader, TableWriter } from './format';
import { textFormat } from './text';

const isZip = (start: string): boolean => start.startsWith('PK\x03\x04') || start.startsWith('PK\x05\x06');
const isHdf5 = (start: string): boolean => start.startsWith('\x89HDF\r\n\x1a\n');
const isLfsPointer = (start: string): boolean => start.startsWith('version https://git-lfs');
const JSON_OBJECT = /^(?:\xef\xbb\xbf)?\s*\{/;

/** Whether a file is named as this format. One that is, but lacks its signature, is refused. */
function isNamed(format: FormatName, path: string, start: string, hasSignature: boolean): boolean {
  // The text format says what to do about these, which are often found in a file's place.
  if (formatByEnding(path) !== format || isLfsPointer(start) || /^<!doctype/i.test(start)) return false;
  if (hasSignature) return true;
  const advice = start.startsWith('\x1f\x8b')
    ? 'It is compressed with gzip: unpack it first.'
    : 'If it holds text, give it the ending .csv.';
  throw new DataError(
    `${path} is not ${FILE_FORMATS[format].title}: it does not start as such a file does. ${advice}`,
  );
}

/** They are asked in this order. Text comes last, because it takes any file. */
export const FORMATS: Record<FormatName, Format> = {
  parquet: {
    recognizes(path, start) {
      // A CSV header may start with a name such as PAR1, but goes on with printable text.
      if (/^PAR[1E][^\t -~]/.test(start) && !/^PAR1[\r\n]/.test(start)) return true;
      if (formatByEnding(path) !== 'parquet' || isLfsPointer(start)) return false;
      if (start.startsWith('PAR')) return true;
      throw new DataError(`${path} is not a Parquet file. If it holds text, give it the ending .csv.`);
    },
    open: async (files, options) => (await import('./parquet/reader')).ParquetReader.open(files, options),
    countRows: async (file) => (await import('./parquet/footer')).readFooter(file).rows,
    writer: {
      isTyped: true,
      async write(path, table) {
        const { isPlain, writePlainParquet } = await import('./parquet/plain-writer');
        if (isPlain(table)) await writePlainParquet(path, table);
        else await (await import('./parquet/typed-writer')).writeTypedParquet(path, table);
        return [];
      },
    },
  },
  arrow: {
    // The file format, which Feather is too, has a signature. A stream only starts with the mark of a message.
    recognizes(path, start) {
      if (/^FEA1[^\t-~]/.test(start) || (start.startsWith('FEA1') && /\.(?:feather|ftr)$/i.test(path)))
        throw new DataError(
          `${path} is in the first version of Feather, which cannot be read. Save it again with pyarrow or R's arrow.`,
        );
      return (
        start.startsWith('ARROW1\0\0') || isNamed('arrow', path, start, start.startsWith('\xff\xff\xff\xff'))
      );
    },
    open: async (...given) => (await import('./arrow/reader')).openArrow(...given),
  },
  npy: {
    recognizes: (path, start) =>
      start.startsWith('\x93NUMPY') || isNamed('npy', path, start, '\x93NUMPY'.startsWith(start)),
    open: async (...given) => (await import('./numpy/npy')).openNpy(...given),
    readLabelLines: async (file) => (await import('./numpy/npy')).readLabels(file),
  },
  npz: {
    recognizes: (path, start) => isNamed('npz', path, start, isZip(start)),
    open: async (...given) => (await import('./numpy/named-arrays')).openNpz(...given),
  },
  safetensors: {
    recognizes: (path, start) => isNamed('safetensors', path, start, /^[^]{4}\0{4}\s*\{/.test(start)),
    open: async (...given) => (await import('./numpy/named-arrays')).openSafetensors(...given),
  },
  biom: {
    // A file of this name may also be the text that `biom convert` writes.
    recognizes: (path, start) =>
      formatByEnding(path) === 'biom'
        ? isHdf5(start) || JSON_OBJECT.test(start)
        : JSON_OBJECT.test(start) && start.includes('"Biological Observation Matrix'),
    open: async (...given) => (await import('./biom')).openBiom(...given),
  },
  cellranger: {
    recognizes: (path, start) => isNamed('cellranger', path, start, isHdf5(start)),
    open: async (...given) => (await import('./cell-ranger')).openCellRanger(...given),
  },
  mtx: {
    recognizes: (path, start) => /^%%MatrixMarket/i.test(start) || isNamed('mtx', path, start, true),
    open: async (...given) => (await import('./cell-ranger')).openMatrices(...given),
  },
  h5ad: {
    // It takes any other HDF5 file too, so that it can say what that is not.
    recognizes: (path, start) => isHdf5(start) || isNamed('h5ad', path, start, false),
    open: async (...given) => (await import('./h5ad')).openAnnData(...given),
  },
  qza: {
    recognizes: (path, start) => isNamed('qza', path, start, isZip(start)),
    open: async (...given) => (await import('./qza/artifact')).openArtifact(...given),
  },
  xlsx: {
    recognizes(path, start) {
      if (formatByEnding(path) === 'xlsx' && start.startsWith('\xd0\xcf\x11\xe0'))
        throw new DataError(
          `${path} is protected by a password, or is in Excel's older format. Save it again as a plain .xlsx.`,
        );
      return isNamed('xlsx', path, start, isZip(start));
    },
    open: async (...given) => (await import('./xlsx/reader')).openWorkbook(...given),
  },
  jsonl: {
    recognizes: (path, start) => isNamed('jsonl', path, start, true),
    open: async (...given) => (await import('./json/reader')).openJson(...given),
  },
  text: textFormat,
};

const START_BYTES = 512;

export async function formatOf(file: SourceFile): Promise<Format> {
  const start = await file.whileOpen(() => file.read(0, START_BYTES).toString('latin1'));
  return Object.values(FORMATS).find((format) => format.recognizes(file.path, start))!;
}

/** The first file decides the format, and the others' names must agree with its name. */
export async function openReader(
  files: SourceFile[],
  options: OpenOptions,
  intent: Intent,
): Promise<TableReader> {
  const format = await formatOf(files[0]);
  const names = files.map(({ path }) => formatByEnding(path) ?? 'text');
  const other = names.findIndex((name) => name !== names[0]);
  if (other < 0) return format.open(files, options, intent);
  const { title } = FILE_FORMATS[names[0] === 'text' ? names[other] : names[0]];
  throw new DataError(`${files[0].path} and ${files[other].path} cannot be one table: only one is ${title}.`);
}

/** The writer that an output's ending asks for. */
export function writerFor(path: string): { writer: TableWriter; ending: string } {
  for (const name of FORMAT_NAMES) {
    const { writer } = FORMATS[name];
    const endings = Object.values(FILE_FORMATS[name].outputs ?? {}).flat();
    const ending = endings.find((other) => hasEnding(path, other));
    if (writer && ending) return { writer, ending };
  }
  const allowed = OUTPUT_ENDINGS.map((ending) => `.${ending}`);
  throw new UsageError(
    `The output ${path} must end in ${allowed.slice(0, -1).join(', ')} or ${allowed.at(-1)}.`,
  );
}
