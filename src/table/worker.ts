import { worker } from 'workerpool';
import { PARQUET_ROUTINE } from './formats/parquet/decode-rows';
import { TEXT_ROUTINE } from './formats/text/scan-range';

const ROUTINES = [TEXT_ROUTINE, PARQUET_ROUTINE];

worker(Object.fromEntries(ROUTINES.map(({ name, decode }) => [name, decode])));
