"""A contender as an executable: pec-bench bench --engine-command 'py=python3 examples/engine-command.py'"""

import json
import sys
import time


def solve(request):
    if any(field["type"] not in ("ip_prefix", "optional", "tbv") for field in request["layout"]):
        return {"unsupported": "takes ternary fields only"}
    vectors = ["".join(match) for match in request["matches"]]
    pairs = [(int(v.replace("*", "0"), 2), int(v.replace("0", "1").replace("*", "0"), 2)) for v in vectors]
    start = time.perf_counter()
    closure = {(0, 0)}
    for value, mask in pairs:
        closure |= {(v | value, m | mask) for v, m in closure if not (v ^ value) & m & mask}
    return {"pecs": len(closure), "buildSeconds": time.perf_counter() - start}


for line in sys.stdin:  # With keepAlive, the harness sends further requests for its warm samples.
    print(json.dumps({**solve(json.loads(line)), "keepAlive": True}), flush=True)
