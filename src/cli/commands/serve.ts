import { createServer } from '../../server/index.js';
import type { Run } from '../command.js';
import { note } from '../terminal.js';
import { untilStopped } from '../until-stopped.js';

export const run: Run = (_operands, values) =>
  untilStopped(async () => {
    const server = await createServer(values);
    const url = await server.listen();
    if (process.stderr.isTTY) note(`Linkglance is at ${url} (API docs: ${url}/docs). Ctrl-C stops it.`);
    return server;
  });
