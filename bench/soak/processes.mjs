import { readdirSync, readFileSync } from 'node:fs';

function read(pid, name) {
  try {
    return readFileSync(`/proc/${pid}/${name}`, 'utf8');
  } catch {
    return '';
  }
}

/** The live processes that name this run's own temporary folder in their environment or arguments. Linux only. */
export function processesUnder(folder) {
  return readdirSync('/proc')
    .filter((pid) => /^\d+$/.test(pid) && `${read(pid, 'environ')}${read(pid, 'cmdline')}`.includes(folder))
    .map((pid) => ({ pid: Number(pid), command: read(pid, 'cmdline').replaceAll('\0', ' ') }));
}

/** Ends the server's browser as a crash would. Says whether there was one. */
export function killBrowser(folder) {
  const browsers = processesUnder(folder).filter(
    ({ command }) => command.includes('--user-data-dir') && !command.includes('--type='),
  );
  for (const { pid } of browsers) {
    try {
      process.kill(pid, 'SIGKILL');
    } catch {
      // It was being replaced at that moment.
    }
  }
  return browsers.length > 0;
}
