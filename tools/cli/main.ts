import { runProgram } from './program.ts';

// What the command has opened so far would keep the process alive.
await runProgram(process.argv.slice(2), () => process.exit(1));
