import assert from 'node:assert/strict';
import { it } from 'node:test';
import { Lockstep } from '../firmware/lockstep.ts';
import { temporaryFolder } from '../support/net-snmp.ts';
import { buildFuzzers, fuzz, replayOnWasm3 } from './fuzzers.ts';
import { replayModules } from './replay-app.ts';
import { inputsIn, replayOnArm } from './replay-on-arm.ts';

const RUNS: Record<string, number> = {
  app: 8000,
  request: 40_000,
  lldp: 20_000,
  cdp: 10_000,
  inform: 20_000,
  push: 10_000,
};
const DEFAULT_RUNS = 3000;
/** An input is named by its hash, so the first are a fair sample. `npm run fuzz` replays all. */
const SAMPLE_ON_ARM = 60;
/** Inputs that all die at the door would pass too. */
const LEAST_EDGES: Record<string, number> = {
  app: 2000,
  request: 1500,
  lldp: 1000,
  cdp: 1000,
  inform: 600,
  push: 1000,
};

for (const fuzzer of await buildFuzzers()) {
  const corpus = temporaryFolder();
  const runs = RUNS[fuzzer.name] ?? DEFAULT_RUNS;

  it(`the ${fuzzer.name} fuzzer finds nothing in ${runs} inputs, past findings included`, async () => {
    const result = await fuzz(fuzzer, corpus, [`-runs=${runs}`, '-seed=1']);
    assert.ok(result.passed, result.log);
    assert.ok(result.runs >= runs, result.log);
    assert.ok(result.edges >= (LEAST_EDGES[fuzzer.name] ?? 1), result.log);
  });

  if (fuzzer.name === 'app') {
    it('V8 survives the modules of that corpus that the workstation accepts, and a board has room for them', async () => {
      assert.ok((await replayModules(inputsIn(corpus, ...fuzzer.inputs))) > 10);
    });
  }
  if (fuzzer.name !== 'request') continue;
  it('wasm3 does the same as the ahead-of-time engine with each request of that corpus', async () => {
    const result = await replayOnWasm3(fuzzer, corpus);
    assert.ok(result.passed && result.runs > 100, result.log);
  });

  it("the RP2040's shipping image does the same as V8 with the seeds, the findings and a sample of that corpus", async (t) => {
    const lockstep = await Lockstep.with('w5500-evb-pico', 'wasm3');
    const sample = inputsIn(corpus).slice(0, SAMPLE_ON_ARM);
    const { inputs, answered } = replayOnArm(lockstep, [...sample, ...inputsIn(...fuzzer.inputs)]);
    t.diagnostic(`${inputs} inputs, ${answered} replies, ${lockstep.calls} calls of the core`);
    assert.ok(inputs > 100 && answered > inputs / 2 && lockstep.calls > answered);
  });
}
