import { canInstallSystemPackages } from '../../../scripts/programs';
import { describeUnless } from '../../support/obstacle';

const OBSTACLE = 'it installs and starts Debian packages, which needs root on Debian or Ubuntu';

export const describeWithServers = (name: string, body: () => void) =>
  describeUnless(canInstallSystemPackages() ? undefined : OBSTACLE, name, body);
