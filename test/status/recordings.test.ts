/**
 * Real devices, recorded for etingof/snmpsim-data. The recordings are not part of the project, and
 * the right results are model-labelled.
 */
import assert from 'node:assert/strict';
import { existsSync } from 'node:fs';
import { join } from 'node:path';
import { describe, it } from 'node:test';
import { ROOT } from '../../lib/paths.ts';
import { Monitor } from '../../tools/status/monitor.ts';
import { mockFor } from './mock-device.ts';
import { readRecording } from './snmprec.ts';
import { clientOf } from './support.ts';

const FOLDER = join(ROOT, '..', 'shared', 'cases', 'recordings');

const SUMMARIES = {
  'arista-dcs-7150s-52-cl': '36 of 53 ports up, no fault found',
  'cisco-c3560': '4 of 52 ports up, no fault found',
  'cisco-n5000': 'Ethernet1/22: bad cable',
  'cts-media-converter': '3 of 3 ports up, no fault found',
  'dlink-des3038': / of 28 ports up, no fault found/,
  'fortinet-xcu': '15 of 26 ports up, no fault found',
  'h3c-e528-1': '1 of 28 ports up, no fault found',
  'hpe-procurve-516733-b21': / of 25 ports up, no fault found/,
  'juniper-mx960-13-3r9-13': '12 of 49 ports up, no fault found',
  'zte-zxr10-5250': '28 of 52 ports up, no fault found',
};

describe('recorded devices', { skip: !existsSync(FOLDER) && `${FOLDER} is absent` }, () => {
  for (const [name, summary] of Object.entries(SUMMARIES)) {
    it(name, async (t) => {
      const mock = await mockFor(t, readRecording(join(FOLDER, `${name}.snmprec`)));
      const report = await new Monitor(clientOf(t, mock.port)).sample(0.01);
      assert.match(report.summary, new RegExp(summary));
      assert.equal(
        report.ports.filter(({ findings }) => findings.length).length,
        +name.endsWith('n5000'),
      );
      assert.ok(mock.requests.length <= 118, `${mock.requests.length} requests`);
    });
  }
});
