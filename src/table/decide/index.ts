// What to make of a table: a pure function from its profile and the options to decisions.
import { UsageError } from '../../contract/errors';
import type { GivenMap } from '../../contract/follow-ups';
import type { Options } from '../../contract/options';
import type { Content } from '../../contract/summary';
import { option } from '../../contract/wording';
import { columnsOf, featureName, isScalar, type Column } from '../columns/column';
import { namesGroups, roleOf, type Role } from '../columns/roles';
import { kindOfData } from '../kinds';
import { sampled, type Candidates, type Decision, type Kind, type Sampled } from '../kinds/kind';
import { givenMaps, mapOf, mapsOf, mixedMapWarnings, setMapsApart } from '../kinds/maps';
import { offerWords, texts } from '../kinds/texts';
import type { Profile } from '../profile';
import type { Remarks } from '../scan';
import type { FeatureChoice } from '../types';
import { codeWarnings, findCodes, leaveOutCodes } from './codes';
import { doubtsAbout } from './doubts';
import { chooseFeatures, chooseLike, lacksColumns, noFeatures, type ChosenFeatures } from './features';
import { fillGaps, leaveOutEmpty } from './gaps';
import { CLUSTER, type Look } from './looks';

export interface Decisions extends Pick<ChosenFeatures, 'features' | 'reasonOf'> {
  content: Content;
  /** If the features are one of them, that comes first. */
  maps: GivenMap[];
  roleOf(column: Column): Role | undefined;
  /** The column to color by at first. */
  label?: Column;
  /** What `auto` chose for the distances between the rows. */
  space: Partial<Options>;
  remarks: Partial<Remarks>;
}

const MOST_CLASSES = 100;

/** The column to color by: one named as a label, or else the first with a few values that repeat. */
function findLabel(columns: Column[], roleOf: Decisions['roleOf']): Column | undefined {
  const repeats = ({ variety }: Column): boolean =>
    !!variety && variety.distinct > 1 && variety.distinct <= Math.min(MOST_CLASSES, variety.filled * 0.7);
  const candidates = columns.filter(
    (column) => isScalar(column) && !column.isEmpty && roleOf(column) !== 'bookkeeping',
  );
  const classes = candidates.filter((column) => repeats(column) && roleOf(column) !== 'id');
  return (
    classes.find((column) => roleOf(column) === 'label' || namesGroups(column)) ??
    candidates.find(
      (column) => roleOf(column) === 'label' && (column.kind === 'number' || !column.variety),
    ) ??
    classes.find((column) => column.kind === 'text' && !column.isBoolean) ??
    classes[0] ??
    candidates.find((column) => roleOf(column) === 'label')
  );
}

function chooseDistances({ path, columns }: Profile, names: string[], given: FeatureChoice): ChosenFeatures {
  const [all, named] = [{ columns: names }, { ...given, columns: given.columns ?? names }].map(
    (choice) => chooseFeatures(path, columns, choice).features,
  );
  const used = columnsOf(all);
  if (named.length === used.size && named.every(({ column }) => used.has(column)))
    return { features: all, reasonOf: () => 'not part of the distances' };
  throw new UsageError(
    `${path} is a matrix of distances, whose columns cannot be chosen. To embed it as a table, set ${option('input', 'table')}.`,
  );
}

function chooseAmong(profile: Profile, given: FeatureChoice): ChosenFeatures {
  const { path, columns, like, distances, isPartial, transposed } = profile;
  if (distances) return chooseDistances(profile, distances, given);
  if (!like) return chooseFeatures(path, columns, given, { isPartial, spentNames: transposed?.spentNames });
  const chosen = chooseLike(path, columns, like);
  if (chosen.lacking.length > 0) throw lacksColumns(path, chosen.lacking);
  return chosen;
}

/** Each decision comes to options, and the features follow from those alone. So a report can repeat them all. */
function withDecisions(given: FeatureChoice, decisions: Decision[]): FeatureChoice {
  const layers = [given, ...decisions.map(({ options }) => options)];
  const exclude = layers.flatMap((options) => options.exclude ?? []);
  return Object.assign({}, ...layers, exclude.length > 0 && { exclude });
}

