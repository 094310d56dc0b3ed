// What a column of whole numbers looks like, by its name and a sample of its values.
import { groups, median } from 'd3-array';
import { namesClusters } from '../tools/expression';

export interface Look {
  /** As in "a year". */
  what: string;
  /** Sure enough for `auto` to leave the column out. */
  isSure: boolean;
}

export const CLUSTER = 'a cluster number';
const SERIAL = 'a serial number';

/** Fewer rows have any pattern by chance. */
const LEAST_ROWS = 10;

/** Whole numbers, with runs of consecutive rows among them. */
export class Values {
  readonly min: number;
  readonly max: number;
  readonly distinct: number;

  constructor(
    readonly all: number[],
    readonly tableRows: number,
  ) {
    [this.min, this.max, this.distinct] = [Math.min(...all), Math.max(...all), new Set(all).size];
  }

  within(low: number, high: number): boolean {
    return this.min >= low && this.max <= high;
  }

  share(test: (value: number, step: number) => boolean): number {
    return this.all.filter((value, i) => test(value, value - this.all[i - 1])).length / this.all.length;
  }

  spansLike(others: number[]): boolean {
    const slack = (this.max - this.min) / 4;
    return (
      Math.abs(Math.min(...others) - this.min) < slack && Math.abs(Math.max(...others) - this.max) < slack
    );
  }

  get isUnique(): boolean {
    return this.distinct === this.all.length;
  }

  /** Of this many digits at least, all of the same length, and not rounded as amounts often are. */
  hasFixedWidth(digits: number): boolean {
    const { length } = String(this.min);
    return (
      this.min > 0 &&
      length >= digits &&
      length === String(this.max).length &&
      this.share((value) => value % 10 === 0) < 0.4
    );
  }

  /** A true running number, which may start anew now and then. Nothing else depends on the order of the rows. */
  get countsUp(): boolean {
    return this.distinct >= 5 && this.share((_, step) => step === 1) >= 0.7;
  }

  /** Nearly every number between the least and the greatest occurs. */
  get isDense(): boolean {
    return this.distinct >= 0.8 * (this.max - this.min + 1);
  }

  /** Many numbers in a row, none of which occurs over `most` times as often as the usual one. An amount has a peak. */
  isEven(most: number): boolean {
    const counts = groups(this.all, (value) => value).map(([, { length }]) => length);
    return this.isDense && this.distinct >= 5 && Math.max(...counts) <= most * median(counts)!;
  }

  /** Every number of a range once, in any order. */
  get fillsRange(): boolean {
    return this.isUnique && this.all.length >= 20 && this.max - this.min < 1.2 * this.tableRows;
  }
}

const DAY = /^(?:19|20)\d\d(?:0[1-9]|1[0-2])(?:0[1-9]|[12]\d|3[01])(?:(?:[01]\d|2[0-3])(?:[0-5]\d){0,2})?$/;
const MONTH = /^(?:19|20)\d\d(?:0[1-9]|1[0-2])$/;
const areDays = ({ all }: Values): boolean => all.every((value) => DAY.test(String(value)));
const areMonths = ({ all }: Values): boolean => all.every((value) => MONTH.test(String(value)));
/** From 1995 to 2040, in seconds down to nanoseconds. */
const areUnixTimes = (values: Values): boolean =>
  [1, 1e3, 1e6, 1e9].some((unit) => values.within(8e8 * unit, 2.2e9 * unit));

/** What is often numbered, so that "customerid" is two words and "Madrid" is one. */
const COMPOUND =
  /\b(account|case|client|cust(?:omer)?|emp(?:loyee)?|invoice|item|member|movie|order|part|patient|person|product|record|sample|session|store|student|subject|ticket|transaction|user)(id|no|nr|key)$/;

