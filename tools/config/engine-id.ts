import { randomBytes } from 'node:crypto';
import { enterpriseNumber } from '../catalogue/oid.ts';
import type { Config } from './schema.ts';

/** RFC 3411's SnmpEngineID: the enterprise number with its top bit set, a format, then octets. */
const RFC3411_BIT = 0x80000000;
const FORMAT_OCTETS = 5;
const PREFIX_BYTES = 5;
const RANDOM_BYTES = 12;

/**
 * The configured engine ID if there is one. Otherwise one made from `boardId`, which is the same
 * each time, or else a random one, which the caller must keep.
 */
export function newEngineId(config: Config, boardId?: Uint8Array): Uint8Array {
  if (config.engineId !== undefined) return Buffer.from(config.engineId, 'hex');
  const prefix = Buffer.alloc(PREFIX_BYTES, FORMAT_OCTETS);
  prefix.writeUInt32BE(RFC3411_BIT + enterpriseNumber(config.enterprise));
  return Buffer.concat([prefix, boardId ?? randomBytes(RANDOM_BYTES)]);
}
