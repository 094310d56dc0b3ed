import { gzipSync } from 'node:zlib';
import { describe, expect, test } from 'vitest';
import { remedied, repeated } from './remedies';
import { file, lines, read, readText } from './support';

describe('a quote that is part of a word', () => {
  test.each([
    ['opens and closes', ' ', { 3: '"Why', 9: 'so,"' }, 20],
    ['stands alone in the first row', ' ', { 0: '"' }, 20],
    ['stands alone in the last row', '\t', { 19: '"' }, 20],
    ['swallows one row of a CSV', ',', { 4: '"a', 5: '5"' }, 20],
    ['comes far down', ' ', { 30_000: '"Why', 31_000: 'so"' }, 40_000],
    ['comes far down and is never closed', '\t', { 30_000: '"' }, 40_000],
  ])('%s', async (_, delimiter, odd: Record<number, string>, count) => {
    const words = Array.from({ length: count }, (_, row) => odd[row] ?? `w${row}`);
    const text = lines(count, (row) => [words[row], `${row}.5`, 0.25, -1].join(delimiter));
    for (const content of [text, gzipSync(text)]) {
      const result = await readText(content);
      expect([result.table.rows, result.rows.at(-1)![0], result.summary.dialect.quotes]).toEqual([
        count,
        count - 0.5,
        'none',
      ]);
      if (count < 100) expect(await (await repeated(result)).cells('column1')).toEqual(words);
    }
  });

  test('the option overrules either reading', async () => {
    expect((await readText('t,a\n"x,1\ny",2\nz,3\n', { quotes: 'double' })).table.rows).toBe(2);
    const cut = 'a,t\n1,"x\n2,y\n';
    await expect(readText(cut)).rejects.toThrow(/set `quotes: 'none'`/);
    expect(await (await readText(cut, { quotes: 'none' })).cells('t')).toEqual(['"x', 'y']);
  });
});

describe('column names that are numbers', () => {
  const body = (key: string) =>
    lines(8, (row) => `${key && `${key}${row},`}${row},${(row * 5) % 7},${20 - row}`);

  test.each([
    ['under the name of a key', `sample,3,12,7\n${body('S')}`, ['3', '12', '7'], false],
    ['far from their columns', `Tube,9606,562,10090\n${body('S')}`, ['9606', '562', '10090'], false],
    ['without any key', `9606,562,10090\n${body('')}`, ['9606', '562', '10090'], true],
  ])('%s', async (_, text, names, isDoubtful) => {
    const result = await readText(text);
    expect([result.names, result.table.rows, result.warnings !== '']).toEqual([names, 8, isDoubtful]);
    if (isDoubtful) expect((await remedied(result, /could be a row/)).table.rows).toBe(9);
  });

  test('but not a first row like the others, or the word "name" in a vocabulary', async () => {
    expect((await readText(`S9,3,12,7\n${body('S')}`)).table.rows).toBe(9);
    expect(
      (await readText('name 0.1 0.7 0.2\nof 0.4 0.5 0.6\nthe 0.3 0.2 0.9\nto 0.2 0.1 0.1\n')).table.rows,
    ).toBe(4);
  });
});

describe('rows of units and of totals', () => {
  test('can be kept', async () => {
    const result = await readText('k,a,b\nx,n.d.,n.d.\ny,1,2\nz,3,4\nTotal,5,6\n');
    expect(result.table.rows).toBe(2);
    expect(await (await remedied(result, /holds units/)).cells('k')).toEqual(['x', 'y', 'z']);
    expect(await (await remedied(result, /row of totals/)).cells('k')).toEqual(['y', 'z', 'Total']);
  });

  test('can be named where they are not seen', async () => {
    const { rows, warnings } = await readText('k,a,b\nper,100,1000\ny,1,2\nz,3,4\nGesamt,4,6\n', {
      unitsRow: true,
      totalsRow: true,
    });
    expect([rows.map(String), warnings]).toEqual([['1,2', '3,4'], '']);
  });
});

