import { BASE, hasKey } from '../api.js';
import { codeBlock, el, fill, note, prose } from '../dom.js';
import { snippetsFor } from '../snippets.js';
import { changedOptions, type State } from '../state.js';
import type { Subject } from '../subject.js';

const WITH_KEY = 'Keep the key off public pages: `/api/link-preview` stands for a route on your own site that adds it.';
const WITHOUT_KEY = 'For React and HTML on another origin, start the server with `--cors` and that origin.';

function snippet(language: string, code: string): HTMLElement {
  const block = codeBlock(code);
  const outcome = el('span', { className: 'note', role: 'status' });
  async function onclick(): Promise<void> {
    try {
      await navigator.clipboard.writeText(code);
      outcome.textContent = 'Copied';
    } catch {
      // There is no clipboard on a plain http origin other than localhost.
      getSelection()?.selectAllChildren(block);
      outcome.textContent = 'Selected: copy it with the keyboard';
    }
  }
  const onblur = (): void => outcome.replaceChildren();
  const button = el('button', { type: 'button', ariaLabel: `Copy ${language}`, onclick, onblur }, 'Copy');
  return el('div', 'snippet', el('div', 'heading', el('h3', '', language), outcome, button), block);
}

export function showSnippets({ kind, preview }: Subject, state: State): void {
  const snippets = snippetsFor({
    base: BASE,
    url: (kind !== 'sample' && preview.url) || 'https://example.com/',
    options: changedOptions(state, ['render', 'lang']),
    theme: state.theme,
    needsKey: hasKey(),
  });
  const blocks = Object.entries(snippets).map(([language, code]) => snippet(language, code));
  fill('snippets', ...blocks, note(...prose(hasKey() ? WITH_KEY : WITHOUT_KEY)));
}
