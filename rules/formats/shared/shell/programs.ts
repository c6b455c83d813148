// The programs that a script may run besides the firewall's own. Any other might change the rules.

export const NEVER_RUN =
  'a script is read and never run, so run it and give the output of iptables-save or "nft list ruleset"';

/** How a command ends. One that `ordinarily succeeds` fails only on a machine that is not fit for the script. */
export type Status = 'succeeds' | 'fails' | 'ordinarily succeeds' | 'depends';

/** By the start of the command, with the program's folder left out. The first that fits is taken. */
const PROGRAMS: readonly (readonly [RegExp, Status | undefined])[] = [
  [/^(ip\s.*\bexec\b|printf\s+-v|modprobe\s.*(-r|--remove)\b)/, undefined],
  [/^(true|:|echo|printf|sleep|date|umask)(\s|$)/, 'succeeds'],
  [/^false(\s|$)/, 'fails'],
  [/^(grep|test|\[|which|ip6?tables(-legacy|-nft)?-save|(ip|ipset)\s.*\b(show|list|get|test))(\s|$)/, 'depends'],
  [
    /^(modprobe|insmod|depmod|sysctl|logger|cd|clear|cat|tee|less|more|head|tail|touch|mkdir|chmod|ip|ipset|route|ifconfig|ethtool|conntrack)(\s|$)/,
    'ordinarily succeeds',
  ],
  [
    /^((service|netfilter-persistent|rc-service|ip6?tables)( \S+)? save$|systemctl enable (?!.*--now))/,
    'ordinarily succeeds',
  ],
];

/** Undefined unless the command is known to leave the rules alone. */
export function statusOf(command: string): Status | undefined {
  return PROGRAMS.find(([pattern]) => pattern.test(command))?.[1];
}

const KEYWORD =
  /^(for|while|until|select|do|done|if|then|elif|else|fi|case|esac|function|eval|source|set|rmmod|\.|\[\[|\{|\}|!)(\s|$)/;

/** Whether this line could only stand in a script. */
export function isShell(line: string): boolean {
  const command = line.replace(/^(sudo\s+)?(\S*\/)?/, '');
  return (
    /^(export\s+|readonly\s+)?\w+\+?=|^"?\$[{\w]|^[\w-]+\s*\(\)|^(modprobe|ip|printf|exit|unset)(\s|$)/.test(line) ||
    KEYWORD.test(command) ||
    statusOf(command) !== undefined
  );
}
