import assert from 'node:assert/strict';
import { it } from 'node:test';
import dns from 'dns-packet';
import { boardsIn, merged, SERVICE } from './answers.ts';

const ID = 'E660D07300000001';

function answer(host: string, properties = ['agent=dot3', `id=${ID}`]): Buffer {
  const name = `board.${SERVICE}`;
  return dns.encode({
    type: 'response',
    answers: [{ type: 'PTR', name: SERVICE, data: name }],
    additionals: [
      { type: 'SRV', name, data: { target: host, port: 161 } },
      { type: 'TXT', name, data: properties },
      { type: 'A', name: host, data: '192.0.2.5' },
    ],
  });
}

it('lists a board once, at its IPv4 address, however often it answers', () => {
  const found = ['fe80::1%eth0', '192.0.2.5', '192.0.2.5'].flatMap((source) =>
    boardsIn(answer('rack-2.local'), source),
  );
  assert.deepEqual(merged(found), [
    {
      name: 'rack-2.local',
      address: '192.0.2.5',
      addresses: ['192.0.2.5'],
      port: 161,
      boardId: ID,
    },
  ]);
});

it('leaves out other agents, and answers that are cut short', () => {
  assert.deepEqual(boardsIn(answer('printer.local', ['make=other']), '192.0.2.5'), []);
  const whole = answer('rack-2.local');
  for (let length = 0; length < whole.indexOf('dot3'); length++) {
    assert.deepEqual(boardsIn(whole.subarray(0, length), '192.0.2.5'), []);
  }
});

it("keeps an answer's text as text", () => {
  const [board] = boardsIn(
    answer('\u001b[2J\n.local', ['agent=dot3', 'id=\u001b[2J']),
    '192.0.2.5',
  );
  assert.doesNotMatch(board.name, /\p{C}/u);
  assert.equal(board.boardId, undefined);
});
