#!/usr/bin/env bash
# Compares the working tree with a commit on this machine, taking turns cell group by cell group, and prints Markdown.
#   scripts/compare-commits.sh COMMIT
set -euo pipefail
cd "$(dirname "$0")/.."
work=$(mktemp -d)
trap 'rm -rf "$work"' EXIT
mkdir "$work/base"
git archive "${1:?usage: scripts/compare-commits.sh COMMIT}" | tar -x -C "$work/base"
(cd "$work/base" && npm ci --silent) >&2
npm run --silent build

# The small suite for every engine, and full-size generated data for the sweep, which is too quick on small data.
groups=(
  "--dataset small"
  "--dataset synthetic/azure,synthetic/stanford-full,synthetic/diekmann,synthetic/berkeley --engine sweep"
)
status=0
for i in "${!groups[@]}"; do
  read -ra flags <<< "${groups[$i]}"
  node "$work/base/dist/harness/cli/main.js" bench "${flags[@]}" --out "$work/baseline-$i" >&2
  node dist/harness/cli/main.js bench "${flags[@]}" --out "$work/candidate-$i" >&2
  node dist/harness/cli/main.js compare "$work/baseline-$i" "$work/candidate-$i" --markdown || status=$?
done
exit $status
