import { decodeHTML } from 'entities/decode';
import { repairJson } from '../seldom.js';

export interface JsonLdBlock {
  /** Undefined when the block is empty or beyond repair. */
  data: unknown;
  isBroken: boolean;
}

/** Repair takes quadratic time on some inputs, so a page gets only this many characters of it. */
const REPAIR_BUDGET = 48 * 1024;
/** Deeper data would overflow the stack of whoever serialises it. */
const MAX_DEPTH = 64;

/** Reads each block alone, so that a broken one costs no other. */
export function parseJsonLd(sources: string[]): JsonLdBlock[] {
  let budget = REPAIR_BUDGET;
  return sources.map((source) => {
    const json = unwrap(source);
    if (json === '') return { data: undefined, isBroken: false };
    const strict = attempt(() => json);
    if (strict !== undefined) return { data: strict, isBroken: false };

    const unescaped = /^[[{\s]{1,80}&(?:quot|#34);/.test(json) ? decodeHTML(json) : json;
    const oneLine = unescaped.replace(/\p{Cc}/gu, ' ');
    let data = attempt(() => oneLine);
    if (data === undefined && json.length <= budget) {
      budget -= json.length;
      data = attempt(() => repairJson(unescaped));
    }
    return { data, isBroken: true };
  });
}

/** Takes off the comment and CDATA markers that hide a script from old parsers. */
function unwrap(source: string): string {
  const text = source.trim().replace(/^(?:\/\/|\/\*)?\s{0,9}(?:<!\[CDATA\[|<!--)(?:\s{0,9}\*\/)?/, '');
  const tail = text.slice(-30).replace(/(?:(?:\/\/|\/\*)?\s*(?:\]\]>|-->)(?:\s*\*\/)?|;)$/, '');
  return (text.slice(0, -30) + tail).trim();
}

function attempt(produceJson: () => string): object | undefined {
  try {
    const data: unknown = JSON.parse(produceJson());
    return typeof data === 'object' && data !== null && fitsDepth(data, MAX_DEPTH) ? data : undefined;
  } catch {
    return undefined;
  }
}

function fitsDepth(value: unknown, depth: number): boolean {
  if (typeof value !== 'object' || value === null) return true;
  if (depth === 0) return false;
  for (const child of Array.isArray(value) ? value : Object.values(value)) {
    if (!fitsDepth(child, depth - 1)) return false;
  }
  return true;
}
