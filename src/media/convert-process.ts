import { type Conversion, convert } from './convert.js';
import { replyOf } from './isolation/protocol.js';

// The entry of the process for conversions that may have to be killed.

const MAX_MEMORY_BYTES = 512 * 1024 * 1024;
const MEMORY_CHECK_MS = 20;

/** An orderly exit would wait for the drawing. */
function die(): void {
  process.kill(process.pid, 'SIGKILL');
}

process.on('disconnect', die);
process.on('message', async (conversion: Conversion) => {
  const watch = setInterval(() => process.memoryUsage.rss() > MAX_MEMORY_BYTES && die(), MEMORY_CHECK_MS);
  const reply = await replyOf(convert(conversion));
  clearInterval(watch);
  process.send?.(reply);
});
