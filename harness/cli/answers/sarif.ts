// Findings in SARIF 2.1.0, which code scanning shows on a pull request.

import { createHash } from 'node:crypto';
import { isAbsolute, relative, sep } from 'node:path';
import { pathToFileURL } from 'node:url';
import type { Location, Log, Result } from 'sarif';
import type { Answer, RuleRef } from '../../../analysis/answer.js';
import type { DiffResult } from '../../../analysis/diff/index.js';
import type { ShadowedResult } from '../../../analysis/shadowed/findings.js';
import type { Device } from '../../../rules/model/device.js';
import { printable } from '../../record/printable.js';
import { packageVersion } from '../../record/version.js';
import { formatCount } from '../../report/counts.js';
import { warn } from '../output.js';
import { ChangedLines, type Place } from './changed-lines.js';
import { changeText } from './diff.js';
import { findingsOf } from './shadowed.js';
import { exampleText, ruleText, traffic } from './wording.js';

/** Each kind's level, its title, what it means, and what to do about it. */
const KINDS = {
  conflict: [
    'error',
    'A rule never applies, because rules with another verdict come first',
    'Earlier rules take every packet that this rule matches, and do something else with them.',
    'Move the rule above those in its way, or narrow them. Delete it if they are right.',
  ],
  redundant: [
    'warning',
    'A rule never applies, because rules with the same verdict come first',
    'Earlier rules take every packet that this rule matches. They give the same verdict, or this rule is only their fallback.',
    'Delete the rule, unless it is meant to take over when the others go.',
  ],
  unused: [
    'note',
    'No packet can come to a rule and match it',
    'Its tests contradict each other or those on the way to it, nothing leads to its chain, or it would do nothing anyway.',
    'Check its tests and the jumps to its chain, or delete it.',
  ],
  different: [
    'error',
    'Some packets get another verdict than before',
    'The old and the new rules surely treat these packets differently.',
    'Check that the change is meant for all the packets that the message names.',
  ],
  undecided: [
    'warning',
    'Some packets may get another verdict than before',
    'Whether the old and the new rules treat these packets alike depends on something that the files do not tell.',
    'Check the line that the message names by hand.',
  ],
} as const;

type Kind = keyof typeof KINDS;

const MOST_RELATED = 20;
/** GitHub rejects a run with more. */
const MOST_RESULTS = 25_000;
const LEVELS = ['error', 'warning', 'note'];

/** In a message, braces mark a placeholder and square brackets a link. */
const message = (text: string): { text: string } => ({
  text: printable(text)
    .replace(/[{}]/g, '$&$&')
    .replace(/[\\[\]]/g, '\\$&'),
});

/** Code scanning knows a file by its path from the root of the repository, where this command is taken to run. */
function uriOf(file: string): string {
  const path = relative('.', file);
  if (path.startsWith(`..${sep}`) || isAbsolute(path)) return pathToFileURL(file).href;
  return path.split(sep).map(encodeURIComponent).join('/');
}

function locationOf({ file, line, text }: Place): Location {
  return {
    physicalLocation: {
      artifactLocation: { uri: uriOf(file) },
      region: { startLine: line, ...(text ? { snippet: { text } } : {}) },
    },
  };
}

/** `identity` stays the same when lines move, so that a finding is not reported as new. */
function resultOf(kind: Kind, text: string, place: Place, related: readonly RuleRef[], identity: unknown): Result {
  return {
    ruleId: kind,
    ruleIndex: Object.keys(KINDS).indexOf(kind),
    level: KINDS[kind][0],
    message: message(text),
    locations: [locationOf(place)],
    relatedLocations: related
      .slice(0, MOST_RELATED)
      .map((rule, id) => ({ id, ...locationOf(rule), message: message(ruleText(rule)) })),
    partialFingerprints: { 'rule/v1': createHash('sha256').update(JSON.stringify(identity)).digest('hex') },
  };
}

function logOf(all: Result[], answer: Answer): Log {
  const results = all.toSorted((a, b) => LEVELS.indexOf(a.level!) - LEVELS.indexOf(b.level!)).slice(0, MOST_RESULTS);
  const cut = `only the gravest ${formatCount(MOST_RESULTS)} of ${formatCount(all.length)} findings are in the SARIF`;
  if (all.length > MOST_RESULTS) warn(cut);
  const notes = all.length > MOST_RESULTS ? [...answer.notes, cut] : answer.notes;
  const rules = Object.entries(KINDS).map(([id, [level, title, meaning, advice]]) => ({
    id,
    shortDescription: { text: title },
    fullDescription: { text: meaning },
    help: { text: advice },
    defaultConfiguration: { level },
  }));
  const toolExecutionNotifications = [...new Set(notes)].map((note) => ({
    level: 'note' as const,
    message: message(note),
  }));
  return {
    $schema: 'https://docs.oasis-open.org/sarif/sarif/v2.1.0/errata01/os/schemas/sarif-schema-2.1.0.json',
    version: '2.1.0',
    runs: [
      {
        tool: { driver: { name: 'pec-bench', version: packageVersion(), rules } },
        invocations: [{ executionSuccessful: true, toolExecutionNotifications }],
        results,
      },
    ],
  };
}

export function shadowedSarif(result: ShadowedResult): Log {
  const results = Array.from(findingsOf(result), ({ rule, headline, explanation }) => {
    const { blockers } = rule;
    const named = blockers.slice(0, MOST_RELATED).map((blocker) => `line ${blocker.line} (${ruleText(blocker)})`);
    const more = blockers.length > named.length ? ` and ${blockers.length - named.length} more` : '';
    const text = explanation === undefined ? headline : `${headline}: ${explanation} ${named.join(', ')}${more}`.trim();
    return resultOf(rule.severity, text, rule, blockers, [rule.table, rule.text]);
  });
  return logOf(results, result);
}

export function diffSarif(result: DiffResult, older: Device, newer: Device): Log {
  const changes = new ChangedLines(older, newer);
  const differences = result.differences.map((difference) => {
    const { table, old, new: now, certain } = difference;
    const example = exampleText(difference);
    const text = `${table}: ${changeText(difference)} for ${traffic(difference)}. It was decided by ${old.rule ? `line ${old.rule.line} (${ruleText(old.rule)})` : 'the default'}.${example ? ` For example: ${example}.` : ''}`;
    return resultOf(
      certain ? 'different' : 'undecided',
      text,
      changes.placeFor(now.rule, old.rule),
      [old.rule, now.rule].filter((rule) => rule !== null),
      [table, old.rule?.text, now.rule?.text],
    );
  });
  const doubts = result.undecided.map((doubt) =>
    resultOf(
      'undecided',
      `${doubt.file}:${doubt.line} leaves the comparison open: ${doubt.reason}`,
      doubt.file === newer.file ? changes.placeFor(doubt, null) : changes.placeFor(null, doubt),
      [],
      doubt.reason,
    ),
  );
  const notes = result.truncated
    ? [...result.notes, `only the first ${differences.length} differences are listed`]
    : result.notes;
  return logOf([...differences, ...doubts], { ...result, notes });
}
