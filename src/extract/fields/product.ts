import type { Product } from '../../types.js';
import type { Page, Syntax } from '../page.js';
import { pick, type Rule, type Sourced, SYNTAXES } from './rules.js';

type Offer = Record<keyof Product, string | undefined>;

const AVAILABILITIES = `InStock OutOfStock PreOrder PreSale BackOrder SoldOut Discontinued InStoreOnly OnlineOnly
  LimitedAvailability MadeToOrder Reserved`.split(/\s+/);
/** Open Graph's words for the same. */
const AVAILABILITY_SYNONYMS = new Map([
  ['oos', 'OutOfStock'],
  ['available', 'InStock'],
  ['availablefororder', 'BackOrder'],
  ['pending', 'PreOrder'],
]);

const RULES: Rule<Offer>[] = [
  ...['product', 'og'].map((prefix) => ({
    source: prefix === 'og' ? 'og:price:amount' : 'og:product:price:amount',
    read: (page: Page) =>
      page.meta(`${prefix}:price:amount`).map((price) => ({
        price,
        currency: page.meta(`${prefix}:price:currency`)[0],
        availability:
          page.meta('product:availability')[0] ??
          page.meta('og:availability')[0] ??
          SYNTAXES.flatMap((syntax) => schemaOffers(page, syntax))[0]?.availability,
      })),
  })),
  ...SYNTAXES.map((syntax) => ({ source: `${syntax}:offers`, read: (page: Page) => schemaOffers(page, syntax) })),
];

export function findProduct(page: Page): Sourced<Product> | undefined {
  return pick(page, RULES, (offer) => {
    const price = parsePrice(offer.price ?? '');
    const availability = parseAvailability(offer.availability ?? '');
    const currency = /^[A-Z]{3}$/.exec(offer.currency?.trim().toUpperCase() ?? '')?.[0] ?? null;
    return price === null && availability === null ? undefined : { price, currency, availability };
  });
}

function schemaOffers(page: Page, syntax: Syntax): Offer[] {
  const graph = page.graph(syntax);
  return graph.subjects
    .flatMap((subject) => [subject, ...graph.children(subject, 'hasVariant').slice(0, 1)])
    .flatMap((product) => graph.children(product, 'offers').slice(0, 5))
    .map((offer) => {
      const [details] = graph.children(offer, 'priceSpecification');
      return {
        price: graph.text(offer, 'price') ?? graph.text(offer, 'lowPrice') ?? graph.text(details, 'price'),
        currency: graph.text(offer, 'priceCurrency') ?? graph.text(details, 'priceCurrency'),
        availability: graph.text(offer, 'availability') ?? graph.text(graph.children(offer, 'availability')[0], '@id'),
      };
    });
}

/** Reads `1299.00`, `$1,299`, `1.299,00 €` and `1 299,5`. */
function parsePrice(text: string): number | null {
  const digits = /\d[\d.,]*/.exec(text.slice(0, 60).replace(/[\s'’]/g, ''))?.[0].replace(/[.,]+$/, '');
  if (!digits) return null;
  // A lone point is the decimal point that the vocabularies prescribe.
  const decimal = /^(\d+)\.(\d+)$/.exec(digits) ?? /^(.*)[.,](\d{1,2})$/.exec(digits);
  return Number(`${(decimal?.[1] ?? digits).replace(/[.,]/g, '')}.${decimal?.[2] ?? 0}`);
}

function parseAvailability(text: string): string | null {
  const word = (text.slice(-80).split(/[/:]/).pop() ?? '').toLowerCase().replace(/[^a-z]/g, '');
  return AVAILABILITIES.find((name) => name.toLowerCase() === word) ?? AVAILABILITY_SYNONYMS.get(word) ?? null;
}
