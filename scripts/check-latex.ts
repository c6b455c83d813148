// Compiles a report's tables in two-column articles, and the article of the walk-through. Fails if anything sticks out of its page.
// Needs pdflatex and pdftoppm.
// Usage: node dist/scripts/check-latex.js [RESULTS] [FOLDER FOR THE ARTICLES AND PICTURES]

import assert from 'node:assert/strict';
import { execFileSync, spawnSync } from 'node:child_process';
import { readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { reportOf } from '../harness/paper/report.js';
import { readResults } from '../harness/record/files.js';
import { writeReport } from '../harness/report/write-report.js';
import { outputInShell } from './docs/examples.js';

const [source = 'results/paper', folder = 'out/latex'] = process.argv.slice(2);
const CLASSES = { article: 'twocolumn', IEEEtran: 'conference' };

function compile(name: string): void {
  const { status } = spawnSync('pdflatex', ['-interaction=batchmode', '-no-shell-escape', name], { cwd: folder });
  const log = readFileSync(join(folder, `${name}.log`), 'latin1');
  assert.deepEqual(log.match(/^(!|Overfull|LaTeX Warning: Float too large).*/gm), null, `see ${name}.log in ${folder}`);
  assert.equal(status, 0);
}

const record = await readResults(source);
await writeReport(folder, record, reportOf(record));
compile('report');
const tables = readdirSync(join(folder, 'tables')).filter((name) => name.endsWith('.tex'));
const mainFirst = new Set([...tables.filter((name) => name === 'paper-table.tex'), ...tables]);
for (const [name, option] of Object.entries(CLASSES)) {
  if (spawnSync('kpsewhich', [`${name}.cls`]).status !== 0) continue;
  const body = Array.from(mainFirst, (table) => `\\input{tables/${table}}\\clearpage\n`).join('');
  writeFileSync(
    join(folder, `in-${name}.tex`),
    `\\documentclass[${option}]{${name}}\n\\usepackage{booktabs,tabularx,longtable}\n\\begin{document}\n${body}\\end{document}\n`,
  );
  compile(`in-${name}`);
  execFileSync('pdftoppm', ['-png', '-r', '130', '-singlefile', `in-${name}.pdf`, `in-${name}`], { cwd: folder });
}

const walkThrough = readFileSync('docs/walk-through.md', 'utf8');
const blockOf = (language: string): string => walkThrough.split(`\`\`\`${language}\n`)[1]!.split('```')[0]!;
writeFileSync(join(folder, 'prefixes.mjs'), blockOf('js'));
writeFileSync(join(folder, 'article.tex'), blockOf('latex'));
await outputInShell(blockOf('console').split('\n')[0]!.slice(2), folder);
compile('article');
execFileSync('pdftoppm', ['-png', '-r', '130', '-f', '2', '-singlefile', 'article.pdf', 'article'], { cwd: folder });
console.log(
  `All ${tables.length} tables fit a two-column page, and the walk-through compiles. Pictures are in ${folder}.`,
);
