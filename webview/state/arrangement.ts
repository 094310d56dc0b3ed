import type { Arrangement } from './cloud';
import { remembered } from './memento';

/** The view that the user asked for. A map with too few axes shows another. */
export const chosenArrangement = remembered<Arrangement>('layout', 'map');
