// The commands that bring a second file into a map.
import { basename } from 'node:path';
import type { Session } from '../session/session';
import { askWithProgress } from './ask-with-progress';
import { browse } from './choose-source';

export async function addRows(session: Session, result: number): Promise<void> {
  const path = await browse('Add rows from file', 'file', session.state.job.path);
  if (!path) return;
  await askWithProgress(session, `Placing the rows of ${basename(path)}`, {
    name: 'addRows',
    ask: { result, path },
  });
}

/** Runs the job again with the chosen file of labels. */
export async function chooseMetadata(session: Session, onChosen: (path: string) => void): Promise<void> {
  const metadata = await browse('Choose a file of labels', 'file', session.state.job.path);
  if (!metadata) return;
  onChosen(metadata);
  const { job } = session.state;
  session.start({ ...job, options: { ...job.options, metadata } });
}
