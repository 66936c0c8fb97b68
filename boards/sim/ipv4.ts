/** The agent takes IPv4 addresses as numbers: 10.0.0.1 is 0x0a000001. */

const OCTET_VALUES = 256;

export function addressNumber(dotted: string): number {
  return dotted.split('.').reduce((number, octet) => number * OCTET_VALUES + Number(octet), 0);
}

export function addressText(address: number): string {
  const octets = Buffer.alloc(Uint32Array.BYTES_PER_ELEMENT);
  octets.writeUInt32BE(address);
  return octets.join('.');
}
