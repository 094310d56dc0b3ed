// What all sheets of a workbook share: their names, their texts, and the styles that make a number a date.
import { posix } from 'node:path';
import { DataError } from '../../../contract/errors';
import type { ZipArchive } from '../../files/zip-archive';
import { readXml } from './xml';

export type TimeStyle = 'date' | 'time' | undefined;

export interface Workbook {
  sheets: { name: string; member: string; isHidden: boolean }[];
  texts: string[];
  /** By the index of a cell's style. */
  timeStyles: TimeStyle[];
  countsFrom1904: boolean;
}

/** Excel writes a character that XML cannot hold as _x000D_. */
export const unescaped = (text: string): string =>
  text.includes('_x')
    ? text.replace(/_x([\dA-F]{4})_/gi, (_, code: string) => String.fromCharCode(parseInt(code, 16)))
    : text;

type Relations = Map<string, { type: string; member: string }>;

/** The members that a member refers to, by id. The archive's own are those of the empty name. */
async function relationsOf(archive: ZipArchive, member: string): Promise<Relations> {
  const relations: Relations = new Map();
  const list = posix.join(posix.dirname(member), '_rels', `${posix.basename(member)}.rels`);
  if (!archive.find(list)) return relations;
  await readXml(archive, list, {
    open(name, attribute) {
      if (name !== 'Relationship') return;
      const target = posix.resolve('/', posix.dirname(member), attribute('Target') ?? '').slice(1);
      relations.set(attribute('Id') ?? '', { type: posix.basename(attribute('Type') ?? ''), member: target });
    },
  });
  return relations;
}

async function readTexts(archive: ZipArchive, member: string): Promise<string[]> {
  const texts: string[] = [];
  let [text, isText, isPhonetic] = ['', false, false];
  await readXml(archive, member, {
    open(name) {
      isText = name === 't' && !isPhonetic;
      isPhonetic ||= name === 'rPh';
    },
    text: (piece) => void (isText && (text += piece)),
    close(name) {
      isText = false;
      if (name === 'rPh') isPhonetic = false;
      if (name !== 'si') return;
      texts.push(unescaped(text));
      text = '';
    },
  });
  return texts;
}

function timeStyleOf(id: number, code: string | undefined): TimeStyle {
  if (code === undefined) {
    // The formats that Excel has built in, with those of East Asia.
    if ((id >= 18 && id <= 21) || id === 32 || id === 33 || id === 45 || id === 47) return 'time';
    return (id >= 14 && id <= 22) || (id >= 27 && id <= 36) || (id >= 50 && id <= 58) ? 'date' : undefined;
  }
  // Elapsed time is an amount.
  if (/\[(?:h+|m+|s+)\]/i.test(code)) return undefined;
  const letters = code.replace(/"[^"]*"|\[[^\]]*\]|[\\_*].|General/gi, '');
  return /[yd]|mmm/i.test(letters) ? 'date' : /[hs]/i.test(letters) ? 'time' : undefined;
}

async function readTimeStyles(archive: ZipArchive, member: string): Promise<TimeStyle[]> {
  const codes = new Map<number, string | undefined>();
  const styles: TimeStyle[] = [];
  let section = '';
  await readXml(archive, member, {
    open(name, attribute) {
      if (name === 'numFmts' || name === 'cellXfs') section = name;
      if (section === '') return;
      const id = Number(attribute('numFmtId'));
      if (name === 'numFmt') codes.set(id, attribute('formatCode'));
      if (name === 'xf') styles.push(timeStyleOf(id, codes.get(id)));
    },
    close: (name) => void (name === section && (section = '')),
  });
  return styles;
}

export async function readWorkbook(archive: ZipArchive): Promise<Workbook> {
  const main =
    [...(await relationsOf(archive, '')).values()].find(({ type }) => type === 'officeDocument')?.member ??
    'xl/workbook.xml';
  if (!archive.find(main) || !main.endsWith('.xml'))
    throw new DataError(
      `${archive.file.path} is a ZIP archive, but not an .xlsx workbook. Save it again as .xlsx or CSV.`,
    );
  const relations = await relationsOf(archive, main);
  const workbook: Workbook = { sheets: [], texts: [], timeStyles: [], countsFrom1904: false };
  await readXml(archive, main, {
    open(name, attribute) {
      if (name === 'workbookPr')
        workbook.countsFrom1904 ||= ['1', 'true'].includes(attribute('date1904') ?? '');
      const relation = name === 'sheet' ? relations.get(attribute('id') ?? '') : undefined;
      if (relation?.type !== 'worksheet') return;
      const isHidden = (attribute('state') ?? 'visible') !== 'visible';
      workbook.sheets.push({ name: unescaped(attribute('name') ?? ''), member: relation.member, isHidden });
    },
  });
  const memberOf = (type: string): string | undefined =>
    archive.find(
      [...relations.values()].find((relation) => relation.type === type)?.member ?? `xl/${type}.xml`,
    );
  const [texts, styles] = [memberOf('sharedStrings'), memberOf('styles')];
  if (texts) workbook.texts = await readTexts(archive, texts);
  if (styles) workbook.timeStyles = await readTimeStyles(archive, styles);
  return workbook;
}
