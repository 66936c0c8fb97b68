/** How each type of object looks to the user's C, and how it crosses to the core. */
import type { TypeName } from '../../objects/schema.ts';
import { lengthsOf, maskOf, type Typed } from '../../objects/syntax.ts';

/** Pieces of C. In them, `value` and `length` are the core's bytes. */
export interface CType {
  /** The parameters of the user's getter, after any row. */
  readonly getParameters: string;
  /** The parameters of the user's setter and checker, after any row. */
  readonly setParameters: string;
  /** Declares what the getter fills in. */
  readonly local: string;
  readonly getArguments: string;
  /** Hands that to the core, and gives the length. */
  readonly result: string;
  /** Statements that refuse bytes which the setter cannot take, and prepare the others. */
  readonly prepare: readonly string[];
  readonly setArguments: string;
}

const REFUSE = '    return DOT3_WRITE_RESULT_WRONG_VALUE;';

/** Each is written only if it is called: compilers warn of unused functions. */
export const HELPERS = {
  put_number: `static int32_t put_number(uint8_t *value, uint64_t number) {
    for (int at = 0; at < NUMBER_BYTES; at++, number >>= 8)
        value[at] = (uint8_t)number;
    return NUMBER_BYTES;
}`,
  take_number: `static uint64_t take_number(const uint8_t *value) {
    uint64_t number = 0;
    for (int at = NUMBER_BYTES - 1; at >= 0; at--)
        number = number << 8 | value[at];
    return number;
}`,
  put_text: `static int32_t put_text(uint8_t *value, const char *text, int32_t max_length) {
    int32_t length = 0;
    for (; length < max_length && text[length] != 0; length++)
        value[length] = (uint8_t)text[length];
    return length;
}`,
  put_copy: `static int32_t put_copy(uint8_t *value, const void *data, size_t length) {
    memcpy(value, data, length);
    return (int32_t)length;
}`,
  put_bits: `static int32_t put_bits(uint8_t *value, uint64_t mask, int32_t length) {
    memset(value, 0, (size_t)length);
    for (int bit = 0; bit < 8 * length; bit++)
        value[bit / 8] |= (uint8_t)((mask >> bit & 1) << (7 - bit % 8));
    return length;
}`,
  take_bits: `static uint64_t take_bits(const uint8_t *value, size_t length) {
    uint64_t mask = 0;
    for (size_t bit = 0; bit < 8 * length && bit < 8 * sizeof mask; bit++)
        mask |= (uint64_t)(value[bit / 8] >> (7 - bit % 8) & 1) << bit;
    return mask;
}`,
};

export function cMask(bits: readonly number[]): string {
  return `UINT64_C(0x${maskOf(bits).toString(16)})`;
}

function number(type: string): CType {
  return {
    getParameters: `${type} *value`,
    setParameters: `${type} value`,
    local: `${type} number = 0;`,
    getArguments: '&number',
    result: 'put_number(value, (uint64_t)number)',
    prepare: ['if (length != NUMBER_BYTES)', REFUSE],
    setArguments: `(${type})take_number(value)`,
  };
}

const BOOLEAN: CType = {
  ...number('bool'),
  local: 'bool truth = false;',
  getArguments: '&truth',
  result: 'put_number(value, truth ? SNMP_TRUE : SNMP_FALSE)',
  setArguments: 'take_number(value) == SNMP_TRUE',
};

const FLOAT: CType = {
  ...number('float'),
  local: 'union { float real; uint32_t bits; } number = {0};',
  getArguments: '&number.real',
  result: 'put_number(value, number.bits)',
  prepare: ['union { uint32_t bits; float real; } number = {(uint32_t)take_number(value)};'],
  setArguments: 'number.real',
};

const OID: CType = {
  getParameters: 'uint32_t *arcs, size_t *count',
  setParameters: 'const uint32_t *arcs, size_t count',
  local: 'uint32_t arcs[DOT3_LIMIT_ARCS];\nsize_t count = DOT3_LIMIT_ARCS;',
  getArguments: 'arcs, &count',
  result:
    'count <= DOT3_LIMIT_ARCS ? put_copy(value, arcs, count * sizeof *arcs) : DOT3_OBJECT_READ_FAILED',
  prepare: [
    'uint32_t arcs[DOT3_LIMIT_ARCS];',
    'if (length > sizeof arcs)',
    REFUSE,
    'memcpy(arcs, value, length);',
  ],
  setArguments: 'arcs, length / sizeof *arcs',
};

function bits(length: number, { values = {} }: Typed): CType {
  return {
    ...number('uint64_t'),
    result: `put_bits(value, number, ${length})`,
    prepare: [`if (take_bits(value, length) & ~${cMask(Object.values(values))})`, REFUSE],
    setArguments: 'take_bits(value, length)',
  };
}

function string(maxLength: number): CType {
  return {
    getParameters: 'char *text, size_t size',
    setParameters: 'const char *text',
    local: `char text[${maxLength} + 1] = "";`,
    getArguments: 'text, sizeof text',
    result: `put_text(value, text, ${maxLength})`,
    prepare: [
      `char text[${maxLength} + 1] = "";`,
      'if (length >= sizeof text || memchr(value, 0, length))',
      REFUSE,
      'memcpy(text, value, length);',
    ],
    setArguments: 'text',
  };
}

function bytes(maxLength: number): CType {
  return {
    getParameters: 'uint8_t *data, size_t *length',
    setParameters: 'const uint8_t *data, size_t length',
    local: `size_t length = ${maxLength};`,
    getArguments: 'value, &length',
    result: `length <= ${maxLength} ? (int32_t)length : DOT3_OBJECT_READ_FAILED`,
    prepare: [],
    setArguments: 'value, length',
  };
}

export function cType(typed: Typed): CType {
  const [, most] = lengthsOf(typed);
  const types: Record<TypeName, () => CType> = {
    integer: () => number('int32_t'),
    lock: () => number('int32_t'),
    gauge32: () => number('uint32_t'),
    counter32: () => number('uint32_t'),
    counter64: () => number('uint64_t'),
    timeticks: () => number('uint32_t'),
    ipaddress: () => number('uint32_t'),
    boolean: () => BOOLEAN,
    float: () => FLOAT,
    oid: () => OID,
    bits: () => bits(most, typed),
    string: () => string(most),
    bytes: () => bytes(most),
  };
  return types[typed.type]();
}
