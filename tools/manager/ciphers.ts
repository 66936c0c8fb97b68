/** SNMPv3's privacy protocols, with those that the library lacks or that Node has dropped. */
import crypto from 'node:crypto';
import snmp from 'net-snmp';

type Protocol = snmp.PrivProtocols;
type CipherMaker = (name: string, key: Buffer, ...rest: unknown[]) => unknown;

const { algorithms } = (snmp as unknown as { Encryption: { algorithms: Record<number, object> } })
  .Encryption;

const AES192_KEY_BYTES = 24;

/** The same mode and key extension as this AES-256, with the shorter key. */
function aes192(like: Protocol): Protocol {
  const unused = Math.max(...Object.keys(algorithms).map(Number)) + 1;
  algorithms[unused] = {
    ...algorithms[like],
    CRYPTO_ALGORITHM: 'aes-192-cfb',
    KEY_LENGTH: AES192_KEY_BYTES,
  };
  return unused;
}

/** A name that ends in `c` extends its key as Cisco does. */
export const PRIV_PROTOCOLS = {
  des: snmp.PrivProtocols.des,
  aes128: snmp.PrivProtocols.aes,
  aes192: aes192(snmp.PrivProtocols.aes256b),
  aes192c: aes192(snmp.PrivProtocols.aes256r),
  aes256: snmp.PrivProtocols.aes256b,
  aes256c: snmp.PrivProtocols.aes256r,
};

const DES = 'des-cbc';
let offersDes = false;

/**
 * OpenSSL 3 hides DES but keeps triple DES, which is DES when its three keys are the same. The
 * library has no hook for this, so it is Node's own two functions that learn the old name.
 */
export function offerDes(): void {
  if (offersDes) return;
  offersDes = true;
  for (const maker of ['createCipheriv', 'createDecipheriv'] as const) {
    const make = crypto[maker] as CipherMaker;
    const withDes: CipherMaker = (name, key, ...rest) =>
      name === DES
        ? make('des-ede3-cbc', Buffer.concat([key, key, key]), ...rest)
        : make(name, key, ...rest);
    Object.assign(crypto, { [maker]: withDes });
  }
}
