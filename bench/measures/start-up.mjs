import { execFileSync } from 'node:child_process';
import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { BIN } from '../support/linkglance.mjs';
import { figure, median, scratchFolder, timed } from '../support/measure.mjs';
import { article } from '../support/pages.mjs';

export default async function measure({ report }) {
  const file = join(scratchFolder(), 'page.html');
  writeFileSync(file, article('Tide tables &amp; charts'));
  const [bare, ours] = [[], []];
  while (ours.length < 31) {
    bare.push(await timed(() => execFileSync(process.execPath, ['-e', '0'])));
    ours.push(
      await timed(() => execFileSync(process.execPath, [BIN, 'extract', file, '--url', 'https://harbour.example/'])),
    );
  }
  const extra = median(ours) - median(bare);
  report({
    work: '`linkglance extract` on a small file, beyond Node',
    ours: `${figure(extra)} ms`,
    baseline: `\`node -e 0\` ${figure(median(bare))} ms`,
    value: extra,
    limit: 150,
  });
}
