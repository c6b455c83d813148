// Compiles to dist/ when a source is newer than the last build. Silent on standard output, which --json owns.
import { spawnSync } from 'node:child_process';
import { chmodSync, existsSync, readdirSync, rmSync, statSync, writeFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import { dirname, isAbsolute, resolve } from 'node:path';
import { fileURLToPath } from 'node:url';

process.chdir(fileURLToPath(new URL('..', import.meta.url)));
const stamp = 'dist/.built';
const command = resolve('dist/harness/cli/main.js');
const sources = ['engines', 'rules', 'datasets', 'analysis', 'library', 'harness', 'scripts']
  .flatMap((folder) => readdirSync(folder, { recursive: true }).map((name) => `${folder}/${name}`))
  .filter((path) => /\.(ts|json)$/.test(path) && !path.endsWith('.test.ts'))
  .concat('index.ts', 'tsconfig.json');
const builtAt = existsSync(stamp) ? statSync(stamp).mtimeMs : 0;
const isPackage = (id) => !id.startsWith('.') && !isAbsolute(id);

if (sources.some((path) => statSync(path).mtimeMs > builtAt)) {
  rmSync('dist', { recursive: true, force: true });
  const compiler = createRequire(import.meta.url).resolve('typescript/bin/tsc');
  const { status } = spawnSync(process.execPath, [compiler], { stdio: ['ignore', 2, 2] });
  if (status !== 0) process.exit(status ?? 1);
  // To load its hundreds of modules one by one is a third of a short command's time. Engines are measured unbundled.
  // The chunks lie as deep in dist/ as record/version.js, which finds the package's root from its own place.
  const { build } = await import('rolldown');
  await build({ input: command, platform: 'node', external: isPackage, output: { dir: dirname(command) } });
  chmodSync(command, 0o755);
  writeFileSync(stamp, '');
}
