import { createHash } from 'node:crypto';
import { AwsV4Signer } from 'aws4fetch';
import { XMLParser } from 'fast-xml-parser';
import { withDeadline } from '../../flow/deadline.js';
import type { Logger } from '../../types.js';
import { Breaker } from '../breaker.js';
import { Refusal, unavailable } from '../failure.js';
import type { S3Location } from './s3-location.js';

const NAME = 'S3';
const ANSWER_MS = 2500;
/** A transfer gets one more millisecond for this many bytes. */
const SLOWEST_BYTES_PER_MS = 1000;
const WRONG_KEY = new Set(['InvalidAccessKeyId', 'SignatureDoesNotMatch']);

const xml = new XMLParser({ parseTagValue: false, trimValues: false, isArray: (name) => name === 'Contents' });

interface S3Request {
  method: 'GET' | 'HEAD' | 'PUT' | 'DELETE';
  /** An object's key, percent-encoded. Without it, the request is to the bucket. */
  path?: string;
  query?: string;
  headers?: Record<string, string>;
  body?: Buffer<ArrayBuffer>;
}

interface S3Answer {
  status: number;
  headers: Headers;
  body: Buffer;
}

/** As Signature Version 4 wants it: only unreserved characters stay. */
export function encodeStrictly(text: string): string {
  return encodeURIComponent(text).replace(/[!'()*]/g, (mark) => `%${mark.charCodeAt(0).toString(16).toUpperCase()}`);
}

/** Signed requests to one bucket. The operator chose its address, so they do not pass the guard. */
export class S3Client {
  readonly #location: S3Location;
  readonly #breaker: Breaker;
  readonly #signingKeys = new Map<string, ArrayBuffer>();

  constructor(location: S3Location, logger?: Logger) {
    this.#location = location;
    const probe = (): Promise<unknown> => this.#reach({ method: 'HEAD' });
    this.#breaker = new Breaker(NAME, probe, logger);
  }

  /** Resolves to undefined for an object that is not there. */
  async send(request: S3Request): Promise<S3Answer | undefined> {
    this.#breaker.throwIfDown();
    const answer = await this.#reach(request);
    if (answer.status < 300) return answer;
    const code = errorCode(answer);
    if (answer.status === 404 && code !== 'NoSuchBucket' && request.method !== 'PUT') return undefined;
    if (WRONG_KEY.has(code)) throw new Refusal(`S3 refused the AWS_* credentials for --storage: ${code}.`);
    throw unavailable(NAME, `it answered ${answer.status} ${code}`.trim());
  }

  async keysUnder(prefix: string): Promise<string[]> {
    const keys: string[] = [];
    let token: string | undefined;
    do {
      const more = token ? `continuation-token=${encodeStrictly(token)}&` : '';
      const answer = await this.send({ method: 'GET', query: `${more}list-type=2&prefix=${encodeStrictly(prefix)}` });
      const listing = answer && parseXml(answer.body).ListBucketResult;
      if (!listing) throw unavailable(NAME, 'it did not answer with a listing of the bucket');
      for (const { Key } of listing.Contents ?? []) keys.push(Key);
      token = listing.IsTruncated === 'true' ? listing.NextContinuationToken : undefined;
    } while (token);
    return keys;
  }

  close(): void {
    this.#breaker.close();
  }

  async #reach(request: S3Request): Promise<S3Answer> {
    try {
      // S3 asks that a 500 or 503 be tried again, and a pooled connection may just have been closed.
      return await this.#exchange(request).catch((error) => {
        if (error.code === 'TIMEOUT') throw error;
        return this.#exchange(request);
      });
    } catch (error) {
      // fetch says only "fetch failed", and keeps the reason in `cause`.
      const { cause, message } = error as Error;
      const failure = unavailable(NAME, cause ?? message);
      this.#breaker.trip(failure);
      throw failure;
    }
  }

  async #exchange({ method, path, query, headers, body }: S3Request): Promise<S3Answer> {
    const { root, credentials } = this.#location;
    const url = `${root}${path ? `/${path}` : ''}${query ? `?${query}` : ''}`;
    const digest = createHash('sha256')
      .update(body ?? '')
      .digest('hex');
    const signed = await new AwsV4Signer({
      ...credentials,
      service: 's3',
      method,
      url,
      headers: { ...headers, 'x-amz-content-sha256': digest },
      cache: this.#signingKeys,
    }).sign();
    const controller = new AbortController();
    const inTime = <Result>(bytes: number, step: Promise<Result>): Promise<Result> =>
      withDeadline(ANSWER_MS + bytes / SLOWEST_BYTES_PER_MS, 'a request', undefined, () => step).catch((error) => {
        controller.abort();
        throw error;
      });
    const init = { method, body, headers: signed.headers, redirect: 'manual', signal: controller.signal } as const;
    const response = await inTime(body?.length ?? 0, fetch(url, init));
    const bytes = await inTime(Number(response.headers.get('content-length')), response.arrayBuffer());
    const answer = { status: response.status, headers: response.headers, body: Buffer.from(bytes) };
    if (answer.status >= 500) throw new Error(`it answered ${answer.status} ${errorCode(answer)}`.trim());
    return answer;
  }
}

interface S3Document {
  Error?: { Code?: string };
  ListBucketResult?: { Contents?: { Key: string }[]; IsTruncated?: string; NextContinuationToken?: string };
}

/** Empty for what is not XML, such as a proxy's error page. */
function parseXml(body: Buffer): S3Document {
  try {
    return xml.parse(body);
  } catch {
    return {};
  }
}

function errorCode({ body }: S3Answer): string {
  return String(parseXml(body).Error?.Code ?? '');
}
