// Compiles to dist/ when a source is newer than the last build. Silent on standard output, which --json owns.
import { spawnSync } from 'node:child_process';
import { chmodSync, existsSync, readdirSync, rmSync, statSync, writeFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import { fileURLToPath } from 'node:url';

process.chdir(fileURLToPath(new URL('..', import.meta.url)));
const stamp = 'dist/.built';
const sources = ['engines', 'rules', 'datasets', 'analysis', 'library', 'harness', 'scripts']
  .flatMap((folder) => readdirSync(folder, { recursive: true }).map((name) => `${folder}/${name}`))
  .filter((path) => /\.(ts|json)$/.test(path) && !path.endsWith('.test.ts'))
  .concat('index.ts', 'tsconfig.json');
const builtAt = existsSync(stamp) ? statSync(stamp).mtimeMs : 0;

if (sources.some((path) => statSync(path).mtimeMs > builtAt)) {
  rmSync('dist', { recursive: true, force: true });
  const compiler = createRequire(import.meta.url).resolve('typescript/bin/tsc');
  const { status } = spawnSync(process.execPath, [compiler], { stdio: ['ignore', 2, 2] });
  if (status !== 0) process.exit(status ?? 1);
  chmodSync('dist/harness/cli/main.js', 0o755);
  writeFileSync(stamp, '');
}
