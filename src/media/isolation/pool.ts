import { errorFromBody, PreviewError } from '../../errors.js';
import { untilAborted } from '../../flow/deadline.js';
import { Semaphore } from '../../flow/semaphore.js';
import type { Reply } from './protocol.js';
import type { Runner } from './runners.js';

const MAX_RUNNERS = 2;
const IDLE_MS = 5000;

/** Runs work that may never end, or may crash, where it can be killed. An idle runner is kept briefly for the next. */
export class RunnerPool<Task extends object, Result> {
  readonly #start: () => Runner;
  readonly #subject: string;
  readonly #places = new Semaphore(MAX_RUNNERS);
  readonly #idle = new Map<Runner, NodeJS.Timeout>();

  /** `subject` starts the message for a runner that died, as in "The PDF". */
  constructor(subject: string, start: () => Runner) {
    this.#subject = subject;
    this.#start = start;
  }

  run(task: Task, signal: AbortSignal): Promise<Result> {
    return this.#places.run(async () => {
      const runner = this.#take();
      try {
        const reply = await untilAborted(this.#exchange(runner, task), signal);
        if (reply.error) throw errorFromBody(reply.error);
        this.#rest(runner);
        return reply.result;
      } catch (error) {
        // Even after a clean refusal: its heap may be full or damaged.
        runner.stop();
        throw error;
      }
    }, signal);
  }

  #take(): Runner {
    const [rested] = this.#idle.keys();
    if (rested) {
      this.#forget(rested);
      rested.hold(true);
      return rested;
    }
    const runner = this.#start();
    for (const event of ['error', 'exit']) runner.events.on(event, () => this.#forget(runner));
    return runner;
  }

  #exchange({ events, send }: Runner, task: Task): Promise<Reply<Result>> {
    return new Promise((resolve, reject) => {
      const die = (cause: unknown): void => {
        const message = `${this.#subject} is too complex: it ran out of memory or crashed its reader.`;
        reject(new PreviewError('TOO_LARGE', message, { cause }));
      };
      events.once('error', reject).once('exit', die);
      events.once('message', (reply) => {
        events.off('error', reject).off('exit', die);
        resolve(reply);
      });
      send(task);
    });
  }

  #rest(runner: Runner): void {
    const retire = (): void => {
      this.#forget(runner);
      runner.stop();
    };
    runner.hold(false);
    this.#idle.set(runner, setTimeout(retire, IDLE_MS).unref());
  }

  #forget(runner: Runner): void {
    clearTimeout(this.#idle.get(runner));
    this.#idle.delete(runner);
  }
}
