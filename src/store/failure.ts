import { messageOf, PreviewError } from '../errors.js';

/** `store` is a name such as "PostgreSQL", never an address: that may hold a password. */
export function unavailable(store: string, cause: unknown): PreviewError {
  if (cause instanceof PreviewError) return cause;
  return new PreviewError('STORE_UNAVAILABLE', `${store} is unavailable: ${reasonOf(cause)}.`, { cause });
}

/** A fault that waiting will not cure, so it stops a process from starting. */
export class Refusal extends PreviewError {
  constructor(message: string, cause?: unknown) {
    super('STORE_UNAVAILABLE', message, { cause });
  }
}

export function codeOf(error: unknown): string {
  return String((error as { code?: unknown } | null)?.code ?? '');
}

function reasonOf(error: unknown): string {
  // A host with several addresses fails with an AggregateError, whose own message is empty.
  return (messageOf(error) || codeOf(error)).replace(/\.$/, '');
}
