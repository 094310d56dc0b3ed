// The structs and constants of parquet.thrift, under its names, as far as they are read or written here.
import type { Value } from './thrift';

export const PAGE_TYPE = { data: 0, dictionary: 2, dataV2: 3 } as const;
export const REPETITION = { required: 0, optional: 1, repeated: 2 } as const;
export const ENCODING = { plain: 0, plainDictionary: 2, runs: 3, runsDictionary: 8 } as const;
export const CONVERTED_TYPE = {
  utf8: 0,
  uint8: 11,
  uint16: 12,
  uint32: 13,
  uint64: 14,
  int8: 15,
  int16: 16,
  int32: 17,
  int64: 18,
} as const;

/** In the order of their numbers. */
export const PHYSICAL = ['boolean', 'int32', 'int64', 'int96', 'float', 'double', 'bytes', 'fixed'] as const;
export const CODECS = ['none', 'snappy', 'gzip', 'lzo', 'brotli', 'lz4', 'zstd', 'lz4-raw'] as const;

const SCHEMA_ELEMENT = {
  1: ['type', 'int32'],
  3: ['repetitionType', 'int32'],
  4: ['name', 'binary'],
  5: ['numChildren', 'int32'],
  6: ['convertedType', 'int32'],
  10: [
    'logicalType',
    { 1: ['string', {}], 10: ['integer', { 1: ['bitWidth', 'byte'], 2: ['isSigned', 'boolean'] }] },
  ],
} as const;

/** Older writers fill only `max` and `min`. */
const STATISTICS = {
  1: ['max', 'binary'],
  2: ['min', 'binary'],
  3: ['nullCount', 'int64'],
  5: ['maxValue', 'binary'],
  6: ['minValue', 'binary'],
} as const;

const COLUMN_META_DATA = {
  1: ['type', 'int32'],
  2: ['encodings', ['int32']],
  3: ['pathInSchema', ['binary']],
  4: ['codec', 'int32'],
  5: ['numValues', 'int64'],
  6: ['totalUncompressedSize', 'int64'],
  7: ['totalCompressedSize', 'int64'],
  9: ['dataPageOffset', 'int64'],
  11: ['dictionaryPageOffset', 'int64'],
  12: ['statistics', STATISTICS],
} as const;

const ROW_GROUP = {
  1: ['columns', [{ 2: ['fileOffset', 'int64'], 3: ['metaData', COLUMN_META_DATA] }]],
  2: ['totalByteSize', 'int64'],
  3: ['numRows', 'int64'],
} as const;

export const FILE_META_DATA = {
  1: ['version', 'int32'],
  2: ['schema', [SCHEMA_ELEMENT]],
  3: ['numRows', 'int64'],
  4: ['rowGroups', [ROW_GROUP]],
  5: ['keyValueMetadata', [{ 1: ['key', 'binary'], 2: ['value', 'binary'] }]],
  6: ['createdBy', 'binary'],
} as const;

/** The header of a dictionary page has only the first two fields. */
const DATA_PAGE_HEADER = {
  1: ['numValues', 'int32'],
  2: ['encoding', 'int32'],
  3: ['definitionLevelEncoding', 'int32'],
  4: ['repetitionLevelEncoding', 'int32'],
} as const;

const DATA_PAGE_HEADER_V2 = {
  1: ['numValues', 'int32'],
  4: ['encoding', 'int32'],
  5: ['definitionLevelsByteLength', 'int32'],
  6: ['repetitionLevelsByteLength', 'int32'],
  7: ['isCompressed', 'boolean'],
} as const;

export const PAGE_HEADER = {
  1: ['type', 'int32'],
  2: ['uncompressedPageSize', 'int32'],
  3: ['compressedPageSize', 'int32'],
  4: ['crc', 'int32'],
  5: ['dataPageHeader', DATA_PAGE_HEADER],
  7: ['dictionaryPageHeader', DATA_PAGE_HEADER],
  8: ['dataPageHeaderV2', DATA_PAGE_HEADER_V2],
} as const;

export type SchemaElement = Value<typeof SCHEMA_ELEMENT>;
export type ColumnMetaData = Value<typeof COLUMN_META_DATA>;
export type RowGroup = Value<typeof ROW_GROUP>;
export type PageHeader = Value<typeof PAGE_HEADER>;
