"""verdicts.py FILE FLAGS...: checks that --all takes each function named ok_* and refuses each named no_*.

It prints the reason for each expected refusal.
"""

import json
import subprocess
import sys


def main() -> None:
    command = ["memoize-rewrite", "--all", "--json", sys.argv[1], "--", *sys.argv[2:]]
    functions = json.loads(subprocess.run(command, check=True, stdout=subprocess.PIPE).stdout)["functions"]
    named = [(function["name"].split("::")[-1], function) for function in functions]
    cases = [(name, function) for name, function in named if name.startswith(("ok_", "no_"))]
    wrong = [f"{name}: {f['reason'] or 'taken'}" for name, f in cases if f["memoizable"] != name.startswith("ok_")]
    if wrong or not cases:
        sys.exit("\n".join(wrong) or "no verdicts")
    for name, function in cases:
        if not function["memoizable"]:
            print(f"{name}: {function['reason']}")


if __name__ == "__main__":
    main()
