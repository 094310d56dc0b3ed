// The command's entry. It is small, so that a process that only starts another does not parse the program.
import { runProgram } from '../system/bundles';
import { relaunchIfNeeded } from './relaunch';

void relaunchIfNeeded().then((status) => (status === undefined ? runProgram() : process.exit(status)));
