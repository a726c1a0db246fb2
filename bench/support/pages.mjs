const PARAGRAPH =
  '<p class="text">The tide tables are printed <a href="/tides">each spring</a>, and <b>sold</b> at the harbour.</p>\n';

/** An article with the usual tags, padded with text to about `size` bytes. */
export function article(title, size = 2000, head = '') {
  return `<!doctype html><html lang="en"><head><meta charset="utf-8"><title>${title}</title>
<meta property="og:title" content="${title}"><meta property="og:description" content="What the tide tables say about the coming year.">
<meta property="og:site_name" content="Harbour News"><meta property="og:type" content="article">${head}
<style>body{font:18px/1.5 sans-serif;margin:0}h1{background:#135;color:#fff;margin:0;padding:48px}p{margin:16px 48px}</style>
</head><body><h1>${title}</h1>${PARAGRAPH.repeat(Math.ceil(size / PARAGRAPH.length))}</body></html>`;
}
