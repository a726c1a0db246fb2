import { defineElement, type LinkPreviewElement } from './define-element.js';

export type { LinkPreviewElement };

declare global {
  interface HTMLElementTagNameMap {
    'link-preview': LinkPreviewElement;
  }
}

defineElement('/');
