import { type Entry, isForAdmins } from '../../tools/catalogue/index.ts';

/** Whether a reader finds it on a simulated board, which has no IP stack. */
export function isSimulated(entry: Entry): boolean {
  return !isForAdmins(entry) && !('ipStack' in entry.object.shows);
}
