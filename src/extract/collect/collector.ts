import type { DeclaredCharsets } from '../charset/declared.js';
import type { Span } from '../html/bytes.js';
import type { ElementKind } from '../html/elements.js';
import type { ScanHandler } from '../html/scanner.js';
import type { Tag } from '../html/tag.js';
import { Declarations, type LinkTag } from './declarations.js';
import { ItemCollector, type ItemScope, MICRODATA, RDFA } from './items.js';
import { type Mark, Outline } from './outline.js';

export interface CollectorEvents {
  onMeta(name: string): void;
  onLink(link: LinkTag): void;
  onHeadEnd(): void;
}

/** Signs of what kind of page this is. */
export interface Signals {
  /** Scripts that a browser would run. */
  scripts: number;
  externalScripts: number;
  inlineScriptBytes: number;
  hasPasswordField: boolean;
  /** The addresses of the first few scripts, frames and forms, in lower case. */
  resources: string[];
}

interface OpenElement {
  kind: ElementKind;
  mark: Mark | null;
  microdata: ItemScope | null;
  rdfa: ItemScope | null;
}

const MAX_DEPTH = 256;
const MAX_RESOURCES = 12;
/** Without `</head>` or `<body>`, one of these shows that the head is over. A stray `<div>` or `<img>` does not. */
const BODY_STARTERS = new Set(['body', 'h1', 'p', 'main', 'article']);
const ENDED_BY_SIBLING = new Set(['li', 'dd', 'dt', 'td', 'th', 'tr', 'a']);
/** Elements whose content is not the page's text. */
const OPAQUE = new Set(['template', 'svg', 'math', 'select']);
/** An unclosed drawing or menu ends at one of these. */
const OPAQUE_BREAKERS = new Set(['div', 'p', 'h1', 'meta', 'body', 'img', 'span', 'ul', 'li', 'table']);

/** Sorts the scanner's tags into declarations, items and the outline, and tracks which elements are open. */
export class Collector implements ScanHandler {
  readonly declarations: Declarations;
  readonly outline = new Outline();
  readonly microdata = new ItemCollector(MICRODATA);
  readonly rdfa = new ItemCollector(RDFA);
  readonly signals: Signals = {
    scripts: 0,
    externalScripts: 0,
    inlineScriptBytes: 0,
    hasPasswordField: false,
    resources: [],
  };
  isDone = false;

  private readonly stack: OpenElement[] = [];
  private openParagraphs = 0;
  private openLinks = 0;
  private opaqueName = '';
  private opaqueDepth = 0;
  private rawTextTarget: 'title' | 'script' | Span | undefined;

  constructor(
    charsets: DeclaredCharsets,
    private readonly events: CollectorEvents,
  ) {
    this.declarations = new Declarations(charsets);
  }

  open(tag: Tag): void {
    const { name } = tag.kind;
    this.rawTextTarget = undefined;
    if (this.opaqueDepth > 0 && this.staysOpaque(tag)) return;
    if (OPAQUE.has(name)) {
      this.opaqueName = name;
      this.opaqueDepth = tag.isSelfClosing ? 0 : 1;
      return;
    }
    if (this.declarations.isInHead && BODY_STARTERS.has(name)) this.endHead();
    if (this.isDone) return;
    this.readDeclaration(tag);
    if (!tag.kind.isRawText && name !== 'head') this.push(tag);
  }

  close(kind: ElementKind): void {
    const { name } = kind;
    if (this.opaqueDepth > 0) {
      if (name === this.opaqueName) this.opaqueDepth--;
    } else if (name === 'head') {
      if (this.declarations.isInHead) this.endHead();
    } else if (!kind.isRawText && name !== 'body' && name !== 'html') {
      this.popTo(name);
    }
  }

  text(bytes: Uint8Array, start: number, end: number): void {
    if (this.opaqueDepth === 0) this.outline.addText(bytes, start, end, this.openLinks > 0);
  }

  rawText(bytes: Uint8Array, start: number, end: number): void {
    const target = this.rawTextTarget;
    if (target === 'script') this.signals.inlineScriptBytes += end - start;
    else if (target === 'title') this.declarations.title.append(bytes, start, end);
    else if (target) target.end = this.declarations.scripts.append(bytes, start, end).end;
  }

