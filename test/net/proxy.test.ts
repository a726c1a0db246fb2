import { execFileSync } from 'node:child_process';
import { once } from 'node:events';
import { readFileSync, writeFileSync } from 'node:fs';
import { createServer } from 'node:https';
import { connect } from 'node:net';
import { join } from 'node:path';
import { expect, onTestFinished, test } from 'vitest';
import { runCli } from '../support/cli.js';
import { failureOf, pageWith, testFolder, testPreviewer, testSite } from '../support/harness.js';

async function secureSite() {
  const folder = await testFolder();
  const [key, cert] = ['key.pem', 'cert.pem'].map((name) => join(folder, name));
  const request = 'req -x509 -newkey rsa:2048 -nodes -days 2 -subj /CN=localhost -addext subjectAltName=DNS:localhost';
  execFileSync('openssl', [...request.split(' '), '-keyout', key, '-out', cert], { stdio: 'ignore' });
  const server = createServer({ key: readFileSync(key), cert: readFileSync(cert) }, (_request, response) =>
    response.end(pageWith('Secure')),
  );
  await once(server.listen(0, '127.0.0.1'), 'listening');
  onTestFinished(() => void server.close().closeAllConnections());
  const { port } = server.address();
  const env = { NODE_EXTRA_CA_CERTS: cert };
  return { server, port, host: `localhost:${port}`, url: `https://localhost:${port}/`, env };
}

/** Makes a server a proxy whose every tunnel leads to `site`. Returns the targets that it was asked for. */
function tunnelTo(site, proxy) {
  const tunnels: string[] = [];
  proxy.server.on('connect', (request, socket) => {
    tunnels.push(request.url);
    const onward = connect(site.port, '127.0.0.1', () => socket.write('HTTP/1.1 200 OK\r\n\r\n'));
    socket
      .on('error', () => {})
      .pipe(onward.on('error', () => {}))
      .pipe(socket);
  });
  return tunnels;
}

/** Stalls a process after each `tls.connect`, as a busy machine may, so that the other side answers first. */
const STALL_AFTER_HELLO = `
  const tls = require('node:tls');
  const { connect } = tls;
  tls.connect = (...args) => {
    const socket = connect(...args);
    Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, 300);
    return socket;
  };`;

test('a certificate that is not trusted is named as the cause', async () => {
  const site = await secureSite();
  expect(await failureOf(testPreviewer(site).preview(site.url))).toMatchObject({
    code: 'UNREACHABLE',
    message: expect.stringContaining('certificate'),
  });
  expect((await runCli([site.url, '--allow', site.host], site)).lines()[0].title).toBe('Secure');
});

test('plain requests go to the upstream proxy, with its credentials', async () => {
  const [site, proxy] = [await testSite(), await testSite({ '*': pageWith('By proxy') })];
  const glance = testPreviewer(site, { proxy: `http://user:p%40ss@${proxy.host}`, verify: false });
  expect((await glance.preview(site.url('/a?b'))).title).toBe('By proxy');
  expect(proxy.requests[0]).toMatchObject({
    url: site.url('/a?b'),
    headers: { host: site.host, 'proxy-authorization': `Basic ${btoa('user:p@ss')}` },
  });
  expect(site.requests).toEqual([]);
});

test.each(['http', 'https'])(
  'https is tunnelled through an %s proxy, however soon the site answers',
  async (scheme) => {
    const site = await secureSite();
    const proxy = scheme === 'https' ? site : await testSite();
    const tunnels = tunnelTo(site, proxy);
    const stall = join(await testFolder(), 'stall.cjs');
    writeFileSync(stall, STALL_AFTER_HELLO);
    const args = [site.url, '--allow', site.host, '--proxy', `${scheme}://${proxy.host}`, '--no-verify'];
    const { stderr, lines } = await runCli(args, { env: { ...site.env, NODE_OPTIONS: `--require "${stall}"` } });
    expect(lines()[0].title, stderr).toBe('Secure');
    expect(tunnels).toEqual([site.host]);
  },
);

test('a certificate is checked inside a tunnel too', async () => {
  const [site, proxy] = [await secureSite(), await testSite()];
  tunnelTo(site, proxy);
  const failure = await failureOf(testPreviewer(site, { proxy: proxy.url() }).preview(site.url));
  expect(failure.message).toContain('certificate');
});

test('a port without TLS is named as the cause, directly and through a tunnel', async () => {
  const [site, proxy] = [await testSite(), await testSite()];
  tunnelTo(site, proxy);
  for (const options of [{}, { proxy: proxy.url() }]) {
    const failure = await failureOf(testPreviewer(site, options).preview(`https://${site.host}/`));
    expect(failure.message).toContain('does not speak TLS');
  }
});

test('a tunnel is asked for again when the proxy has dropped the pooled connection', async () => {
  const [site, proxy] = [await secureSite(), await testSite({ '*': pageWith('By proxy') })];
  const tunnels = tunnelTo(site, proxy);
  const glance = testPreviewer(site, { proxy: proxy.url(), verify: false });
  await glance.preview(`http://${site.host}/`);
  const pooled = proxy.requests[0].socket;
  proxy.server.prependListener('connect', (_request, socket) => socket === pooled && socket.resetAndDestroy());
  // The refused certificate shows that the second tunnel reached the site.
  expect((await failureOf(glance.preview(site.url))).message).toContain('certificate');
  expect(tunnels).toEqual([site.host, site.host]);
});

test('behind a proxy the guard still judges addresses and names', async () => {
  const [forbidden, proxy] = [await testSite(), await testSite({ '*': pageWith('By proxy') })];
  const glance = testPreviewer([], { proxy: proxy.url() });
  for (const url of [forbidden.url(), `http://localhost:${forbidden.port}/`])
    expect((await failureOf(glance.preview(url))).code).toBe('ADDRESS_BLOCKED');
  expect(proxy.requests).toEqual([]);
});
