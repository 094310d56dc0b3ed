// The words of a text, in any script. Maps of texts and the names of groups both go by these.

/** Only the start of a longer text is read. */
export const LONGEST_TEXT = 1_000_000;
/** Longer runs of letters are sequences, hashes or encoded data. */
const LONGEST_WORD = 40;

/** Every part is of bounded length or ends at the next of its kind, so that no text takes quadratic time. */
const MARKUP = new RegExp(
  [
    /<(script|style)\b[^<>]*>[^<]*/,
    /<[/!?]?[a-z-][^<>]*>|&lt;\/?[a-z]{1,12} ?\/?&gt;/,
    /\[\/?(?:b|i|u|url|img|quote|code|color|size)(?:=[^[\]]*)?\]|\]\([^()\s]*\)/,
    /&#?[a-z\d]{1,8};/,
    /\\[nrt]/,
    /(?:\b[a-z]{2,8}:\/\/|\bwww\.|\bdata:\w+\/)[!#-;=?-~]*/,
    /\b[\w.+-]{1,64}@[\w-]+\.[\w.-]+/,
  ]
    .map(({ source }) => source)
    .join('|'),
  'g',
);
const MAY_HAVE_MARKUP = /[<&\]\\@]|:\/\/|www\.|data:/;

const ASCII_WORD = /[a-z][a-z\d]+/g;
const BEYOND_ASCII = /[\x80-\uffff]/;
const UNSPACED = String.raw`\p{sc=Han}\p{sc=Hiragana}\p{sc=Katakana}ー\p{sc=Thai}\p{sc=Lao}\p{sc=Khmer}\p{sc=Myanmar}`;
/** A run of a script without spaces, in pieces that the segmenter takes quickly, or else one word. */
const RUN_OR_WORD = new RegExp(
  String.raw`([[${UNSPACED}]&&[\p{L}\p{M}]]{1,500})|[\p{L}--[${UNSPACED}]][[\p{L}\p{M}\p{N}]--[${UNSPACED}]]{0,500}`,
  'gv',
);
/** In these scripts one sign can be a word. */
const ONE_SIGN = /[\p{sc=Han}\p{sc=Hangul}]/u;

/** They name no topic, however few texts have them. A corpus's own common words are found by counting. */
const FILLERS = new Set(
  `about after all also an and any are as at be because been before but by can could did do does don each for from
  had has have he her here him his how if in into is it its just ll may me more most my no not of on one only or
  other our out over re she should so some such than that the their them then there these they this those to too
  up ve very was we were what when where which while who why will with would you your`.split(/\s+/),
);

let segmenter: Intl.Segmenter | undefined;

export function withoutMarkup(text: string): string {
  return MAY_HAVE_MARKUP.test(text) ? text.replace(MARKUP, ' ') : text;
}

/** All words in their order and in small letters, fillers too. */
export function splitWords(text: string): string[] {
  const start = text.slice(0, LONGEST_TEXT);
  if (!BEYOND_ASCII.test(start)) return withoutMarkup(start.toLowerCase()).match(ASCII_WORD) ?? [];
  const words: string[] = [];
  // NFKC would take a Thai or Lao vowel apart, and the segmenter's dictionary knows it whole.
  const plain = start.replace(/[^\u0e33\u0eb3]+/g, (part) => part.normalize('NFKC')).toLowerCase();
  for (const [word, run] of withoutMarkup(plain).matchAll(RUN_OR_WORD)) {
    if (!run) words.push(word);
    else {
      segmenter ??= new Intl.Segmenter('en', { granularity: 'word' });
      for (const { segment } of segmenter.segment(run)) words.push(segment);
    }
  }
  return words.filter((word) => word.length > 1 || ONE_SIGN.test(word));
}

/** The words that may tell what a text is about, each as often as it occurs. */
export function wordsOf(text: string): string[] {
  return splitWords(text).filter((word) => word.length <= LONGEST_WORD && !FILLERS.has(word));
}

/** Whether most cells have several words, as titles, sentences and lists of tags do. */
export function areWorded(cells: string[]): boolean {
  const hasWords = (cell: string): boolean =>
    /\p{L}\S{0,3}\s+\S{0,3}\p{L}/u.test(cell) ||
    // Some scripts have no spaces.
    splitWords(cell.slice(0, 200).replace(/[ -~]/g, '')).length > 2;
  return cells.filter(hasWords).length > cells.length / 2;
}