  /** Closes whatever the page left open. */
  end(): void {
    while (this.stack.length > 0) this.pop();
  }

  private staysOpaque({ kind, isSelfClosing }: Tag): boolean {
    if (kind.name === this.opaqueName && !isSelfClosing) this.opaqueDepth++;
    else if (this.opaqueName !== 'template' && OPAQUE_BREAKERS.has(kind.name)) this.opaqueDepth = 0;
    return this.opaqueDepth > 0;
  }

  private endHead(): void {
    this.declarations.isInHead = false;
    this.events.onHeadEnd();
  }

  private readDeclaration(tag: Tag): void {
    const { declarations, events } = this;
    switch (tag.kind.name) {
      case 'meta':
        for (const name of declarations.addMeta(tag)) events.onMeta(name);
        break;
      case 'link': {
        const link = declarations.addLink(tag);
        if (link) events.onLink(link);
        break;
      }
      case 'script':
        this.readScript(tag);
        break;
      case 'title':
        if (declarations.title.view().every((byte) => byte <= 0x20)) {
          declarations.title.length = 0;
          this.rawTextTarget = 'title';
        }
        break;
      case 'base':
        declarations.addBase(tag);
        break;
      case 'html':
        declarations.addLang(tag);
        break;
      case 'input':
        this.signals.hasPasswordField ||= tag.keyword('type') === 'password';
        break;
      case 'iframe':
        this.noteResource(tag, 'src');
        break;
      case 'form':
        this.noteResource(tag, 'action');
        break;
    }
  }

  private readScript(tag: Tag): void {
    const type = tag.keyword('type');
    if (type.startsWith('application/ld')) {
      this.rawTextTarget = this.declarations.beginJsonLd();
    } else if (type === '' || type === 'module' || type.includes('script')) {
      this.rawTextTarget = 'script';
      this.signals.scripts++;
      if (tag.has('src')) this.signals.externalScripts++;
      this.noteResource(tag, 'src');
    }
  }

  private noteResource(tag: Tag, attribute: string): void {
    const { resources } = this.signals;
    if (resources.length < MAX_RESOURCES && tag.has(attribute)) resources.push(tag.keyword(attribute));
  }

  private push(tag: Tag): void {
    const { kind } = tag;
    const { name } = kind;
    const { outline, stack } = this;
    if (kind.isBlock && !kind.isVoid && this.openParagraphs > 0) this.popTo('p');
    if (stack.at(-1)?.kind === kind && ENDED_BY_SIBLING.has(name)) this.pop();
    outline.addEdge(kind.isBlock);
    if (stack.length === MAX_DEPTH) this.pop();

    const isMetadata = name === 'meta' || name === 'link';
    const hasAttributes = tag.attributeCount > 0;
    // Open Graph borrows RDFa's `property`, and has been read as a meta tag.
    const mayBeRdfa = hasAttributes && !(isMetadata && this.declarations.isInHead);
    stack.push({
      kind,
      // The classes of the root elements describe the whole layout, such as `has-sidebar` or `single-author`.
      mark: isMetadata || name === 'body' || name === 'html' ? null : outline.open(tag),
      microdata: hasAttributes ? this.microdata.open(tag, outline.text.length) : null,
      rdfa: mayBeRdfa ? this.rdfa.open(tag, outline.text.length) : null,
    });
    if (name === 'p') this.openParagraphs++;
    else if (name === 'a') this.openLinks++;
    if (kind.isVoid || tag.isSelfClosing) this.pop();
  }

  private popTo(name: string): void {
    const { stack } = this;
    let depth = stack.length - 1;
    while (depth >= 0 && stack[depth]?.kind.name !== name) depth--;
    if (depth < 0) return;
    while (stack.length > depth) this.pop();
  }

  private pop(): void {
    const { kind, mark, microdata, rdfa } = this.stack.pop() as OpenElement;
    const { outline } = this;
    if (mark) outline.close(mark);
    if (microdata) this.microdata.close(microdata, outline.text.length);
    if (rdfa) this.rdfa.close(rdfa, outline.text.length);
    if (kind.name === 'p') this.openParagraphs--;
    else if (kind.name === 'a') this.openLinks--;
    outline.addEdge(kind.isBlock);
  }
}
