/** `npm run picture`: draws what `dot3 status --watch` prints for a simulated board, for the README. */
import { spawn } from 'node:child_process';
import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { createInterface } from 'node:readline';
import { ROOT } from '../lib/paths.ts';
import { startBoard, type Board } from '../tools/api.ts';
import { terminalSvg } from './terminal-svg.ts';

const PICTURE = join(ROOT, 'docs', 'status.svg');
const PORTS = ['reference', 'enc28j60', 'w5500', 'lan8720a', 'lan8742a'] as const;
const READINGS = 14;
const FAULT_BEGINS = 8;
const STRIDE = 7;

/** Uneven traffic, so that the graphs have a shape. */
async function play(board: Board, reading: number): Promise<void> {
  for (const port of [1, 2, 3, 5, 6, 8, 9]) {
    const frames = 20 + (((reading + port) * port * STRIDE) % 17) * 10;
    await board.command(`inject ${port} unicast ${frames} 900`);
  }
  if (reading === FAULT_BEGINS) await board.command('partner 4 100full');
  await board.command('advance 10');
}

async function lastPage(board: Board): Promise<string[]> {
  const command = [join(ROOT, 'bin', 'dot3.js'), 'status', `127.0.0.1:${board.port}`, '--watch'];
  const env = { ...process.env, FORCE_COLOR: '1', NO_COLOR: undefined };
  const watch = spawn(process.execPath, command, { env, stdio: ['ignore', 'pipe', 'inherit'] });
  let page: string[] = [];
  let readings = 0;
  for await (const line of createInterface({ input: watch.stdout })) {
    if (/^\S*(OK|WARNING|CRITICAL)/.test(line)) {
      if (++readings > READINGS) break;
      page = [];
      await play(board, readings);
    }
    page.push(line);
  }
  watch.kill();
  return page.slice(0, -1);
}

const board = await startBoard({ ports: [...PORTS, ...PORTS], port: 16100 });
await board.command('unplug 7');
await board.command('advance 90000');
const page = await lastPage(board);
await board.stop();
writeFileSync(PICTURE, terminalSvg(['$ dot3 status 127.0.0.1:16100 --watch', ...page]));
