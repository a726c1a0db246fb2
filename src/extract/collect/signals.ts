import type { Tag } from '../html/tag.js';

const MAX_RESOURCES = 12;

/** Signs that a page is a wall or an empty shell. */
export class Signals {
  /** It has a script that a browser would run. */
  hasScript = false;
  hasPasswordField = false;
  /** The addresses of the first few scripts, frames and forms, in lower case. */
  readonly resources: string[] = [];

  /** Takes note of a script, an input, a frame or a form. */
  add(tag: Tag): void {
    const { name } = tag.kind;
    if (name === 'input') this.hasPasswordField ||= tag.keyword('type') === 'password';
    else if (name === 'script') this.hasScript ||= /^$|^module$|script/.test(tag.keyword('type'));

    const attribute = name === 'form' ? 'action' : 'src';
    if (this.resources.length < MAX_RESOURCES && tag.has(attribute)) this.resources.push(tag.keyword(attribute));
  }
}
