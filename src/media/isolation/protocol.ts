import { type ErrorBody, toPreviewError } from '../../errors.js';

export type Reply<Result> = { result: Result; error?: undefined } | { error: ErrorBody };

/** An error's class does not survive the trip to another thread or process. */
export function replyOf<Result>(work: Promise<Result>): Promise<Reply<Result>> {
  return work.then(
    (result) => ({ result }),
    (error) => ({ error: toPreviewError(error).toJSON() }),
  );
}
