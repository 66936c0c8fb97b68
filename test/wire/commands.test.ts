import assert from 'node:assert/strict';
import { Readable } from 'node:stream';
import { describe, it } from 'node:test';
import { runCommand, serveCommands } from '../../sim/commands/index.ts';
import { EtherType, MacAddress, Opcode } from '../../sim/wire/frames.ts';
import { obeysPause } from '../../sim/wire/negotiation.ts';
import { ReferencePort } from '../../sim/ports/reference.ts';
import { Ability, Mode } from '../../host/abi/port.ts';
import { UserError } from '../../lib/user-error.ts';
import { Bench, frameFromPort } from './bench.ts';

const linked = (...commands: string[]) =>
  Bench.linked((...parts) => new ReferencePort(...parts), ...commands);

describe('the cable', () => {
  it('links in the best common mode, or in half duplex with a forced partner', async () => {
    const bench = await linked();
    for (const [partner, mode, partnerMode] of [
      ['auto', Mode.full100, Mode.full100],
      ['auto 10full 100half', Mode.half100, Mode.half100],
      ['10half', Mode.half10, Mode.half10],
      ['10full', Mode.half10, Mode.full10],
      ['100full', Mode.half100, Mode.full100],
      ['1000full', Mode.full1000, Mode.full1000],
      ['off', Mode.none, undefined],
    ]) {
      await bench.do(`partner 1 ${partner}`);
      assert.deepEqual([bench.mode, bench.cable.link?.partnerMode], [mode, partnerMode]);
    }
  });

  it('gives no link to ends that share no speed', async () => {
    const bench = await linked('partner 1 100full');
    bench.cable.signal({ kind: 'forced', mode: Mode.half10 });
    assert.equal(bench.cable.linking, false);
    bench.cable.signal({ kind: 'negotiate', abilities: Ability.full10 });
    assert.equal(bench.cable.linking, false);
  });

  it('takes time to negotiate, which a command waits for', async () => {
    const bench = await linked('unplug 1');
    bench.cable.setPlugged(true);
    bench.run(100_000);
    assert.equal(bench.mode, Mode.none);
    await bench.do('plug 1');
    assert.equal(bench.mode, Mode.full100);
  });

  it('finishes a negotiation that is under way before frames are injected', async () => {
    const bench = await linked('unplug 1');
    bench.cable.setPlugged(true);
    assert.deepEqual(await bench.do('inject 1 fcs 3'), { fcsErrors: 3 });
  });

  it('has no link while it is open or shorted', async () => {
    const bench = await linked();
    for (const [condition, mode] of [
      ['open 5', Mode.none],
      ['ok', Mode.full100],
      ['short', Mode.none],
    ]) {
      await bench.do(`cable 1 ${condition}`);
      assert.equal(bench.mode, mode);
    }
  });

  it('resolves pause as IEEE 802.3 annex 28B does', () => {
    const { pause, asymmetricPause: asymmetric } = Ability;
    const offers = [0, asymmetric, pause, pause | asymmetric];
    const table = offers.map((own) =>
      offers.map((other) => Number(obeysPause(own, other))).join(''),
    );
    assert.deepEqual(table, ['0000', '0000', '0011', '0111']);
  });

  it('has a partner that obeys PAUSE only when both ends offered it', async () => {
    const words = [Opcode.pause, 0xffff];
    const pause = frameFromPort({ to: MacAddress.macControl, type: EtherType.macControl, words });
    for (const [partner, obeys] of [
      ['auto', true],
      ['auto 100full', false],
    ]) {
      const { cable } = await linked(`partner 1 ${partner}`);
      cable.transmit(pause);
      assert.equal(cable.partnerPaused, obeys);
    }
  });
});

describe('background traffic', () => {
  it('is light and free of errors, and stays out of an injection', async () => {
    const bench = await linked('traffic 1 on');
    const counted = await bench.do('advance 6');
    assert.deepEqual(counted, {
      ...{ inOctets: 3930, inUnicast: 20, inMulticast: 5, inBroadcast: 5 },
      ...{ outOctets: 3930, outUnicast: 20, outMulticast: 5, outBroadcast: 5 },
    });
    assert.deepEqual(await bench.do('inject 1 unicast 2 100'), { inOctets: 200, inUnicast: 2 });
    assert.deepEqual(await bench.do('traffic 1 off', 'advance 6'), {});
  });

  it('stays cheap over 497 days, which pass exactly and in steps under a day', async () => {
    const bench = await linked('traffic 1 on');
    const start = bench.clock.nowMicroseconds();
    await bench.do('advance 42949673');
    assert.equal(bench.clock.nowMicroseconds() - start, 42_949_673e6);
    assert.ok(bench.statuses.length > 497);
    assert.ok(bench.heard.length < 4000);
  });
});

describe('commands', () => {
  for (const [line, message] of [
    ['unplg 1', /unknown command "unplg"; did you mean "unplug"\?/],
    ['constructor', /unknown command "constructor"; use one of unplug, plug/],
    ['unplug', /the port is missing; usage: unplug P$/],
    ['unplug 2', /no port "2"; this board has only port 1/],
    ['unplug 0x1', /no port "0x1"/],
    ['unplug 1 now', /unexpected "now"/],
    ['partner 1 auto pause', /at least one speed/],
    ['partner 1 10half pause', /unexpected "pause"/],
    ['cable 1 open -3', /distance must be a number from 0 to 200/],
    ['inject 1 fsc 1', /unknown event "fsc"/],
    ['inject 1 fcs 1.5', /count must be a whole number/],
    ['inject 1 fcs 99999999999', /from 0 to 10000000000/],
    ['inject 1 fcs 1 64', /take a size/],
    ['inject 1 unicast 1 63', /from 64 to 1518/],
    ['inject 1 fcs+pause 1', /unknown frame fault "pause"/],
    ['inject 1 runt+too-long 1', /cannot have all the faults/],
    ['collide 1 17 1', /from 1 to 16/],
    ['advance 1e400', /time must be a number/],
    ['\u001b[2j', /unknown command "\?\[2j"/],
  ] as const) {
    it(`refuse ${JSON.stringify(line)} with the reason, and change nothing`, async () => {
      const bench = await linked();
      const before = bench.clock.nowMicroseconds();
      await assert.rejects(runCommand(line, bench), (error) => {
        assert.ok(error instanceof UserError);
        assert.match(error.message, message);
        return true;
      });
      assert.equal(bench.clock.nowMicroseconds(), before);
      assert.equal(bench.cable.link?.mode, Mode.full100);
    });
  }

  it('refuse to advance real firmware', async () => {
    const target = { segments: [], run: () => {}, canAdvance: false };
    await assert.rejects(runCommand('advance 1', target), /only in dot3 sim/);
  });

  it('are answered in order, one line each, and blank lines and comments with none', async () => {
    const bench = await linked();
    const printed: string[] = [];
    const input = Readable.from(['UNPLUG 1\r\n\n# note\n  plug   9\nhelp\n', 'plug 1 # again']);
    await serveCommands(
      input,
      (text) => printed.push(text),
      (line) => runCommand(line, bench),
    );
    assert.deepEqual(
      printed.map((text) => text.slice(0, 10)),
      ['ok', 'error: the', '  unplug P', 'ok', 'ok'],
    );
    assert.equal(bench.mode, Mode.full100);
  });
});
