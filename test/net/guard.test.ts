import { describe, expect, test } from 'vitest';
import { Guard } from '../../src/net/guard.js';

// Verdicts only: nothing here opens a socket or asks a name server.

const NAMES = {
  'public.test': ['93.184.216.34'],
  'inner.test': ['10.0.0.5'],
  'mixed.test': ['192.168.1.1', '93.184.216.34'],
  'sub.public.test': ['93.184.216.35'],
};

async function verdict(url: string, rules = {}) {
  const guard = new Guard({ allow: [], deny: [], ...rules }, async (host) => NAMES[host]);
  const { hostname, port, protocol } = new URL(url);
  try {
    guard.checkUrl(new URL(url));
    return await guard.resolve(hostname, Number(port) || (protocol === 'https:' ? 443 : 80));
  } catch (error) {
    return error.code;
  }
}

describe('by default', () => {
  test.each([
    ...['127.0.0.1', '127.1', '2130706433', '0x7f000001', '0177.0.0.1', '127.0.0.1.', '①②⑦.0.0.1', '0.0.0.0', '0'],
    ...['10.1.2.3', '172.16.0.1', '172.31.255.255', '192.168.0.1', '100.64.0.1', '100.100.100.200', '192.0.0.192'],
    ...['169.254.169.254', '168.63.129.16', '198.18.0.1', '224.0.0.1', '240.0.0.1', '255.255.255.255', '192.0.2.1'],
    ...[
      '[::1]',
      '[::]',
      '[::ffff:127.0.0.1]',
      '[::ffff:a9fe:a9fe]',
      '[::7f00:1]',
      '[64:ff9b::7f00:1]',
      '[2002:7f00:1::]',
    ],
    ...[
      '[fe80::1]',
      '[fc00::1]',
      '[fd00:ec2::254]',
      '[fec0::1]',
      '[ff02::1]',
      '[2001::1]',
      '[2001:db8::1]',
      '[64:ff9b:1::1]',
    ],
    ...['localhost', 'LOCALHOST.', 'app.localhost', 'inner.test'],
  ])('%s is refused', async (host) => {
    expect(await verdict(`http://${host}/`)).toBe('ADDRESS_BLOCKED');
  });

  test.each(['8.8.8.8', '172.32.0.1', '[2606:4700::1111]', '[::ffff:8.8.8.8]', '[64:ff9b::808:808]', 'public.test'])(
    '%s is public',
    async (host) => {
      expect(await verdict(`https://${host}/`)).toHaveLength(1);
    },
  );

  test('a name is reached only at its public addresses', async () => {
    expect(await verdict('http://mixed.test/')).toEqual(['93.184.216.34']);
  });

  test.each(['file:///etc/passwd', 'ftp://public.test/', 'gopher://public.test/'])('%s is refused', async (url) => {
    expect(await verdict(url)).toBe('ADDRESS_BLOCKED');
  });

  test('a refusal names the flag, and not the address behind a name', async () => {
    const guard = new Guard({ allow: [], deny: [] }, async (host) => NAMES[host]);
    const { message } = await guard.resolve('inner.test', 8080).catch((error) => error);
    expect(message).toContain('--allow inner.test:8080');
    expect(message).not.toContain('10.0.0.5');
  });
});

test.each([
  [{ allow: ['127.0.0.1:8080'] }, 'http://127.0.0.1:8080/', true],
  [{ allow: ['127.0.0.1:8080'] }, 'http://127.0.0.1:8081/', false],
  [{ allow: ['127.0.0.1:8080'] }, 'http://127.0.0.2:8080/', false],
  [{ allow: ['127.0.0.1'] }, 'http://127.0.0.1:9/', true],
  [{ allow: ['10.0.0.0/24'] }, 'http://inner.test/', true],
  [{ allow: ['10.0.0.0/24'] }, 'http://10.0.1.5/', false],
  [{ allow: ['inner.test'] }, 'http://inner.test/', true],
  [{ allow: ['inner.test'] }, 'http://10.0.0.5/', false],
  [{ allow: ['[::1]:80'] }, 'http://[::1]/', true],
  [{ allow: ['fc00::/7'] }, 'http://[fd00::1]/', true],
  [{ deny: ['public.test'] }, 'http://sub.public.test/', false],
  [{ deny: ['public.test'] }, 'http://PUBLIC.test./', false],
  [{ deny: ['93.184.216.0/24'] }, 'http://public.test/', false],
  [{ allow: ['inner.test'], deny: ['10.0.0.0/8'] }, 'http://inner.test/', false],
])('with %j, %s is reachable: %s', async (rules, url, reachable) => {
  expect(await verdict(url, rules)).toEqual(reachable ? [expect.any(String)] : 'ADDRESS_BLOCKED');
});

test.each(['10.0.0.0/33', 'host:99999', 'a/b', '*'])('the rule %s is refused by name', (rule) => {
  expect(() => new Guard({ allow: [rule], deny: [] })).toThrow(/--allow must be/);
});
