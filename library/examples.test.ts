import { readFileSync } from 'node:fs';
import ts from 'typescript';
import { expect, test } from 'vitest';
import * as library from '../index.js';

/** The documentation of each export, from the file that declares it. */
const documented = Array.from(
  readFileSync('index.ts', 'utf8').matchAll(/export (?:type )?\{([^}]*)\} from '(.*)\.js'/g),
)
  .flatMap(([, names, path]) =>
    names.match(/\w+(?=\s*(,|$))/g).map((name) => [name, readFileSync(`${path}.ts`, 'utf8')]),
  )
  .map(([name, source]) => {
    const declaration = new RegExp(`/\\*\\*((?:(?!\\*/).)*)\\*/\\nexport (?:async )?\\w+ ${name}\\b`, 's');
    return [name, declaration.exec(source)?.[1].replace(/^ \* ?/gm, '') ?? ''];
  });

// A line of an example that ends in a comment says what that line's value is.
test.each(documented)('the example of %s is true', async (_, comment) => {
  const [, example = ''] = comment.split('@example');
  const checks = example.replace(/^(\s*)(.*); \/\/ (.*)$/gm, '$1expect($2).toEqual($3);');
  expect(checks).toContain('expect(');
  const body = ts.transpile(`(async () => { ${checks} })()`, { target: ts.ScriptTarget.ES2022 });
  await new Function('expect', ...Object.keys(library), `return ${body}`)(expect, ...Object.values(library));
});
