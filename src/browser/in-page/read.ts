/** The document's address, and its markup cut at `maxBytes` of UTF-8. */
export function readDocument(maxBytes: number): { url: string; html: string } {
  const markup = `${document.doctype ? '<!doctype html>' : ''}${document.documentElement?.outerHTML ?? ''}`;
  const mayBeLonger = markup.length * 3 > maxBytes;
  const fits = mayBeLonger ? new TextEncoder().encodeInto(markup, new Uint8Array(maxBytes)).read : markup.length;
  return { url: location.href, html: markup.slice(0, fits) };
}
