import { decodeHTMLAttribute } from 'entities/decode';
import type { PageDecoder } from '../charset/decoder.js';
import { LINE_BREAK, type Mark, type Outline } from '../collect/outline.js';
import { Role } from '../collect/roles.js';
import type { Span } from '../html/bytes.js';
import { Tag } from '../html/tag.js';
import { decodeText, fold, plainText } from '../text/clean.js';

const MAX_HEADLINE_BYTES = 600;
const MAX_HEADLINE_CANDIDATES = 120;

/** The visible page: its text, its marked elements, and where they stand in relation to the headline. */
export class Body {
  private readonly tag = new Tag();
  private openingStart: number | undefined;
  private foundHeadline: Mark | null | undefined;

  constructor(
    private readonly outline: Outline,
    private readonly decoder: PageDecoder,
    /** The titles that the page declares, by which its headline is recognised. */
    private readonly titles: string[],
  ) {}

  get marks(): readonly Mark[] {
    return this.outline.marks;
  }

  /** The length of the visible text in bytes. */
  get length(): number {
    return this.outline.text.length;
  }

  /** The element that shows the page's title. */
  get headline(): Mark | null {
    if (this.foundHeadline === undefined) this.foundHeadline = this.findHeadline();
    return this.foundHeadline;
  }

  /** Whether the headline is a phrase that the page's title repeats, as an article's is. */
  get isTitled(): boolean {
    const text = this.headline ? fold(this.text(this.headline)) : '';
    return text.length > 15 && this.titles.some((title) => overlap(fold(title.slice(0, 1000)), text) > 0);
  }

  /** Where the story starts on a page without a headline: at its first long paragraph. */
  get opening(): Span {
    this.openingStart ??=
      this.marks.find(({ roles, start, end }) => roles & Role.paragraph && end - start > 200)?.start ?? 0;
    const start = Math.max(0, this.openingStart - 200);
    return { start, end: start };
  }

  /** The `<article>` around the headline. */
  get story(): Mark | null {
    let mark = this.headline;
    while (mark && mark.name !== 'article') mark = mark.parent;
    return mark;
  }

  withRole(roles: number): Mark[] {
    return this.marks.filter((mark) => mark.roles & roles);
  }

  /** Text with the edges of its elements still in it: `\n` for blocks, U+001F for the others. */
  edgedText({ start, end }: Span): string {
    return decodeText(this.decoder.decode(this.outline.text.view(start, end)));
  }

  text(span: Span): string {
    return this.edgedText(span)
      .replaceAll('\x1f', '')
      .replace(/\s\s+|[^\S ]/g, ' ')
      .trim();
  }

  /** The lines that begin between two positions. */
  lines(from: number, to: number): Span[] {
    const bytes = this.outline.text.view();
    const lines: Span[] = [];
    let start = from <= 0 ? 0 : bytes.indexOf(LINE_BREAK, from - 1) + 1 || bytes.length;
    while (start < Math.min(to, bytes.length)) {
      const lineBreak = bytes.indexOf(LINE_BREAK, start);
      const end = lineBreak < 0 ? bytes.length : lineBreak;
      if (end > start) lines.push({ start, end });
      start = end + 1;
    }
    return lines;
  }

  /** The start of the line that a position is in, but no more than `reach` bytes back. */
  lineStart(position: number, reach: number): number {
    const from = Math.max(0, position - reach);
    return from + this.outline.text.view(from, position).lastIndexOf(LINE_BREAK) + 1;
  }

  /** Whether a span has the five digits that any full date has, which is far cheaper to tell than to decode it. */
  mayHoldDate({ start, end }: Span): boolean {
    const { bytes } = this.outline.text;
    let digits = 0;
    for (let i = start; i < end; i++) {
      if ((bytes[i] as number) >= 0x30 && (bytes[i] as number) <= 0x39) digits++;
    }
    return digits >= 5;
  }

  /** Gives access to a mark's attributes, until the next call. */
  attributesOf({ tag: span }: Mark): (name: string) => string | undefined {
    if (!span) return () => undefined;
    const tag = this.tag.reread(this.outline.tags.view(span.start, span.end));
    return (name) => {
      const bytes = tag.value(name);
      return bytes && decodeHTMLAttribute(this.decoder.decode(bytes));
    };
  }

  /** The innermost mark around a span. */
  markAround({ start, end }: Span): Mark | null {
    let low = 0;
    let high = this.marks.length;
    while (low < high) {
      const middle = (low + high) >> 1;
      if ((this.marks[middle] as Mark).start <= start) low = middle + 1;
      else high = middle;
    }
    let mark = this.marks[low - 1] ?? null;
    while (mark && mark.end < end - 1) mark = mark.parent;
    return mark;
  }

  /**
   * The roles of a mark and of those around it. Wrappers of the whole story are left out, since their classes
   * (`with-sidebar`, `comments-open`) do not describe what is in them.
   */
  surroundings(mark: Mark | null): number {
    let roles = 0;
    for (let around = mark; around && !this.wrapsStory(around); around = around.parent) roles |= around.roles;
    return roles;
  }

  private wrapsStory({ start, end }: Mark): boolean {
    const { headline } = this;
    if (headline && start <= headline.start && end >= headline.end && end - start > headline.end - headline.start) {
      return true;
    }
    return this.length > 2000 && end - start > this.length * 0.7;
  }

  private findHeadline(): Mark | null {
    const titles = this.titles.slice(-3).map((title) => fold(plainText(title) ?? ''));
    const isShort = ({ start, end }: Mark): boolean => end - start > 1 && end - start < MAX_HEADLINE_BYTES;
    const rate = (mark: Mark): number => {
      const text = fold(this.text(mark));
      if (text === '') return 0;
      const share = Math.max(0, ...titles.map((title) => overlap(title, text)));
      const nearby = mark.roles | (mark.parent?.roles ?? 0);
      const penalty = nearby & Role.logo ? 2.5 : nearby & (Role.furniture | Role.foreign) ? 0.5 : 0;
      if (mark.name === 'h1') return 2 + share * 3 + Math.min(text.length, 40) / 100 - penalty;
      return share > 0.4 ? (mark.roles & Role.heading ? 1 : 0.5) + share * 3 - penalty : 0;
    };
    const best = (marks: Mark[]): { mark: Mark | null; rating: number } =>
      marks.slice(0, MAX_HEADLINE_CANDIDATES).reduce<{ mark: Mark | null; rating: number }>(
        (leader, mark) => {
          const rating = rate(mark);
          return rating > leader.rating + 0.3 ? { mark, rating } : leader;
        },
        { mark: null, rating: 0 },
      );

    const candidates = this.withRole(Role.heading | Role.title).filter(isShort);
    const first = best(candidates.filter((mark) => mark.name === 'h1'));
    if (first.rating > 3.5) return first.mark;
    const other = best(candidates.filter((mark) => mark.name !== 'h1'));
    return other.rating > first.rating ? other.mark : first.mark;
  }
}

/** How much of the longer text the shorter one makes up, when one contains the other. */
function overlap(a: string, b: string): number {
  const [short, long] = a.length < b.length ? [a, b] : [b, a];
  return short !== '' && long.includes(short) ? short.length / long.length : 0;
}
