import { located } from '../../model/input-error.js';
import type { Source } from '../shared/format.js';
import { commandsIn } from '../shared/shell.js';
import type { Command } from './commands.js';
import { parseCommand, withoutProgramOptions } from './commands.js';

const PROGRAM = /^ip6?tables(-legacy|-nft)?$/;
/** The program, or a variable that may hold it, before a command that changes rules. */
export const CHANGES_RULES =
  /(^|[\s/])(ip6?tables(-legacy|-nft)?|"?\$\{?\w+\}?"?)\s+(-w\s+(\d+\s+)?|--wait\s+|-[46]\s+|(-t|--table)\s+\w+\s+)*(-[AINPFXDRE]|--(append|insert|policy|new|new-chain|flush|delete|delete-chain|replace))(\s|$)/;

export function commandsOfScript({ lines, file }: Source): Command[] {
  return commandsIn(lines, file, PROGRAM).flatMap(({ line, text, words }) => {
    const program = words[0]!.text.startsWith('-') ? undefined : words.shift()!.text;
    const family = program === undefined ? undefined : /ip6tables[^/]*$/.test(program) ? 6 : 4;
    const command = located(file, line, () => parseCommand(withoutProgramOptions(words), line, 'filter', family));
    if (command?.rule) command.rule.text = text;
    return command ?? [];
  });
}
