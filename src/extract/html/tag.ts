import { ByteStore, isSpace, lowerAscii, NO_BYTES, type Span, spells } from './bytes.js';
import { type ElementKind, elementKind } from './elements.js';

/** Attributes that end further into a tag than this are ignored, so an endless tag takes no memory. */
const MAX_TAG_BYTES = 64 * 1024;
const MAX_ATTRIBUTES = 128;
const MAX_KEYWORD_LENGTH = 200;

const GREATER_THAN = 0x3e;
const SLASH = 0x2f;
const EQUALS = 0x3d;
const DOUBLE_QUOTE = 0x22;
const SINGLE_QUOTE = 0x27;

// The tag states of the HTML tokenizer.
const IN_TAG_NAME = 0;
const BEFORE_NAME = 1;
const AFTER_SLASH = 2;
const IN_NAME = 3;
const AFTER_NAME = 4;
const BEFORE_VALUE = 5;
const IN_QUOTED_VALUE = 6;
const IN_BARE_VALUE = 7;

/**
 * Reads one tag, across chunks if need be, noting only where its attributes lie. The object is reused for the
 * next tag, so whoever wants a value must copy it.
 */
export class Tag {
  kind: ElementKind = { name: '', isVoid: false, isBlock: false, isRawText: false };
  isSelfClosing = false;
  attributeCount = 0;
  /** The tag lies at `start` to `end` in `bytes`, from the first letter of its name. */
  bytes: Uint8Array = NO_BYTES;
  start = 0;
  end = 0;

  /** For each attribute: name start, name end, value start and value end, counted from `start`. */
  private readonly offsets: number[] = [];
  private readonly carried = new ByteStore(MAX_TAG_BYTES);
  private state = IN_TAG_NAME;
  private bytesSeen = 0;
  private quote = 0;
  private tagNameEnd = 0;
  private nameStart = 0;
  private nameEnd = 0;
  private valueStart = 0;

  begin(): void {
    this.state = IN_TAG_NAME;
    this.attributeCount = 0;
    this.bytesSeen = 0;
    this.carried.length = 0;
  }

  /** Reads on from `from`. Returns the position after the tag, or -1 when the bytes end first. */
  read(bytes: Uint8Array, from: number): number {
    const origin = from - this.bytesSeen;
    const length = bytes.length;
    let state = this.state;
    for (let i = from; i < length; i++) {
      if (state === IN_QUOTED_VALUE) {
        const quote = this.quote;
        while (i < length && bytes[i] !== quote) i++;
        if (i === length) break;
        this.addAttribute(this.valueStart, i - origin);
        state = BEFORE_NAME;
        continue;
      }
      const byte = bytes[i] as number;
      // Letters, the bulk of a tag, end no name.
      if (byte > GREATER_THAN && (state === IN_NAME || state === IN_TAG_NAME)) continue;
      const previous = state;
      state = this.step(state, byte, i - origin);
      if (byte === GREATER_THAN) {
        this.isSelfClosing = previous === AFTER_SLASH;
        this.finish(bytes, from, i + 1);
        return i + 1;
      }
    }
    this.state = state;
    this.bytesSeen += length - from;
    this.carried.append(bytes, from, length);
    return -1;
  }

  /** The index of the first attribute of that lower-case name, or -1. */
  find(name: string): number {
    for (let index = 0; index < this.attributeCount; index++) {
      const start = this.offsets[index * 4] as number;
      const length = (this.offsets[index * 4 + 1] as number) - start;
      if (length === name.length && spells(this.bytes, this.start + start, name)) return index;
    }
    return -1;
  }

  has(name: string): boolean {
    return this.find(name) >= 0;
  }

  nameAt(index: number): string {
    const start = this.start + (this.offsets[index * 4] as number);
    const end = this.start + (this.offsets[index * 4 + 1] as number);
    return lowerAscii(this.bytes, start, Math.min(end, start + MAX_KEYWORD_LENGTH));
  }

