/**
 * The SNMP codec of the commands, the tests, the benchmark and the build's profile. It rests on asn1js
 * and Node's cryptography, so it shares nothing with the core. It throws on any reply that is not
 * strict BER, unless it is told to read as LENIENT.
 */
export * from './ber.ts';
export * from './messages.ts';
export * from './security.ts';
export * from './usm.ts';
export * from './values.ts';
