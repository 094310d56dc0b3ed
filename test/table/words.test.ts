import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { decide } from '../../src/table/decide';
import { wordsOf } from '../../src/table/words/split';
import { profileOf } from './profiles';

describe('the words of a text', () => {
  it.each([
    ["The cat's toys, and 3 CATS!", 'cat toys cats'],
    ['<p class="big">Fast&nbsp;cars<br/>win</p><script>var hidden</script>', 'fast cars win'],
    ['Read https://example.org/long/path?x=1, www.example.org or [notes](docs/page.md)', 'read notes'],
    ['Write ann.lee@example.org soon\\nplease', 'write soon please'],
    ['price < cost, loss > gain', 'price cost loss gain'],
    ['Cafe\u0301 CAFÉ ｆｕｌｌ', 'café café full'],
    ['Привет, большой мир', 'привет большой мир'],
    ['हिन्दी भाषा', 'हिन्दी भाषा'],
    ['我们喜欢音乐,用iPhone听', '我们 喜欢 音乐 用 iphone 听'],
    ['東京でラーメンを食べる', '東京 ラーメン 食べる'],
    ['ฉันชอบทำอาหาร', 'ฉัน ชอบ ทำ อาหาร'],
    [`gene ${'acgt'.repeat(30)}`, 'gene'],
  ])('in %j are %j', (text, words) => expect(wordsOf(text).join(' ')).toBe(words));

  it('are the same whether or not a foreign word stands beside them', () => {
    const plain = fc.string({ unit: fc.constantFrom(...'ab c1 d-e_.F'), maxLength: 60 });
    fc.assert(
      fc.property(plain, (text) => void expect(wordsOf(`${text} été`)).toEqual([...wordsOf(text), 'été'])),
      { seed: 1 },
    );
  });
});

describe('what counts as prose', () => {
  const pick = (list: string, row: number, step: number) => {
    const items = list.split(' ');
    return items[Math.floor(Math.abs(Math.sin(row * step + 1)) * 1e6) % items.length];
  };
  const words = (list: string, count: number) => (row: number) =>
    Array.from({ length: count }, (_, i) => pick(list, row, i + 1.5)).join(' ');
  const PLAIN = 'the battery died after two days screen is bright and sharp shipping was slow';
  const NAMES = 'Alder Birch Cedar Maple Rowan Hazel Willow Aspen Laurel Linden';
  const review = words(PLAIN, 12);
  const wave = (step: number) => (row: number) => 5 + Math.sin(step * row);
  const decided = (columns, given = {}) => decide(profileOf(200, columns), { auto: true, ...given });

  it.each([
    ['sentences', 'body', review],
    ['titles in capitals', 'headline', words(NAMES, 5)],
    [
      'Chinese',
      'body',
      (row) =>
        words(
          '我们 喜欢 音乐 天气 今天 很好 电影 学生 朋友 老师 城市 工作 时间 问题 医院 咖啡',
          8,
        )(row).replaceAll(' ', ''),
    ],
  ])('takes %s, and colors by a rating', (_, name, cell) => {
    const { content, features, space, remarks } = decided({ stars: (row) => 1 + (row % 5), [name]: cell });
    expect([content, features[0].column.name, space]).toEqual(['texts', name, { metric: 'cosine' }]);
    expect(remarks.choices[0].undo.options).toEqual({ columns: ['stars'] });
    expect(remarks.choices[1].message).toContain('not meanings');
  });

  it.each([
    ['names', words(NAMES, 4)],
    ['addresses', (row) => `${row + 1} ${words('north elm main oak street road avenue lane', 5)(row)}`],
    ['URLs', (row) => `https://example.org/${words(PLAIN, 8)(row).replaceAll(' ', '/')}`],
    ['codes', (row) => words('AB CD EF GH XY', 6)(row).replaceAll(' ', '-')],
    ['a few long labels', (row) => review(row % 4)],
  ])('does not take %s', (_, cell) => {
    expect(() => decided({ value: cell })).toThrow('no numeric columns');
  });

  it('maps measurements, and offers the prose beside them', () => {
    const { content, remarks } = decided({ a: wave(1), b: wave(2), c: wave(3), d: wave(4), review });
    expect([content, remarks.choices[0].undo.options]).toEqual(['measurements', { text: 'review' }]);
  });

  it('leaves the words to an embedding, to named columns, and to Gower', () => {
    const embedding = (row) => Array.from({ length: 8 }, (_, i) => Math.sin(row * i));
    expect(decided({ review, embedding }).content).toBe('embeddings');
    expect(decided({ review, a: wave(1) }, { columns: ['a'] }).content).toBe('measurements');
    expect(decided({ review, a: wave(1) }, { metric: 'gower' }).content).toBe('measurements');
  });
});
