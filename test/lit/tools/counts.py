"""counts.py COMMAND...: runs a memoized program, then prints "NAME hits=N misses=N ..." for each table, sorted."""

import json
import os
import subprocess
import sys
import tempfile
from pathlib import Path


def main() -> None:
    with tempfile.TemporaryDirectory() as folder:
        statistics = Path(folder, "statistics.json")
        subprocess.run(sys.argv[1:], check=True, env={**os.environ, "MEMOIZE_STATS": str(statistics)})
        tables = json.loads(statistics.read_text())["functions"] if statistics.exists() else []
    fields = ("hits", "misses", "bypassed", "entries", "off")
    for line in sorted(" ".join([table["name"], *(f"{field}={table[field]}" for field in fields)]) for table in tables):
        print(line)


if __name__ == "__main__":
    main()
