// The statements and expressions of nftables JSON, spelt as the text would have them.
import { InputError } from '../../model/input-error.js';
import { VERDICT } from './expressions.js';
import type { Expression, Statement, Verdict } from './syntax.js';
import { show, showStatement, spaced, value } from './syntax.js';

type Json = Record<string, unknown>;

export const isRecord = (json: unknown): json is Json =>
  typeof json === 'object' && json !== null && !Array.isArray(json);

/** Nearly everything is an object with one key. */
function unwrap(json: unknown): [key: string, body: unknown, properties: Json] {
  const [key, body] = (isRecord(json) && Object.entries(json)[0]) || [];
  if (key === undefined) throw new InputError('a statement or an expression is missing');
  return [key, body, isRecord(body) ? body : {}];
}

const textOf = (json: unknown): string | undefined =>
  json === undefined || json === null ? undefined : typeof json === 'object' ? JSON.stringify(json) : `${json}`;
const listOf = (json: unknown): unknown[] => (Array.isArray(json) ? json : [json]);
const optional = (json: unknown): Expression | undefined => (json === undefined ? undefined : expressionOf(json));
const verdictOf = (name: string, { target }: Json): Verdict => ({ is: 'verdict', name, target: textOf(target) });

function fieldName(key: string, body: unknown, own: Json): string {
  const words = (...names: string[]): string => spaced(...names.map((name) => textOf(own[name])));
  if (key === 'payload')
    return 'protocol' in own
      ? words('protocol', 'field')
      : `@${textOf(own.base)},${textOf(own.offset)},${textOf(own.len)}`;
  if (key === 'fib') return `fib ${listOf(own.flags).map(textOf).join(' . ')} ${words('result')}`;
  if (key === 'numgen')
    return spaced('numgen', words('mode'), 'mod', words('mod'), !!own.offset && `offset ${words('offset')}`);
  if (key === 'exthdr' && 'field' in own) return words('name', 'field');
  return spaced(key, words('dir', 'family', 'key', 'name', 'field') || textOf(body));
}

function elementOf(json: unknown): Expression {
  if (!Array.isArray(json) || json.length !== 2) return expressionOf(json);
  return { is: 'pair', key: expressionOf(json[0]), data: expressionOf(json[1]) };
}

export function expressionOf(json: unknown): Expression {
  if (typeof json === 'string') return json.startsWith('@') ? { is: 'named', name: json.slice(1) } : value(json);
  if (typeof json === 'number') return value(`${json}`);
  if (typeof json === 'boolean') return value(json ? 'exists' : 'missing');
  if (Array.isArray(json)) return { is: 'list', items: json.map(expressionOf) };
  const [key, body, own] = unwrap(json);
  if (VERDICT.test(key)) return verdictOf(key, own);
  if (/^([&|^]|<<|>>)$/.test(key) && Array.isArray(body) && body.length >= 2 && body.length < 100)
    return body.map(expressionOf).reduce((left, right) => ({ is: 'operation', operator: key, left, right }));
  switch (key) {
    case 'set':
      return { is: 'set', items: listOf(body).map(elementOf) };
    case 'concat':
      return { is: 'concatenation', items: listOf(body).map(expressionOf) };
    case 'range':
      return { is: 'range', low: expressionOf(listOf(body)[0]), high: expressionOf(listOf(body)[1]) };
    case 'prefix':
      return value(`${textOf(own.addr)}/${textOf(own.len)}`);
    case 'elem':
      return expressionOf(own.val);
    case 'map':
      return { is: 'map', key: expressionOf(own.key), data: expressionOf(own.data) };
    default:
      return { is: 'field', name: fieldName(key, body, own) };
  }
}

export function limitText(own: Json): string {
  const unit = own.rate_unit && own.rate_unit !== 'packets' ? ` ${textOf(own.rate_unit)}` : '';
  const burst = own.burst ? `burst ${textOf(own.burst)} ${textOf(own.burst_unit) ?? 'packets'}` : '';
  return spaced('limit rate', own.inv === true && 'over', `${textOf(own.rate)}${unit}/${textOf(own.per)}`, burst);
}

/** A statement's settings, in about the words that the text has for them. */
export function settingsOf(body: unknown): string | undefined {
  if (!isRecord(body)) return textOf(body);
  const settings = Object.entries(body).map(([name, own]) => {
    if (name === 'map' && isRecord(own)) return `name ${show(expressionOf({ map: own }))}`;
    return spaced(name !== 'flags' && name, ...listOf(own).map(textOf));
  });
  return spaced(...settings);
}

export function statementOf(json: unknown): Statement {
  const [key, body, own] = unwrap(json);
  const text = spaced(key, settingsOf(body));
  const other = (words: string, keyword = key): Statement => ({ is: 'other', keyword, text: words });
  if (VERDICT.test(key)) return verdictOf(key, own);
  switch (key) {
    case 'match':
      return {
        is: 'test',
        left: expressionOf(own.left),
        operator: own.op === 'in' ? '' : (textOf(own.op) ?? ''),
        right: expressionOf(own.right),
      };
    case 'vmap':
      return { is: 'vmap', key: expressionOf(own.key), data: expressionOf(own.data) };
    case 'mangle':
      return { is: 'change', field: show(expressionOf(own.key)), value: expressionOf(own.value) };
    case 'snat':
    case 'dnat':
    case 'masquerade':
    case 'redirect': {
      const isNetmap = [...listOf(own.flags), ...listOf(own.type_flags)].some(
        (flag) => flag === 'netmap' || flag === 'prefix',
      );
      return {
        is: 'nat',
        name: key,
        family: textOf(own.family),
        address: optional(own.addr),
        port: optional(own.port),
        isNetmap,
      };
    }
    case 'reject':
      return { is: 'reject', type: textOf(own.type), code: textOf(own.expr) };
    case 'notrack':
      return { is: 'notrack' };
    case 'counter':
      return 'map' in own ? other(text, 'counter map') : other(key);
    case 'log':
    case 'last':
      return other(spaced(key, 'prefix' in own && `prefix "${textOf(own.prefix)}"`));
    case 'flow':
      return other(`flow add ${textOf(own.flowtable)}`);
    case 'xt':
      return 'name' in own ? { is: 'xt', kind: `${own.type}`, name: `${own.name}` } : other(text, '');
    case 'ct helper':
    case 'ct timeout':
    case 'ct expectation':
    case 'secmark':
      return { is: 'change', field: key === 'secmark' ? 'meta secmark' : key, value: expressionOf(body) };
    case 'limit':
      return other(
        'rate' in own ? limitText(own) : spaced('limit name', isRecord(body) ? settingsOf(body) : `"${body}"`),
      );
    case 'ct count':
      return other(spaced(key, own.inv === true && 'over', textOf(own.val)));
    case 'set':
    case 'map':
    case 'meter': {
      const set = (textOf(own.set ?? own.map ?? own.name) ?? '').replace('@', '');
      const items = [own.elem ?? own.key, own.data].flatMap((item) => optional(item) ?? []);
      const timeout = isRecord(own.elem) && isRecord(own.elem.elem) && textOf(own.elem.elem.timeout);
      const rest = listOf(own.stmt ?? []).map((inner) => showStatement(statementOf(inner)));
      const element = spaced(items.map(show).join(' : '), timeout && `timeout ${timeout}s`, ...rest);
      const head = key === 'meter' ? spaced(key, set, 'size' in own && `size ${own.size}`) : `${own.op} @${set}`;
      return { is: 'fill', set, key: { is: 'concatenation', items }, text: `${head} { ${element} }` };
    }
    default:
      return other(text);
  }
}
