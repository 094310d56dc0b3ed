// What the user should hear about the default choice of columns: amounts in it, and numbers left out of it.
import type { Warning } from '../../contract/summary';
import { counted, listed, quoted } from '../../contract/wording';
import { columnsOf, type Column } from '../columns/column';
import { roleOf } from '../columns/roles';
import type { Profile } from '../profile';
import type { FeatureChoice } from '../types';
import type { ChosenFeatures } from './features';

/** A map of up to this many numbers rests on a few. */
const FEW_NUMBERS = 10;

const namesOf = (columns: Iterable<Column>): string[] => Array.from(columns, ({ name }) => name);

export function leaveOut(columns: Column[], { exclude = [] }: FeatureChoice): Warning['fix'] {
  const title = columns.length > 1 ? 'Leave them out' : 'Leave it out';
  return { title, options: { exclude: [...exclude, ...namesOf(columns)] } };
}

function amountWarnings({ path }: Profile, used: Column[], choice: FeatureChoice): Warning[] {
  const signed = used.filter((column) => column.signed);
  if (signed.length === 0) return [];
  const [first, ...others] = signed;
  const mixed = signed.find((column) => column.signed!.signs.length > 1);
  const message =
    `${path}: the column ${quoted(first.name)} holds values such as ${quoted(first.signed!.example)}, which were ` +
    `read as plain numbers${others.length > 0 ? `, as were those of ${listed(namesOf(others))}` : ''}.`;
  const warnings: Warning[] = [
    { message, ...(signed.length < used.length && { fix: leaveOut(signed, choice) }) },
  ];
  if (!mixed) return warnings;
  const clash = `${path}: the column ${quoted(mixed.name)} mixes ${listed(mixed.signed!.signs)}, which were not converted.`;
  return [...warnings, { message: clash, fix: leaveOut([mixed], choice) }];
}

/** What a column that was left out seems to hold, if that is more than the map has. */
function largerContent(column: Column, width: number): string | undefined {
  const { kind, flaw, numericText, sqlType = '', name } = column;
  if (kind === 'vector' && flaw && column.width > width) return `vectors, but ${flaw.text}`;
  if (kind === 'other' && /(?:FLOAT|DOUBLE|INT\w*)\b.*\[|(?:(?:FLOAT|DOUBLE)\b.*){4}/.test(sqlType))
    return 'numbers in a nested form';
  if (kind === 'text' && numericText && numericText.width > width)
    return `lists such as ${quoted(numericText.example)}`;
  return kind !== 'number' && kind !== 'vector' && /^(?:embeddings?|vectors?)$|_embeddings?$/i.test(name)
    ? 'vectors in a form that cannot be read'
    : undefined;
}

function leftOutWarnings(
  { path }: Profile,
  used: Column[],
  others: Column[],
  { include = [] }: FeatureChoice,
): Warning[] {
  const width = used.reduce((sum, column) => sum + column.width, 0);
  const restsOn = `The map rests on ${counted(width, 'number')} a row, from ${listed(namesOf(used))}`;
  const warnings: Warning[] = [];
  const texts = others.filter(({ kind, numericText }) => kind === 'text' && numericText?.width === 1);
  const plain = texts.filter(({ numericText }) => numericText!.isPlain);
  if (plain.length > 0 && used[0].kind !== 'vector') {
    warnings.push({
      message: `${path} stores whole numbers as text in ${listed(namesOf(plain))}, so they were taken for codes and left out.`,
      fix: { title: 'Embed them too', options: { include: [...include, ...namesOf(plain)] } },
    });
  }
  if (width > FEW_NUMBERS) return warnings;
  for (const column of others) {
    const content = largerContent(column, width);
    if (content)
      warnings.push({
        message: `${restsOn}, while ${quoted(column.name)} was left out. It holds ${content}.`,
      });
  }
  const withUnits = texts.filter((column) => !plain.includes(column));
  if (withUnits.length > 0 && used[0].kind !== 'vector') {
    const example = quoted(withUnits[0].numericText!.example);
    const message = `${restsOn}, while values such as ${example} in ${listed(namesOf(withUnits))} count as text. To embed them, save them without the unit.`;
    warnings.push({ message });
  }
  const scalars = others.filter(({ kind, isEmpty }) => kind === 'number' && !isEmpty);
  if (used[0].kind === 'vector' && scalars.length > width) {
    warnings.push({
      message: `${restsOn}, while ${counted(scalars.length, 'numeric column')} were left out.`,
      fix: { title: 'Embed those', options: { columns: namesOf(scalars) } },
    });
  }
  return warnings;
}

function vectorWarnings(
  { path }: Profile,
  used: Column[],
  others: Column[],
  choice: FeatureChoice,
): Warning[] {
  const names = namesOf(others.filter((column) => column.kind === 'vector' && !column.flaw));
  if (used[0].kind !== 'vector' || names.length === 0 || choice.columns || choice.exclude) return [];
  const message = `${path} has several vector columns. ${quoted(used[0].name)} is embedded, and not ${listed(names)}.`;
  return [{ message, fix: { title: `Embed ${quoted(names[0])}`, options: { columns: [names[0]] } } }];
}

export function doubtsAbout(
  profile: Profile,
  choice: FeatureChoice,
  { features, byDefault }: ChosenFeatures,
): Warning[] {
  if (!byDefault) return [];
  const used = columnsOf(features);
  const isOpen = (column: Column): boolean =>
    !byDefault.isExcluded(column) && !column.fromMetadata && !roleOf(column);
  const others = profile.columns.filter((column) => !used.has(column) && isOpen(column));
  return [
    ...vectorWarnings(profile, [...used], others, choice),
    ...amountWarnings(profile, [...used], choice),
    ...leftOutWarnings(profile, [...used], others, choice),
  ];
}
