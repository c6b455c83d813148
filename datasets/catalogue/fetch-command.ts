import { basename } from 'node:path';

/** The command that downloads data, as this user would type it. A checkout has no `pec-bench` on its path. */
export function fetchCommand(family = ''): string {
  const isInstalled = basename(process.argv[1] ?? '') === 'pec-bench' || import.meta.url.includes('/node_modules/');
  const installed = process.env.npm_command === 'exec' ? 'npx pec-bench' : 'pec-bench';
  return `${isInstalled ? installed : 'npm run -s cli --'} datasets fetch ${family}`.trim();
}
