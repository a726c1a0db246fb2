import { fork } from 'node:child_process';
import type { EventEmitter } from 'node:events';
import { createRequire } from 'node:module';
import { Worker } from 'node:worker_threads';

/** A thread or process that takes one task at a time. */
export interface Runner {
  /** Emits `message`, `error` and `exit`. */
  events: EventEmitter;
  send(task: object): void;
  /** Whether it keeps this process alive. */
  hold(isHeld: boolean): void;
  stop(): void;
}

/** Node cannot run the TypeScript source, so the built file is used even when this one is not. */
function builtFile(name: string): string {
  return createRequire(import.meta.url).resolve(`#dist/media/${name}`);
}

/** For WebAssembly, which stops when its thread is told to. */
export function startThread(name: string): Runner {
  const worker = new Worker(builtFile(name), { execArgv: [] });
  return {
    events: worker,
    send: (task) => worker.postMessage(task),
    hold: (isHeld) => (isHeld ? worker.ref() : worker.unref()),
    stop: () => void worker.terminate(),
  };
}

/** For native code, which nothing stops but the end of its process. */
export function startProcess(name: string): Runner {
  const child = fork(builtFile(name), {
    execArgv: [],
    env: { ...process.env, NODE_OPTIONS: '' },
    serialization: 'advanced',
    stdio: ['ignore', 'ignore', 'ignore', 'ipc'],
  });
  return {
    events: child,
    // A failed spawn has no channel, and reports itself as an `error`.
    send: (task) => void (child.connected && child.send(task)),
    hold(isHeld) {
      for (const handle of [child, child.channel]) handle?.[isHeld ? 'ref' : 'unref']();
    },
    stop: () => void child.kill('SIGKILL'),
  };
}
