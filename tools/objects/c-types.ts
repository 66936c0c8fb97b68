/** How each type of object looks to the user's C, and how it crosses to the core. */
import { Limit } from '../../host/abi/core.ts';
import type { OwnObject } from '../config/objects.ts';

/** Pieces of C. In `read` and `argument`, `value` and `length` are the core's bytes. */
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

export function cType({ type, maxLength = Limit.valueBytes }: OwnObject): CType {
  const types = {
    integer: number('int32_t'),
    gauge32: number('uint32_t'),
    counter32: number('uint32_t'),
    counter64: number('uint64_t'),
    timeticks: number('uint32_t'),
    boolean: BOOLEAN,
    string: string(maxLength),
    bytes: bytes(maxLength),
  };
  return types[type];
}
