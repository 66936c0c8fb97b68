/** The program did what stops a real processor, or what the emulator cannot do. */
export class ProcessorFault extends Error {}

export function hex(value: number): string {
  return `0x${(value >>> 0).toString(16).padStart(8, '0')}`;
}
