/** Is told how much of a build is done, from 0 to 1. */
export type Progress = (fraction: number) => void;

const PERCENT = 100;
const LOGGED_STEP = 20;

/** On a terminal one line is rewritten; a log gets a line now and then. */
export function showProgress(label: string, output = process.stderr): Progress {
  let shown = -1;
  return (fraction) => {
    const step = output.isTTY ? 1 : LOGGED_STEP;
    const percent = Math.floor((fraction * PERCENT) / step) * step;
    if (percent <= shown) return;
    shown = percent;
    output.write(`${label}: ${percent}%${output.isTTY && percent < PERCENT ? '\r' : '\n'}`);
  };
}
