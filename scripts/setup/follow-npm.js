/** Lets a signal to `npm start` or `npm test` end the program that the script runs. */

const POLL_MILLISECONDS = 100;

/**
 * npm hands a signal to the script's shell. Some shells then end and leave their child running,
 * and `exec`, which would prevent that, does not exist on Windows.
 * @param {string} script this program, as the npm scripts name it
 * @returns {void}
 */
export function endWithNpmShell(script) {
  if (!process.env.npm_lifecycle_script?.startsWith(`node ${script}`)) return;
  // What this program starts is not npm's script.
  delete process.env.npm_lifecycle_script;
  const shell = process.ppid;
  const timer = setInterval(() => {
    if (process.ppid === shell) return;
    clearInterval(timer);
    process.kill(process.pid, 'SIGTERM');
  }, POLL_MILLISECONDS);
  timer.unref();
}
