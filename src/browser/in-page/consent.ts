import type { ConsentWords } from '../consent-words.js';

/**
 * Hides consent notices, and returns how many. Nothing is clicked. `tools` matches what is a notice for certain, and
 * `suspects` what is one on some sites. Any other is known by its words, its buttons and its place above the page.
 */
export function hideConsentNotices(tools: string, suspects: string, words: ConsentWords): number {
  const LONGEST_NOTICE = 2500;
  const LONGEST_BAR = 800;
  const LONGEST_LABEL = 45;
  const MOST_MENTIONS = 300;
  const BUTTONS = 'button, [role=button], input[type=button], input[type=submit]';
  const DIALOGS = 'dialog, [role=dialog], [role=alertdialog], [aria-modal=true]';
  const NAMED = /cookie|consent|gdpr|\bcmp\b/i;
  const topic = new RegExp(words.topic, 'i');
  const hidden = new Set<Element>();

  const has = (kind: keyof ConsentWords, text: string): boolean => new RegExp(words[kind], 'i').test(text);
  // biome-ignore lint/performance/useDomNodeTextContent: only the text that is shown counts
  const textOf = (element: Element): string => (element as HTMLElement).innerText ?? '';
  const nameOf = (element: Element): string =>
    ['id', 'class', 'title', 'aria-label'].map((name) => element.getAttribute(name)).join(' ');
  const isShown = (element: Element): boolean =>
    element.checkVisibility() || getComputedStyle(element).display === 'contents';

  function floats(element: Element): boolean {
    const { position, zIndex } = getComputedStyle(element);
    const isAbove = Number(zIndex) > 0 || element.matches(DIALOGS) || element.parentElement === document.body;
    return position === 'fixed' || position === 'sticky' || (position === 'absolute' && isAbove);
  }

  /** The element and its ancestors below the body, out through any shadow roots. */
  function lineage(start: Element | null): Element[] {
    const line: Element[] = [];
    for (let at = start; at && at !== document.body && at !== document.documentElement; ) {
      line.push(at);
      // A form's fields hide its properties of the same name, and one that led back down would never end.
      const parent = Reflect.get(Node.prototype, 'parentNode', at);
      at = parent instanceof ShadowRoot ? parent.host : (parent as Element | null);
    }
    return line;
  }

  function holdsContent(element: Element): boolean {
    if (element.closest(DIALOGS) || element.querySelector(`:scope > :is(${DIALOGS}):only-child`)) return false;
    const landmarks = 'main, article, nav, [role=main], [role=navigation]';
    return element.matches(landmarks) || !!element.querySelector(landmarks) || textOf(element).length > LONGEST_NOTICE;
  }

  function offers(element: Element, kind: 'decide' | 'dismiss', controls: string): boolean {
    return [...element.querySelectorAll(controls)].some((control) => {
      const label = (textOf(control) || control.getAttribute('value') || control.ariaLabel || '').trim();
      return label.length <= LONGEST_LABEL && has(kind, label) && control.checkVisibility();
    });
  }

  function isFloatingNotice(element: Element): boolean {
    const saysUse = has('use', textOf(element));
    const isHeader = element.matches('header, [role=banner]') || getComputedStyle(element).position === 'sticky';
    if (offers(element, 'decide', `${BUTTONS}, [onclick], a[href^="#"], a:not([href]), [class*=btn]`)) return true;
    if (!saysUse) return !isHeader && NAMED.test(nameOf(element)) && offers(element, 'dismiss', BUTTONS);
    if (offers(element, 'dismiss', `${BUTTONS}, a, span, div`)) return true;
    if (isHeader) return false;
    return NAMED.test(nameOf(element)) || !!element.querySelector(BUTTONS) || offers(element, 'decide', 'a, span, div');
  }

  /** A bar in the page's flow must leave less doubt, since all the page's own content is there too. */
  function isBar(element: Element): boolean {
    const text = textOf(element);
    if (text.length > LONGEST_BAR || element.closest('main, article') || element.querySelector('h1')) return false;
    const decides = offers(element, 'decide', BUTTONS);
    return (
      has('use', text) && (decides || (NAMED.test(nameOf(element)) && offers(element, 'dismiss', `${BUTTONS}, a`)))
    );
  }

  /** Hides the element with the wrappers that hold nothing else, one of which is often the backdrop. */
  function hide(element: Element): void {
    const text = textOf(element).trim();
    let outermost = element;
    for (const wrapper of lineage(element).slice(1)) {
      const media = 'img, video, canvas, iframe';
      const holdsMore =
        wrapper.querySelectorAll(media).length >
        element.querySelectorAll(media).length + Number(element.matches(media));
      if (holdsMore || textOf(wrapper).trim().length > text.length) break;
      if (floats(wrapper) || NAMED.test(nameOf(wrapper))) outermost = wrapper;
    }
    (outermost as HTMLElement).style?.setProperty('display', 'none', 'important');
    outermost.setAttribute('data-linkglance-hidden', '');
    hidden.add(outermost);
  }

  function findMentions(root: Node, found: Set<Element>): Set<Element> {
    const walker = document.createTreeWalker(root, NodeFilter.SHOW_ELEMENT | NodeFilter.SHOW_TEXT);
    for (let node = walker.nextNode(); node; node = walker.nextNode()) {
      if (node instanceof Element) {
        if (node.shadowRoot) findMentions(node.shadowRoot, found);
      } else if (node.parentElement && !/^(script|style)$/.test(node.parentElement.localName)) {
        if (topic.test(node.nodeValue ?? '')) found.add(node.parentElement);
      }
    }
    return found;
  }

  for (const element of document.querySelectorAll(tools)) if (isShown(element)) hide(element);

  // The forgiving `:is` skips a selector that this browser does not know.
  for (const element of document.querySelectorAll(`:is(${suspects})`)) {
    if (!isShown(element) || element === document.body || holdsContent(element)) continue;
    const parts = [element, ...element.children, ...(element.shadowRoot?.children ?? [])];
    const text = textOf(element).trim();
    if (parts.some(floats) && (text === '' || topic.test(text) || offers(element, 'decide', BUTTONS))) hide(element);
  }

  for (const frame of document.querySelectorAll('iframe')) {
    const line = lineage(frame);
    const box = line.find(floats);
    const names = `${frame.getAttribute('src')?.split('?')[0]} ${nameOf(frame)} ${box && nameOf(box)}`;
    if (box && isShown(frame) && NAMED.test(names) && !holdsContent(box)) hide(box);
  }

  // Notices come first or last in a document, so a long article about cookies cannot crowd one out.
  const mentions = [...findMentions(document.body ?? document, new Set())];
  mentions.splice(MOST_MENTIONS / 2, Math.max(0, mentions.length - MOST_MENTIONS));
  for (const mention of mentions) {
    if (!isShown(mention)) continue;
    const line = lineage(mention);
    const contentAt = line.findIndex(holdsContent);
    const boxes = contentAt < 0 ? line : line.slice(0, contentAt);
    const notice = boxes.find((box) => floats(box) && isFloatingNotice(box)) ?? boxes.find(isBar);
    if (notice) hide(notice);
  }
  return hidden.size;
}
