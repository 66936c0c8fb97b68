import { mkdirSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { writeIfChanged } from '../../lib/files.ts';
import { cacheFolder } from '../../lib/cache.ts';
import { ROOT } from '../../lib/paths.ts';

export const COMPONENT = join(ROOT, 'boards', 'esp32', 'components', 'dot3');
export const STAND_IN = join(import.meta.dirname, 'stand-in');

const HEADERS = `sdkconfig nvs nvs_flash aes/esp_aes driver/gpio esp_private/eth_mac_esp_dma
  freertos/FreeRTOS freertos/queue freertos/semphr freertos/task esp_check esp_eth esp_event
  esp_heap_caps esp_idf_version esp_log esp_mac esp_netif esp_netif_net_stack esp_partition esp_random esp_rom_gpio
  esp_rom_sys esp_system esp_task esp_task_wdt esp_timer`;

/** A folder in which each of ESP-IDF's headers leads to the stand-in. */
export function standInHeaders() {
  const folder = cacheFolder('esp-idf-stand-in');
  for (const name of HEADERS.split(/\s+/)) {
    const path = join(folder, `${name}.h`);
    mkdirSync(dirname(path), { recursive: true });
    writeIfChanged(path, '#include "esp_idf.h"\n');
  }
  return folder;
}
