const SIGNALS = ['SIGINT', 'SIGTERM', 'SIGHUP'] as const;

const tasks: (() => void)[] = [];

/** Runs a synchronous task when the process ends, by `exit` or by a signal. Returns the way to call it off. */
export function atProcessEnd(task: () => void): () => void {
  if (tasks.push(task) === 1) {
    process.on('exit', runTasks);
    for (const signal of SIGNALS) process.prependListener(signal, onSignal);
  }
  return () => {
    if (tasks.includes(task)) tasks.splice(tasks.indexOf(task), 1);
    if (tasks.length === 0) stopListening();
  };
}

function stopListening(): void {
  process.off('exit', runTasks);
  for (const signal of SIGNALS) process.off(signal, onSignal);
}

/** Latest first, so that a browser is dead before its folder is removed. */
function runTasks(): void {
  stopListening();
  for (const task of tasks.splice(0).reverse()) {
    try {
      task();
    } catch {
      // The remaining tasks must still run, and the process must still end as it was going to.
    }
  }
}

/** Listening takes a signal's default action away, so it is raised again unless the application handles it. */
function onSignal(signal: NodeJS.Signals): void {
  if (process.listenerCount(signal) === 1) {
    runTasks();
    process.kill(process.pid, signal);
    return;
  }
  // Step aside while the others run: some, like this one, end the process only when they are the last listener.
  process.off(signal, onSignal);
  const returnIfLast = (event: string | symbol): void => {
    if (event === signal && process.listenerCount(signal) === 0) listenAgain();
  };
  const listenAgain = (): void => {
    process.off('removeListener', returnIfLast);
    if (tasks.length > 0 && !process.listeners(signal).includes(onSignal)) process.prependListener(signal, onSignal);
  };
  // Ahead of Node's own hook, which would otherwise restore the default action and let a raised signal kill at once.
  (process as NodeJS.EventEmitter).prependListener('removeListener', returnIfLast);
  process.nextTick(listenAgain);
}
