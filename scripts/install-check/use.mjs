import assert from 'node:assert/strict';
import { execFile } from 'node:child_process';
import { once } from 'node:events';
import { createServer as createSite } from 'node:http';
import { promisify } from 'node:util';
import { preview, screenshot } from 'linkglance';
import { renderCard } from 'linkglance/card';
import { extract } from 'linkglance/extract';
import remarkLinkglance from 'linkglance/remark';
import { createServer } from 'linkglance/server';

// Runs in a project that has only Linkglance installed.

const PAGE = '<title>Installed</title><meta property="og:image" content="/cover.svg"><h1>Installed</h1>';
const COVER =
  '<svg xmlns="http://www.w3.org/2000/svg" width="800" height="400"><rect width="800" height="400" fill="teal"/></svg>';

const site = createSite(({ url }, response) => response.end(url === '/cover.svg' ? COVER : PAGE));
await once(site.listen(0, '127.0.0.1'), 'listening');
const allow = `127.0.0.1:${site.address().port}`;
const url = `http://${allow}/`;

assert.equal(extract(PAGE).title, 'Installed');
assert.match(renderCard(await preview(url, { allow })), /Installed/);
assert.equal((await screenshot(url, { allow })).width, 1280);
assert.equal(typeof remarkLinkglance(), 'function');

const { stdout } = await promisify(execFile)('node_modules/.bin/linkglance', [url, '--allow', allow]);
assert.equal(JSON.parse(stdout).imageInfo.width, 800);

const server = await createServer({ port: 0, allow, logLevel: 'silent' });
const origin = await server.listen();
const { thumbnail, screenshot: shot } = await (await fetch(`${origin}/v1/preview?url=${url}`)).json();
for (const address of [thumbnail, shot, '/', '/playground/main.js', '/element.js', '/docs/swagger-ui.js']) {
  const response = await fetch(new URL(address, origin));
  assert.equal(response.status, 200, `${address}: ${await response.text()}`);
}
await server.close();
site.close();
