/** The C that defines `dot3_firmware`, the record of host/abi/firmware.ts. */
import { FirmwareRecord, OBJECTS_CHECKSUM_SYMBOL } from '../host/abi/firmware.ts';
import type { BlockType } from '../host/abi/layout.ts';
import { GENERATED_NOTICE } from '../lib/files.ts';
import { MANIFEST } from '../lib/paths.ts';
import { APP_IDENTITY_HEADER } from './app-engine.ts';

export interface FirmwareFacts {
  readonly board: string;
  readonly engine: string;
  readonly runsApps: boolean;
  readonly sdk: string;
  /** Left out: what the library's own header says. */
  readonly lwipVersion?: string;
  readonly mbedtlsVersion?: string;
}

type TextField = Exclude<keyof FirmwareFacts, 'runsApps'> | 'dot3Version';

/** Cut so that its zero fits. */
function literal(field: TextField, text: string): string {
  const { size } = FirmwareRecord.fields[field].type as BlockType;
  return `"${text.slice(0, size - 1).replace(/[^\w .+~:-]/g, '_')}"`;
}

/** wasm3 runs any application, and the other engine the one that was compiled in. */
function appDefinitions({ runsApps, engine }: FirmwareFacts): string {
  const unnamed = '#define APP_CODE_CHECKSUM 0\n#define APP_MEMORY_BYTES 0';
  if (!runsApps) return `#define APPS 0\n${unnamed}`;
  if (engine === 'wasm3') return `#define APPS DOT3_FIRMWARE_FEATURE_ANY_APP\n${unnamed}`;
  return `#define APPS DOT3_FIRMWARE_FEATURE_ONE_APP\n#include "${APP_IDENTITY_HEADER}"`;
}

export function firmwareRecordSource(facts: FirmwareFacts): string {
  const { board, engine, sdk, lwipVersion, mbedtlsVersion } = facts;
  return `/* ${GENERATED_NOTICE} */
#include "dot3_abi.h"
#include "lwip/init.h"
#include "mbedtls/version.h"

${appDefinitions(facts)}
#ifndef DOT3_MDNS
#define DOT3_MDNS 0
#endif

extern const char ${OBJECTS_CHECKSUM_SYMBOL}[] __attribute__((weak));

const dot3_firmware_record dot3_firmware = {
    .magic = DOT3_FIRMWARE_FORMAT_MAGIC,
    .version = DOT3_FIRMWARE_FORMAT_VERSION,
    .length = sizeof(dot3_firmware_record),
    .features = APPS | DOT3_FIRMWARE_FEATURE_PUSH | (LWIP_IPV6 ? DOT3_FIRMWARE_FEATURE_IPV6 : 0) |
                (DOT3_MDNS ? DOT3_FIRMWARE_FEATURE_MDNS : 0),
    .objects_checksum = (uintptr_t)${OBJECTS_CHECKSUM_SYMBOL},
    .app_code_checksum = APP_CODE_CHECKSUM,
    .app_memory_bytes = APP_MEMORY_BYTES,
    .board = ${literal('board', board)},
    .engine = ${literal('engine', engine)},
    .dot3_version = ${literal('dot3Version', MANIFEST.version)},
    .sdk = ${literal('sdk', sdk)},
    .lwip_version = ${lwipVersion ? literal('lwipVersion', lwipVersion) : 'LWIP_VERSION_STRING'},
    .mbedtls_version = ${mbedtlsVersion ? literal('mbedtlsVersion', mbedtlsVersion) : 'MBEDTLS_VERSION_STRING'},
    .end_magic = DOT3_FIRMWARE_FORMAT_END_MAGIC,
};
`;
}
