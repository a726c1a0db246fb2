import type { ErrorCode, PreviewError } from '../../errors.js';

// Its client retries 408, 413 and most 5xx, so a failure that a retry would only repeat gets another 4xx.
const FAILURES: Partial<Record<ErrorCode, [status: number, code: string]>> = {
  INVALID_URL: [400, 'EINVALURL'],
  INVALID_OPTION: [400, 'EINVALQUERY'],
  UNAUTHORIZED: [401, 'EAUTH'],
  FORBIDDEN: [403, 'EAUTH'],
  ADDRESS_BLOCKED: [403, 'EFORBIDDENURL'],
  ROBOTS_DISALLOWED: [403, 'EFORBIDDENURL'],
  TOO_MANY_REDIRECTS: [422, 'EMAXREDIRECTS'],
  RATE_LIMITED: [429, 'ERATE'],
  INTERNAL: [500, 'EFATAL'],
  BUSY: [503, 'EFATAL'],
  STORE_UNAVAILABLE: [503, 'EFATAL'],
  TIMEOUT: [504, 'ETIMEOUT'],
};

export function microlinkFailure({ code: ours, message }: PreviewError): { status: number; body: object } {
  const [status, code] = FAILURES[ours] ?? [422, 'EFATAL'];
  return { status, body: { status: status < 500 ? 'fail' : 'error', code, message, data: { url: message } } };
}
