/** What Zabbix does to a value before it keeps it. */

export function step(type: string, parameter = ''): object {
  return { type, parameters: [parameter] };
}

/** Zabbix gets BITS as hexadecimal pairs, or as text where every octet happens to be printable. */
export const BITS_AS_NUMBER = `var hex = /^([0-9A-F]{2}\\s+)+[0-9A-F]{2}\\s*$/.test(value) && value.trim().split(/\\s+/);
var sum = 0;
for (var bit = 0; bit < 48; bit++) {
  var octet = hex ? parseInt(hex[bit >> 3], 16) : value.charCodeAt(bit >> 3);
  if (octet & (128 >> (bit & 7))) sum += Math.pow(2, bit);
}
return sum;`;