export function decide(profile: Profile, asked: FeatureChoice): Decisions {
  const decisions: Decision[] = [];
  const reasons = new Map<Column, string>();
  const candidatesUnder = (given: FeatureChoice): Candidates & { chosen: ChosenFeatures } => {
    const chosen = chooseAmong(profile, given);
    const used = columnsOf(chosen.features);
    const others =
      (given.auto && chosen.byDefault?.eligible.filter((column) => !used.has(column) && !column.flaw)) || [];
    let features: Sampled[] | undefined;
    return {
      profile,
      given,
      chosen,
      others,
      names: chosen.features.map(featureName),
      get features(): Sampled[] {
        return (features ??= chosen.features.map((feature) => sampled(profile, feature)));
      },
    };
  };
  let now = candidatesUnder(asked);
  const first = now.chosen;
  const checkHasFeatures = (): void => {
    if (now.names.length === 0) throw noFeatures(profile.path, profile.columns, now.chosen);
  };
  /** Takes decisions on the columns. */
  const narrow = (taken: Decision[] = []): void => {
    for (const decision of taken) {
      const before = now;
      decisions.push(decision);
      now = candidatesUnder(withDecisions(asked, decisions));
      checkHasFeatures();
      const kept = columnsOf(now.chosen.features);
      const dropped = decision.options.exclude
        ? columnsOf(before.chosen.features)
        : before.chosen.byDefault!.eligible;
      for (const column of dropped) if (!kept.has(column)) reasons.set(column, decision.reason!);
    }
  };

  const isAuto = !!asked.auto && !profile.like && !profile.distances && profile.rows > 0;
  if (isAuto && now.names.length === 0) narrow(texts.columns!(now));
  checkHasFeatures();
  const isOpen = isAuto && !!now.chosen.byDefault;
  const codes = now.chosen.byDefault ? findCodes(profile) : new Map<Column, Look>();
  const maps = mapsOf(profile, asked);
  for (const column of codes.keys())
    if (maps.some(({ from }) => from.includes(column.name))) codes.delete(column);
  if (isOpen) narrow(leaveOutCodes(now, codes));
  /** A map among the features would mislead every other judgment of them. */
  const kindNow = (): Kind => {
    if (isOpen && now.chosen.byDefault && maps.length > 0) narrow(setMapsApart(now, maps));
    return mapOf(now.chosen.features, maps) ? givenMaps : kindOfData(now);
  };
  let kind = kindNow();
  // What is left may be of another kind.
  for (let before; isOpen && now.chosen.byDefault && now !== before;) {
    before = now;
    narrow(kind.columns?.(now));
    if (now === before) narrow(leaveOutEmpty(now, kind));
    if (now !== before) kind = kindNow();
  }
  const { columns, exclude, text } = now.given;
  const chosenOptions = decisions.length === 0 ? {} : text ? { text } : columns ? { columns } : { exclude };
  if (isOpen && kind.name === 'measurements') decisions.push(...offerWords(now));
  const fills = kind !== texts && kind !== givenMaps;
  const ofSpace = isAuto ? [...(fills ? fillGaps(now, kind) : []), ...(kind.space?.(now) ?? [])] : [];
  const space = withDecisions({}, ofSpace);

  const { chosen } = now;
  const used = columnsOf(chosen.features);
  const decidedRole: Decisions['roleOf'] = (column) =>
    reasons.has(column) && codes.get(column)?.what === CLUSTER ? 'label' : roleOf(column);
  const ofCodes =
    codes.size > 0 && kind !== texts
      ? codeWarnings({ ...now, given: { ...asked, ...space } }, codes, asked)
      : [];
  const isMixed = maps.length > 0 && chosen.byDefault && !asked.auto && !asked.include;
  const ofMaps = isMixed ? mixedMapWarnings(profile, chosen.features, asked) : [];
  return {
    features: chosen.features,
    reasonOf: (column) => reasons.get(column) ?? (chosen.byDefault ? chosen : first).reasonOf(column),
    content: kind.name,
    maps: [...new Set([mapOf(chosen.features, maps) ?? [], maps].flat())],
    roleOf: decidedRole,
    label: findLabel(
      profile.columns.filter((column) => !used.has(column) || column.kind === 'text'),
      decidedRole,
    ),
    space,
    remarks: {
      warnings: [...ofCodes, ...ofMaps, ...(kind === texts ? [] : doubtsAbout(profile, asked, chosen))],
      choices: [...decisions, ...ofSpace].map(({ message, undo }) => ({ message, undo })),
      chosenOptions,
    },
  };
}
