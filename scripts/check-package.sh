#!/usr/bin/env bash
# Installs the package outside the checkout and uses it: from the tarball, or with `git` from this repository's HEAD.
set -euo pipefail
root=$(cd "$(dirname "$0")/.." && pwd)
work=$(mktemp -d)
trap 'rm -rf "$work"' EXIT
if [ "${1:-tarball}" = git ]; then
  source="git+file://$root"
else
  source="$work/$(cd "$root" && npm pack --silent --pack-destination "$work")"
fi
cd "$work"
echo '{ "private": true, "type": "module" }' > package.json
npm install --silent --prefer-offline "$source"

PEC_BENCH_OFFLINE=1 npx --no-install pec-bench bench --dataset azure --scale 0.0005 --runs 1 --data-dir none --json \
  --engine-module node_modules/pec-bench/examples/engine-module.mjs > bench.json
examples=node_modules/pec-bench/examples
npx --no-install pec-bench replay --trace $examples/trace --runs 1 --engine-module $examples/replay-module.mjs --json > replay.json
printf 'table inet t {\n chain input {\n type filter hook input priority 0;\n tcp dport 22 accept\n tcp dport 22 drop\n }\n}\n' > rules.nft
printf 'access-list 100 permit tcp any any\naccess-list 100 deny tcp any any eq 22\n' > rules.acl
printf 'iptables -A INPUT -p tcp -j ACCEPT\niptables -A INPUT -p tcp --dport 22 -j DROP\n' > rules.sh
for file in rules.nft rules.acl rules.sh; do
  grep -q '^1 conflict' <<< "$(npx --no-install pec-bench shadowed $file)" || { echo "No conflict was found in $file." >&2; exit 1; }
done
cat > use.ts <<'TS'
import { buildLattice, type Lattice, matchesOf, parseRules, shadowed } from 'pec-bench';

const rules = parseRules('10.0.0.0/9\n10.128.0.0/9\n10.0.0.0/8\n', 'routes');
const lattice: Lattice = buildLattice(matchesOf(rules));
if (lattice.size !== 4 || shadowed(rules).shadowed[0]?.line !== 3) throw new Error('the library gave a wrong answer');
TS
"$root/node_modules/.bin/tsc" --strict --target es2022 --module nodenext use.ts
node use.js
node -e '
  const { results } = JSON.parse(require("node:fs").readFileSync("bench.json", "utf8"));
  const failed = results.filter(({ engine, status }) => status !== (engine === "delta-net" ? "unsupported" : "ok"));
  if (results.length !== 10 || failed.length > 0) throw new Error(JSON.stringify(failed));
  const { replays } = JSON.parse(require("node:fs").readFileSync("replay.json", "utf8"));
  if (replays.filter(({ status }) => status === "ok").length !== 6) throw new Error(JSON.stringify(replays));
'
echo "The package works when installed from the ${1:-tarball} source."
