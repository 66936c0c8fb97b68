/** Files in each released format. Never change one: add a file for a new version. */
import { join } from 'node:path';
import { ROOT } from '../../host/paths.ts';

const fixture = (name: string) => join(ROOT, 'test', 'host', 'fixtures', name);

/** The first ten kinds of record. The user `ops` has the passphrases `fixture auth` and `fixture priv`. */
export const CONFIG_V1 = fixture('config-v1.bin');
/** The kinds for LLDP, mDNS, IPv6, AES-256 and informs. `ops` has the same passphrases. */
export const CONFIG_V1_NETWORK = fixture('config-v1-network.bin');
/** Engine boots 3, and settings of the agent and of two ports. */
export const STATE_V1 = fixture('state-v1.bin');
/** Two sectors: eight older records, then STATE_V1, then a write that was cut. */
export const JOURNAL_V1 = fixture('journal-v1.bin');
