// The types that typed files give their columns, by DuckDB's names.
import type { Column } from './column';

const NUMBER = /^(?:U?(?:TINYINT|SMALLINT|INTEGER|BIGINT|HUGEINT)|FLOAT|DOUBLE|DECIMAL\(\d+,\d+\))$/;
/** Types whose values survive a round trip through text. Only these names ever go back into SQL. */
const TEXT = /^(?:VARCHAR|JSON|BLOB|BOOLEAN|UUID|DATE|INTERVAL|TIME(?:STAMP)?(?:_[MN]?S| WITH TIME ZONE)?)$/;

export function kindOf(type: string): Column['kind'] {
  if (NUMBER.test(type)) return 'number';
  if (TEXT.test(type)) return 'text';
  return NUMBER.test(type.replace(/\[\d*\]$/, '')) ? 'vector' : 'other';
}
