export type Content = Node | string | false | null | undefined;

const present = (children: Content[]): (Node | string)[] => children.filter((child) => !!child) as (Node | string)[];

/** An element with these properties. A string child is always text. */
export function el<Tag extends keyof HTMLElementTagNameMap>(
  tag: Tag,
  properties: Partial<HTMLElementTagNameMap[Tag]> | string = {},
  ...children: Content[]
): HTMLElementTagNameMap[Tag] {
  const element = document.createElement(tag);
  if (properties) Object.assign(element, typeof properties === 'string' ? { className: properties } : properties);
  element.append(...present(children));
  return element;
}

export function byId<Found extends HTMLElement = HTMLElement>(id: string): Found {
  return document.getElementById(id) as Found;
}

export function fill(id: string, ...children: Content[]): void {
  byId(id).replaceChildren(...present(children));
}

/** Shows or hides the panel around `id`. Returns `isShown`. */
export function showPanel(id: string, isShown: boolean): boolean {
  byId(id).closest('section')?.toggleAttribute('hidden', !isShown);
  return isShown;
}

export const note = (...children: Content[]): HTMLElement => el('p', 'note', ...children);

/** Our own prose, with the parts in `backticks` set as code. */
export function prose(text: string): Content[] {
  return text.split('`').map((part, index) => (index % 2 ? el('code', '', part) : part));
}

/** A table whose first column names its rows. */
export function table(headings: string[], rows: Content[][]): HTMLElement {
  const row = ([name, ...cells]: Content[]): HTMLElement =>
    el('tr', '', el('th', { scope: 'row' }, name), ...cells.map((cell) => el('td', '', cell)));
  const head = el('tr', '', ...headings.map((heading) => el('th', { scope: 'col' }, heading)));
  return el('table', '', headings.length > 0 && el('thead', '', head), el('tbody', '', ...rows.map(row)));
}

/** A block that may scroll, and so has to take the keyboard focus. */
export const codeBlock = (text: string): HTMLElement => el('pre', { tabIndex: 0 }, el('code', '', text));

export const localTime = (iso: string): string =>
  new Date(iso).toLocaleString(undefined, { dateStyle: 'medium', timeStyle: 'medium' });
