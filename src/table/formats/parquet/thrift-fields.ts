// The numbers that parquet.thrift gives to fields and to constants, as far as they are read or written here.

export const FILE_META_DATA = {
  version: 1,
  schema: 2,
  numRows: 3,
  rowGroups: 4,
  keyValueMetadata: 5,
  createdBy: 6,
} as const;
export const SCHEMA_ELEMENT = {
  type: 1,
  repetitionType: 3,
  name: 4,
  numChildren: 5,
  convertedType: 6,
  logicalType: 10,
} as const;
export const LOGICAL_TYPE = { string: 1, integer: 10 } as const;
export const INT_TYPE = { bitWidth: 1, isSigned: 2 } as const;
export const KEY_VALUE = { key: 1, value: 2 } as const;
export const ROW_GROUP = { columns: 1, totalByteSize: 2, numRows: 3 } as const;
export const COLUMN_CHUNK = { fileOffset: 2, metaData: 3 } as const;
export const COLUMN_META_DATA = {
  type: 1,
  encodings: 2,
  pathInSchema: 3,
  codec: 4,
  numValues: 5,
  totalUncompressedSize: 6,
  totalCompressedSize: 7,
  dataPageOffset: 9,
  dictionaryPageOffset: 11,
  statistics: 12,
} as const;
/** Older writers fill only `max` and `min`. */
export const STATISTICS = { max: 1, min: 2, nullCount: 3, maxValue: 5, minValue: 6 } as const;

export const PAGE_HEADER = {
  type: 1,
  uncompressedPageSize: 2,
  compressedPageSize: 3,
  crc: 4,
  dataPageHeader: 5,
  indexPageHeader: 6,
  dictionaryPageHeader: 7,
  dataPageHeaderV2: 8,
} as const;
/** The header of a dictionary page starts with the same two fields. */
export const DATA_PAGE_HEADER = {
  numValues: 1,
  encoding: 2,
  definitionLevelEncoding: 3,
  repetitionLevelEncoding: 4,
} as const;
export const DATA_PAGE_HEADER_V2 = {
  encoding: 4,
  definitionLevelsByteLength: 5,
  repetitionLevelsByteLength: 6,
  isCompressed: 7,
} as const;

export const PAGE_TYPE = { data: 0, index: 1, dictionary: 2, dataV2: 3 } as const;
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
