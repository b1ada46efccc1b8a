"""guards.py BIN: measures what guards and versions cost, each against the same code without them."""

import tempfile
from pathlib import Path

from measure import ALIGNED, BIN, HERE, run, show

with tempfile.TemporaryDirectory() as folder:
    program = Path(folder) / "versions"
    run(BIN / "memoize-cc", "gcc", "-O2", "-falign-functions=64", "-falign-loops=32", *ALIGNED,
        HERE / "marked_versions.c", "-o", program)
    runs = [[float(word) for word in run(program).output.split()] for _ in range(5)]

best = [min(times[loop] for times in runs) for loop in range(len(runs[0]))]
hit, table_hit, call, guarded_call, write, versioned_write, setter, versioned_setter = best
show("nanoseconds of a hit of a function that reads no table", hit)
show("nanoseconds that the version of a 192 KB table adds to it", table_hit - hit, at_most=1)
show("a call with a guard that is not reached, over one without", guarded_call / call)
show("a loop that writes a table with a version, over one without", versioned_write / write, at_most=1.05)
show("the same, where each step calls a setter that is not inlined", versioned_setter / setter, at_most=1.05)
