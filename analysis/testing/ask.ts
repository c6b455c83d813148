import { diff, query, shadowed } from '../../library/analyses.js';
import { parseRules } from '../../library/rules.js';

/** The analyses, on text. */
export const deadLines = (text: string, options = {}) =>
  shadowed(parseRules(text, 'f', options), options).shadowed.map(({ line }) => line);

export const verdictOn = (text: string, expression: string, expect: string, options = {}) =>
  query(parseRules(text, 'f'), expression, { expect, ...options }).verdict;

export const compared = (older: string, newer: string) =>
  diff(parseRules(older, 'old'), parseRules(newer, 'new')).verdict;