describe('text that is not UTF-8', () => {
  /** The inverse of the platform's decoder. */
  function encoder(encoding: string) {
    const decoder = new TextDecoder(encoding);
    const bytesOf = new Map<string, number[]>();
    for (let lead = 255; lead >= 0; lead--) {
      for (let trail = 0x40; trail < 255 && lead > 128 && !/^(?:windows|koi|ibm)/.test(encoding); trail++)
        bytesOf.set(decoder.decode(Uint8Array.of(lead, trail)), [lead, trail]);
      bytesOf.set(decoder.decode(Uint8Array.of(lead), { stream: encoding === 'windows-1252' }), [lead]);
    }
    return (text: string) =>
      Buffer.from(
        [...text].flatMap((letter) => (letter < '\x80' ? letter.charCodeAt(0) : bytesOf.get(letter)!)),
      );
  }

  test.each([
    ['windows-1251', 'город Москва Казань Пермь Тверь'],
    ['windows-1251', 'группа контроль опыт'],
    ['windows-1251', 'місто Київ Львів Одеса'],
    ['koi8-r', 'город Москва Казань Пермь Тверь'],
    ['ibm866', 'город Москва Казань Пермь Тверь'],
    ['gbk', '城市 北京 上海 广州 深圳 成都'],
    ['gbk', '类别 对照组 实验组'],
    ['gbk', '性别 男 女'],
    ['big5', '城市 臺北 高雄 新竹 花蓮'],
    ['shift_jis', '都市 東京 大阪 京都 札幌'],
    ['shift_jis', '名前 りんご バナナ ポンカン 表示'],
    ['euc-jp', '名前 りんご バナナ みかん ぶどう'],
    ['euc-kr', '도시 서울 부산 대구 인천 광주'],
    ['euc-kr', '구분 대조군 실험군'],
    ['windows-1253', 'πόλη Αθήνα Πάτρα Λάρισα Βόλος'],
    ['windows-1250', 'miasto Łódź Kraków Gdańsk Wrocław Poznań Białystok Częstochowa'],
    ['windows-1250', 'město Plzeň Děčín Třebíč Přerov'],
    ['windows-1254', 'şehir İstanbul Diyarbakır Muğla Eskişehir'],
    ['windows-1252', 'Größe Zürich Besançon Málaga Århus São'],
    ['windows-1252', 'été à où Noël µg ±'],
    ['windows-1252', 'bær Tromsø Ærø año città crème'],
  ])('%s: %s', async (encoding, words) => {
    const [name, ...labels] = words.split(' ');
    const encode = encoder(encoding);
    const rows = lines(labels.length, (row) => `${labels[row]},${row}.5,2`);
    const result = await readText(encode(`${name},a,b\n${rows}`));
    expect([await result.cells(name), result.warnings]).toEqual([labels, expect.stringMatching(/not UTF-8/)]);
    expect(await (await repeated(result)).cells(name)).toEqual(labels);
    const metadata = file(encode([name, ...labels].join('\n')), 'labels.txt');
    expect(
      await (
        await readText(
          lines(labels.length, () => '1.5,2'),
          { metadata },
        )
      ).cells(name),
    ).toEqual(labels);
  });

  test('may start far down', async () => {
    const text = Buffer.concat([
      Buffer.from(`t,a\n${lines(20_000, () => 'plain,1')}`),
      encoder('windows-1251')('Москва,2\nПермь,3\n'),
    ]);
    const { cells, warnings } = await read(file(text));
    expect([(await cells('t')).slice(-2), warnings]).toEqual([
      ['Москва', 'Пермь'],
      expect.stringMatching(/read as windows-1251/),
    ]);
  });

  test('one stray byte spoils nothing else', async () => {
    const text = Buffer.concat([
      Buffer.from('город,a\n東京,1\nМосква '),
      Buffer.of(0x96),
      Buffer.from(' Zoë,2\n'),
    ]);
    expect(await (await readText(text)).cells('город')).toEqual(['東京', 'Москва – Zoë']);
  });
});