  valueStartAt(index: number): number {
    return this.start + (this.offsets[index * 4 + 2] as number);
  }

  valueEndAt(index: number): number {
    return this.start + (this.offsets[index * 4 + 3] as number);
  }

  /** The undecoded bytes of an attribute's value. */
  value(name: string): Uint8Array | undefined {
    const index = this.find(name);
    return index < 0 ? undefined : this.bytes.subarray(this.valueStartAt(index), this.valueEndAt(index));
  }

  /** A value such as `rel` or `type`, trimmed and in lower case; empty when absent. */
  keyword(name: string): string {
    const index = this.find(name);
    if (index < 0) return '';
    const start = this.valueStartAt(index);
    return lowerAscii(this.bytes, start, Math.min(this.valueEndAt(index), start + MAX_KEYWORD_LENGTH)).trim();
  }

  /** Copies an attribute's value into `store`. */
  keepValue(name: string, store: ByteStore): Span | undefined {
    const index = this.find(name);
    if (index < 0) return undefined;
    const start = this.valueStartAt(index);
    const end = this.valueEndAt(index);
    return store.length + end - start > store.limit ? undefined : store.append(this.bytes, start, end);
  }

  /** Copies the whole tag into `store`, for `reread`. */
  keep(store: ByteStore): Span {
    return store.append(this.bytes, this.start, this.end);
  }

  /** Turns into a tag that was kept. */
  reread(bytes: Uint8Array): this {
    this.begin();
    if (this.read(bytes, 0) < 0) this.finish(bytes, 0, 0);
    return this;
  }

  private step(state: number, byte: number, at: number): number {
    const isGap = isSpace(byte) || byte === GREATER_THAN;
    switch (state) {
      case IN_TAG_NAME:
        if (!isGap && byte !== SLASH) return state;
        this.tagNameEnd = at;
        break;
      case IN_NAME:
      case AFTER_NAME:
        if (state === IN_NAME) {
          if (!isGap && byte !== SLASH && byte !== EQUALS) return state;
          this.nameEnd = at;
        }
        if (byte === EQUALS) return BEFORE_VALUE;
        if (isSpace(byte)) return AFTER_NAME;
        this.addAttribute(this.nameEnd, this.nameEnd);
        break;
      case BEFORE_VALUE:
        if (byte === GREATER_THAN) this.addAttribute(at, at);
        if (isGap) return state;
        if (byte !== DOUBLE_QUOTE && byte !== SINGLE_QUOTE) {
          this.valueStart = at;
          return IN_BARE_VALUE;
        }
        this.quote = byte;
        this.valueStart = at + 1;
        return IN_QUOTED_VALUE;
      case IN_BARE_VALUE:
        if (!isGap) return state;
        this.addAttribute(this.valueStart, at);
        break;
    }
    if (isGap) return BEFORE_NAME;
    if (byte === SLASH) return AFTER_SLASH;
    this.nameStart = at;
    return IN_NAME;
  }

  private addAttribute(valueStart: number, valueEnd: number): void {
    if (valueEnd >= MAX_TAG_BYTES || this.attributeCount === MAX_ATTRIBUTES) return;
    const slot = this.attributeCount++ * 4;
    this.offsets[slot] = this.nameStart;
    this.offsets[slot + 1] = this.nameEnd;
    this.offsets[slot + 2] = valueStart;
    this.offsets[slot + 3] = valueEnd;
  }

  private finish(bytes: Uint8Array, from: number, to: number): void {
    if (this.bytesSeen === 0) {
      this.bytes = bytes;
      this.start = from;
      this.end = Math.min(to, from + MAX_TAG_BYTES);
    } else {
      this.carried.append(bytes, from, to);
      this.bytes = this.carried.bytes;
      this.start = 0;
      this.end = this.carried.length;
    }
    this.kind = elementKind(this.bytes, this.start, Math.min(this.start + this.tagNameEnd, this.end));
  }
}