/** "InvoiceNo", "invoiceno" and "invoice_no" all give "invoice no". */
const wordsOf = (name: string): string =>
  name
    .replace(/([a-z])([A-Z])/g, '$1 $2')
    .toLowerCase()
    .replace(/[^\p{L}\d#]+/gu, ' ')
    .trim()
    .replace(COMPOUND, '$1 $2');

const isSerial = (values: Values): boolean =>
  values.countsUp || values.fillsRange || values.isEven(2) || values.hasFixedWidth(5);

const numbersClusters = (values: Values): boolean =>
  values.within(-1, 1000) &&
  !values.isUnique &&
  values.min <= 1 &&
  values.distinct >= 0.6 * (values.max - values.min + 1);

/** A code serves many rows, or is one of a numbering. Amounts are neither. */
const isCode = (values: Values): boolean =>
  values.min >= 0 &&
  (values.min <= 1 || values.min >= 100) &&
  (values.distinct <= values.all.length / 2 || values.isDense || isSerial(values));

/** Each name, with the values that bear it out. */
const NAMED: [what: string, name: RegExp, fits: (values: Values) => boolean, isSure?: false][] = [
  [
    'a postal code',
    /\b(?:zip|post(?:al)? ?code|zipcode|pin ?code|plz|cep|fips)(?: ?5)?\b|^postal$/,
    (values) => values.within(100, 1e9),
  ],
  [
    'a year',
    /\b(?:year|yr|yyyy|jahr|año|ano|anno|année|annee|season|vintage|cohort)\b|^year|year$/,
    ({ all, max }) => max > 0 && all.every((year) => year === 0 || (year >= 1000 && year <= 2200)),
  ],
  [
    'a date',
    /\b(?:date|datum|fecha|day|month|period|dt|ts|time|epoch|dob|created|updated)\b|date$|timestamp|datetime|yyyymm/,
    (values) => areDays(values) || areMonths(values) || areUnixTimes(values),
  ],
  // A spreadsheet counts days from 1900, and some write the day first.
  ['a date', /\b(?:date|datum|fecha|dob)$|^date\b/, (values) => values.within(10_000, 31_129_999)],
  [
    CLUSTER,
    /^(?:k ?means|h?dbscan|gmm)(?: k?\d+| labels?| clusters?)?$|\b(?:cluster|community|segment|topic)(?: (?:id|no|nr|num|number|labels?|k?\d+))?$|^clusters$|^cluster\d+$/,
    numbersClusters,
  ],
  [
    'a code',
    /\bcode$|^(?:batch|plate|lane|fold|replicate|rep|subject|patient|participant|donor|store|site)$/,
    isCode,
  ],
  [
    'a code',
    /\b(?:stratum|block|plot|pair|trial|run|event)$/,
    (values) => values.min === 1 && values.isDense && values.distinct >= 10,
  ],
  [
    SERIAL,
    /^(?:serial|s no|sr no|sl no|sno|#|sku|ean|upc|isbn|ssn|barcode|(?:tele)?phone)$|^(?:serial|phone|account|invoice|order|ticket) ?(?:no|nr|num|number)$/,
    (values) => isCode(values) || values.min >= 1000,
  ],
  [
    SERIAL,
    /\b(?:id|no|nr|num|number|key|ref|invoice|order|account|ticket|customer|sample)$|#$|^id \d$/,
    isSerial,
  ],
  [
    'a part of a date',
    /^(?:month|mnth|day|hour|weekday|day of (?:the )?(?:week|month|year)|dayofweek|quarter|week)$/,
    (values) => values.within(0, 366),
    false,
  ],
];

const AMOUNT =
  /^n\b|\b(?:num|number of|count|total|qty|quantity|amount|age|score|rating|size|children|\w*rooms|time|days|years|hours|price|cost|salary|income)\b/;

/** Names that end like a code's, but give a rate or an amount. */
const RATE = /\bper (?:year|yr|day|month|order|account|customer|sample|segment|cluster)$|\blines of code$/;

/** Such a column is a measurement, whatever its values look like. */
export const namesAmount = (name: string): boolean =>
  [AMOUNT, RATE].some((pattern) => pattern.test(wordsOf(name)));

/** "visits" counts something, and numbers no clusters. */
export const namesCount = (name: string): boolean =>
  /[^isu]s$/.test(wordsOf(name)) &&
  !/(?:label|group|classe|type|pred|prediction|assignment|id)s$/i.test(name);

/** In a series such as cluster1, cluster2, each column counts something. */
export const hasCodeName = (name: string, isOneOfSeries: boolean): boolean => {
  if (isOneOfSeries) return namesClusters(name) || /^k.?means/i.test(name);
  const words = wordsOf(name);
  return namesClusters(name) || NAMED.some(([, pattern]) => pattern.test(words));
};

export function lookByName(name: string, values: Values): Look | undefined {
  if (namesClusters(name) && values.within(-1, 1000)) return { what: CLUSTER, isSure: true };
  const words = wordsOf(name);
  if (RATE.test(words)) return undefined;
  const [what, , , isSure = true] =
    NAMED.find(([, pattern, fits]) => pattern.test(words) && fits(values)) ?? [];
  return what === undefined ? undefined : { what, isSure };
}

/** `standsOut` says that the table's other columns hold decimals, and that its name does not explain whole numbers. */
export function lookByValues(values: Values, standsOut: boolean): Look | undefined {
  const { min, max, distinct, all } = values;
  if (all.length < LEAST_ROWS || distinct < 2) return undefined;
  if (areDays(values)) return { what: 'a date', isSure: true };
  if (areMonths(values) && distinct > 3) return { what: 'a date', isSure: false };
  if (values.within(1900, 2050)) return { what: 'a year', isSure: false };
  // The units of a design are numbered from one, and each is measured as often as the others.
  const numbersUnits = min === 1 && distinct === max && max >= 15 && !values.isUnique && values.isEven(1);
  if (numbersUnits) return { what: 'a code', isSure: true };
  if (values.countsUp) return { what: SERIAL, isSure: min >= 10_000 || (min <= 1 && values.fillsRange) };
  if (areUnixTimes(values)) return { what: 'a date', isSure: false };
  const isNarrow = max - min < min / 10;
  if (values.hasFixedWidth(5) && max < 1e5 && (distinct <= all.length / 2 || (isNarrow && !values.isUnique)))
    return { what: 'a postal code', isSure: false };
  if (
    values.fillsRange ||
    (values.hasFixedWidth(5) && isNarrow) ||
    (values.hasFixedWidth(8) && values.isUnique)
  )
    return { what: SERIAL, isSure: false };
  const isNumbering =
    min >= -1 &&
    min <= 1 &&
    distinct >= 0.9 * (max - min + 1) &&
    distinct >= 3 &&
    distinct <= Math.min(40, all.length / 3);
  // Clusters are numbered by size or at random, while an amount's lowest values are rare.
  const startsFull = values.share((value) => value <= min + 1) >= 0.8 / distinct;
  return standsOut && isNumbering && startsFull ? { what: CLUSTER, isSure: false } : undefined;
}
