#!/usr/bin/env bash
# Makes the runs that results/ holds, in out/, and then the docs' figures. It needs the real data and an idle machine.
# The step real-tools must run as root, with the packages that check-real-tools.ts names.
# The step native needs out/apv-buddy and out/ddnf-z3, whose sources in examples/ say how to build them.
# The step waits also times the built checkout that OLDER_CHECKOUT names, if it is set.
# Started again after an interruption, it goes on where it stopped. Steps may be named: record.sh replay store
set -euo pipefail
cd "$(dirname "$0")/.."
cli() { node dist/harness/cli/main.js "$@"; }
script() { node "dist/scripts/$1.js" "${@:2}"; }

LARGE_SETS=azure,berkeley,stanford-full/all,stanford-full/no-flags$(printf ',diekmann/%s' f g h i j k l o p)
NATIVE_SETS=diekmann/q,diekmann/t,stanford-ip/yoza,stanford-full/soza,stanford-full/bbra,stanford-full/yoza
HARD_TRACES=synthetic/acl-loop$(printf ',synthetic/%s' acl-loop@10 default-flap@0.25 slash8-flap wide-area fat-tree)
# At full size, most engines would take hours to load the hard traces under --check reach.
REACH_TRACES=all$(printf ',synthetic/%s' ecmp-fat-tree ecmp-fat-tree-static acl-updates acl-loop default-flap@0.05 slash8-flap@0.1 wide-area@0.002 fat-tree@0.1)

run_step() {
  case $1 in
    paper) cli paper --finish --out out/paper ;;
    azure) cli bench --dataset azure --require-real --out out/azure ;;
    sweep) cli bench --dataset "$LARGE_SETS,classbench,masks@1,masks@3,masks@6,weak-spot@100" \
      --engine sweep,sweep-full,sharp-pec --forks 5 --timeout 300 --out out/sweep ;;
    count) cli bench --dataset azure@100 --engine sweep-count --out out/count ;;
    scale) cli bench --dataset azure@0.1,azure@0.33,azure@1,azure@3.3,azure@10,berkeley@0.103,berkeley@0.33,berkeley@1.03,berkeley@3.3,berkeley@10.3 \
      --engine sweep,sharp-pec --out out/scale ;;
    native) cli bench --dataset "$NATIVE_SETS" --engine apv-plain,ddnf-plain --forks 3 --timeout 120 --out out/native \
      --engine-command apv-buddy=out/apv-buddy --engine-command ddnf-z3=out/ddnf-z3 ;;
    z3) cli bench --dataset stanford-full/goza,diekmann/q --engine smt-emptiness-plain,smt-emptiness-native --timeout 120 --out out/z3 ;;
    # A change takes under a microsecond, and the forks of one cell can differ twofold.
    replay) cli replay --dataset all --require-real --forks 15 --out out/replay ;;
    replay-hard) cli replay --dataset "$HARD_TRACES" --engine prefix-tree,apkeep --timeout 300 --resume --out out/replay-hard ;;
    replay-totals) cli replay --dataset "all,$HARD_TRACES" --require-real --check totals --engine prefix-tree,apkeep --timeout 300 \
      --resume --out out/replay-totals ;;
    replay-reach) cli replay --dataset "$REACH_TRACES" --require-real --check reach --timeout 300 --resume --out out/replay-reach ;;
    replay-scale) cli replay --dataset updates@1,updates@10,updates@100,acl-updates@1,acl-updates@10 \
      --engine prefix-tree --timeout 120 --out out/replay-scale ;;
    waits) script bench-waits ${OLDER_CHECKOUT:+"$OLDER_CHECKOUT"} ;;
    insertions) script insertion-latency azure stanford-full/all diekmann/j berkeley > results/insertion-latency.json ;;
    real-tools) script check-real-tools > results/real-tools.json ;;
    intervals) script check-intervals > results/intervals.json ;;
    gate) rm -f results/gate.json && script check-gate ;;
    store)
      script store-results out/{paper,azure,sweep,count,scale,native,z3,replay,replay-hard,replay-totals,replay-reach,replay-scale}
      script update-docs ;;
    *) echo "no such step: $1" >&2; exit 2 ;;
  esac
}

[ $# -gt 0 ] || set -- paper azure sweep count scale native z3 replay replay-hard replay-totals replay-reach replay-scale waits insertions real-tools intervals gate store
mkdir -p out/recorded
for step in "$@"; do
  [ "$step" != store ] && [ -e "out/recorded/$step" ] && continue
  run_step "$step"
  touch "out/recorded/$step"
done
