// Images, as one column or one vector element for each pixel. They are mapped as they are.
import { seriesOf, shareOneScale } from './families';
import { typicalOf, type Kind } from './kind';

const NAME = /^(?:pixels?|pix|px)[ _.-]?\d|^\d+x\d+$|^(?:pixels|images?|img)\[/i;
const LEAST_SIDE = 7;

/** Square, in gray or in three colors. */
const makeSquare = (count: number): boolean =>
  [count, count / 3].map(Math.sqrt).some((side) => Number.isInteger(side) && side >= LEAST_SIDE);

export const pixels: Kind = {
  name: 'pixels',
  recognize({ features, names }) {
    const isNamed = !!typicalOf(names, NAME) && features.every(({ min }) => min >= 0);
    // Any columns of yes and no share a scale, so those with names of their own show nothing by it.
    const mayBeInk = !!seriesOf(names) || features.some(({ max, isWhole }) => max > 1 || !isWhole);
    return isNamed || (makeSquare(features.length) && mayBeInk && shareOneScale(features));
  },
};
