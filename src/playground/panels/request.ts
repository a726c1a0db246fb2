import { messageOf } from '../../errors.js';
import type { PreviewVersion, Timings } from '../../types.js';
import { fetchJson } from '../api.js';
import { el, fill, localTime, note, showPanel, table } from '../dom.js';
import { changedOptions, type State } from '../state.js';
import type { Subject } from '../subject.js';
import { describeValue } from './findings.js';

const STAGES: Record<keyof Timings, string> = { fetch: 'Fetch', render: 'Scripts', extras: 'Extras', total: 'Total' };

function timingsTable(timings: Timings): HTMLElement {
  const rows = (Object.keys(STAGES) as (keyof Timings)[]).map((stage) => [
    STAGES[stage],
    el('meter', { max: Math.max(timings.total, 1), value: timings[stage], ariaLabel: STAGES[stage] }),
    `${Math.round(timings[stage])} ms`,
  ]);
  return el('div', 'timings', table([], rows));
}

export function showRequest({ kind, preview }: Subject): void {
  if (!showPanel('request', kind === 'link')) return;
  const { redirects = [], timings, generatedAt = '' } = preview;
  const facts = [
    ['Status', String(preview.status)],
    ['Type', preview.contentType],
    ['Fetched', `${localTime(generatedAt)}${preview.cached ? ', served from the cache' : ''}`],
    ['Scripts', preview.rendered ? 'Run in a browser' : 'Not run'],
    ['User agent', preview.userAgent],
    ['Robots', preview.robots.join(', ')],
  ].filter(([, value]) => value);
  const hops = [...redirects, preview.finalUrl].map((url) => el('li', '', url));
  fill(
    'request',
    table([], facts),
    el('h3', '', 'Redirects'),
    redirects.length > 0 ? el('ol', 'hops', ...hops) : note('None.'),
    timings && el('h3', '', 'Timings'),
    timings && timingsTable(timings),
  );
}

function versionItem({ generatedAt, changed, preview }: PreviewVersion): HTMLElement {
  const change = (name: string): HTMLElement =>
    el('p', 'clamp', el('code', '', name), ' ', describeValue(Reflect.get(preview, name)) || 'removed');
  const changes = changed.length > 0 ? changed.map(change) : [el('p', 'clamp', 'First seen: ', preview.title)];
  return el('li', '', note(el('time', { dateTime: generatedAt }, localTime(generatedAt))), ...changes);
}

export async function showHistory({ kind }: Subject, state: State, signal: AbortSignal): Promise<void> {
  if (!showPanel('history', kind === 'link')) return;
  fill('history', note('Loading…'));
  const query = { ...changedOptions(state, ['url', 'lang']), limit: '10' };
  try {
    const { versions } = await fetchJson<{ versions: PreviewVersion[] }>('v1/history', query, signal);
    fill(
      'history',
      versions.length > 0 ? el('ol', 'versions', ...versions.map(versionItem)) : note('No versions are stored.'),
    );
  } catch (error) {
    if (!signal.aborted) fill('history', note(messageOf(error)));
  }
}
