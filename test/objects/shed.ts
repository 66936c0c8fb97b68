/** A simulated board with a value in each object of every-type.json, for monitoring to find. */
import { ownObjects } from '../../tools/objects/model.ts';
import { SETTINGS } from '../monitoring/exporter.ts';
import { boardFor, commands } from '../support/live-board.ts';
import { EVERY_TYPE } from './samples.ts';

export const SHED = { ...EVERY_TYPE, targets: [] };
export const SHED_SETTINGS = { ...SETTINGS, own: ownObjects(SHED) };
/** 192.0.2.1, the key C8, and the name "al". */
export const GUEST = '192.0.2.1.1.200.97.108';

const VALUES = [
  ...['warmth -271', 'level 4294967295', 'drops 5', 'lampOn true', 'title kale', 'mode reverse'],
  ...['peer 192.0.2.7', 'kind 1.3.6', 'faults wet', 'ratio 2.5', 'bedDepth.2 250'],
  ...['diskName.2147483647 cellar', 'diskQuota.2147483647 55', `guestVisits.${GUEST} 3`],
];

export async function startShed(t) {
  const board = await boardFor(t, { board: 'reference', config: SHED });
  await commands(board, ...VALUES.map((words) => `set ${words}`));
  return board;
}
