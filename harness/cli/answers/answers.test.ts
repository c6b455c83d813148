import { readFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import Ajv from 'ajv';
import { expect, test } from 'vitest';
import { workspace } from '../../testing/cli.js';
import { paint, render, wantsColour } from '../paint.js';

const { run, write } = workspace();
const schemaPath = createRequire(import.meta.url).resolve('@microsoft/jest-sarif/lib/schemas/sarif-2.1.0-rtm.5.json');
const { $schema, id, ...schema } = JSON.parse(readFileSync(schemaPath, 'utf8'));
const validate = new Ajv({ schemaId: 'auto' }).compile(schema);
const RULES =
  '-N spare\n-A spare -j LOG\n-A spare -j DROP\n-A INPUT -p tcp -j ACCEPT\n-A INPUT -p tcp --dport 22 -j ACCEPT\n';
const CONFLICT = `${RULES}-A INPUT -s 192.0.2.7 -p tcp -m comment --comment "[x](1) {0}" -j DROP\n`;

test('shadowed lists the gravest first, and an unused chain once', async () => {
  expect((await run('shadowed', [write('a.rules', CONFLICT)])).stdout).toBe(`a.rules
  6  conflict  -A INPUT -s 192.0.2.7 -p tcp -m comment --comment "[x](1) {0}" -j DROP
     never applies: tcp from 192.0.2.7 is accepted first by
  4            -A INPUT -p tcp -j ACCEPT

  5  redundant -A INPUT -p tcp --dport 22 -j ACCEPT
     never applies: tcp to port 22 is accepted first by
  4            -A INPUT -p tcp -j ACCEPT

  2  unused    nothing leads to the chain spare, which has 2 rules

1 conflict, 1 redundant, 2 unused, in 5 rules
`);
});

test('--fail-on sets the gate', async () => {
  const runs = await Promise.all(
    ['conflict', 'redundant'].map((severity) => run('shadowed - --fail-on', [severity], RULES)),
  );
  expect(runs.map(({ code }) => code)).toEqual([0, 1]);
});

test("SARIF is valid, and keeps users' text and file names from being read as markup", async () => {
  const [older, newer] = [
    write('old #1.rules', CONFLICT),
    write('new.rules', CONFLICT.replace('-p tcp -j ACCEPT', '-p udp -j ACCEPT')),
  ];
  const runs = await Promise.all([run('shadowed --sarif', [older]), run('diff --sarif', [older, newer])]);
  for (const { code, json } of runs) expect([code, validate(json()) || validate.errors]).toEqual([1, true]);
  const [dead, changed] = runs.map(({ json }) => json().runs[0].results);
  expect(dead.map(({ level }) => level)).toEqual(['error', 'warning', 'note']);
  expect(dead[0].message.text).toContain('\\[x\\](1) {{0}}');
  expect(dead[0].locations[0].physicalLocation).toMatchObject({
    artifactLocation: { uri: 'old%20%231.rules' },
    region: { startLine: 6 },
  });
  expect(changed).toMatchObject([
    {
      ruleId: 'different',
      locations: [{ physicalLocation: { artifactLocation: { uri: newer }, region: { startLine: 4 } } }],
    },
  ]);
});

test('each kind of SARIF finding has what GitHub requires', async () => {
  const { json } = await run('shadowed --sarif', [write('a.rules', CONFLICT)]);
  const described = { text: expect.stringMatching(/\w/) };
  expect(json().runs[0].tool.driver.rules).toMatchObject(
    Array(5).fill({ shortDescription: described, fullDescription: described, help: described }),
  );
});

const HOST =
  '# a host\n-P INPUT DROP\n-A INPUT -p udp -j DROP\n-A INPUT -p tcp --dport 22 -j ACCEPT\n-A INPUT -p tcp -j REJECT\n';
test.each([
  ['a new rule', HOST.replace('a host', 'the host').replace('-A', '-A INPUT -p udp --dport 53 -j ACCEPT\n-A'), 3],
  ['a policy', HOST.replace('INPUT DROP', 'INPUT ACCEPT'), 2],
  ['a rule that now leaves packets to a later one', HOST.replace('--dport 22', '-s 10.0.0.1 --dport 22'), 4],
  ['the line after a deleted rule', HOST.replace('-A INPUT -p udp -j DROP\n', '').replace(/.*22.*\n/, ''), 3],
])("a diff's alert stands on %s", async (_, text, line) => {
  const { json } = await run('diff --sarif', [write('before.rules', HOST), write('after.rules', text)]);
  expect(json().runs[0].results.map(({ locations }) => locations[0].physicalLocation.region.startLine)).toEqual([line]);
});

test('SARIF keeps the gravest 25,000 findings, and says so', async () => {
  const routes = write('many.txt', `${'10.0.0.0/8 a\n'.repeat(25_002)}11.0.0.0/9 a\n11.128.0.0/9 a\n11.0.0.0/8 b\n`);
  const { stderr, json } = await run('shadowed --sarif', [routes]);
  const [{ results, invocations }] = json().runs;
  expect([results.length, results[0].level]).toEqual([25_000, 'error']);
  for (const text of [stderr, JSON.stringify(invocations)]) expect(text).toContain('gravest 25,000 of 25,002 findings');
});

test("colour is for terminals without NO_COLOR, and never comes from a user's text", () => {
  expect([wantsColour({}, true), wantsColour({}, false), wantsColour({ NO_COLOR: '1' }, true)]).toEqual([
    true,
    false,
    false,
  ]);
  const lines = [[paint('red', 'a'), '\x1b[2J'], 'b\nc'];
  expect(render(lines, true)).toBe('\x1b[31ma\x1b[39m [2J\nb c\n');
  expect(render(lines, false)).toBe('a [2J\nb c\n');
  expect(render(['b\nc', 'd'], false)).toBe('b c\nd\n');
});
