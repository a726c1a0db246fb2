import type { Blocker } from '../blocker.js';
import type { RenderedPage } from '../types.js';
import type { ReadyTab } from './prepare.js';
import { lastMoment, settle } from './settle.js';
import { makeTrip, type Trip } from './trip.js';

/** The page's markup once its scripts have built it. */
export function renderPage(tab: ReadyTab, trip: Trip, blocker: Blocker): Promise<RenderedPage> {
  const until = lastMoment(trip);
  return makeTrip(tab, trip, {
    blocker,
    async onArrival(arrival) {
      await settle(arrival, { until, assets: 'none' });
      return arrival.read();
    },
    onBodiless: (page) => page,
  });
}
