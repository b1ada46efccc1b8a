"""What the generators share: their arguments, the way they run commands, and their summary."""

import argparse
import os
import shlex
import shutil
import subprocess
import sys
from collections import Counter
from pathlib import Path


class BatchError(Exception):
    """A command failed for the batch as a whole."""

    def __init__(self, failure: str, output: str) -> None:
        super().__init__(failure)
        self.failure = failure
        self.output = output


def execute(command: list[str], folder: Path, settings: dict[str, str]) -> subprocess.CompletedProcess[str]:
    # The user's own settings, such as MEMOIZE_DISABLE, could hide a wrong hit.
    environment = {name: value for name, value in os.environ.items() if not name.startswith("MEMOIZE_")}
    return subprocess.run(command, cwd=folder, env=environment | settings, stdout=subprocess.PIPE,
                          stderr=subprocess.STDOUT, text=True, errors="replace")


def build(command: list[str], folder: Path, failure: str) -> None:
    done = execute(command, folder, {})
    if done.returncode:
        raise BatchError(failure, f"{shlex.join(command)}\n{done.stdout}")


def parse_arguments(description: str | None) -> argparse.Namespace:
    parser = argparse.ArgumentParser(description=description, epilog="'%(prog)s --print SEED' prints a seed's source.")
    parser.add_argument("compilers", nargs="+", metavar="COMPILER", help="C compilers, which take the batches in turn")
    parser.add_argument("first", type=int, metavar="FIRST")
    parser.add_argument("last", type=int, metavar="LAST")
    parser.add_argument("--jobs", type=int, default=os.cpu_count(), help="batches to run at once")
    parser.add_argument("--min-hit", type=int, default=0, metavar="N", help="fail unless N functions have hits")
    arguments = parser.parse_args()
    if not 0 <= arguments.first <= arguments.last:
        parser.error("FIRST must be between 0 and LAST")
    for command in ("memoize-cc", *arguments.compilers):
        if not shutil.which(command):
            parser.error(f"cannot find {command}")
    arguments.compilers = [os.path.abspath(name) if os.sep in name else name for name in arguments.compilers]
    return arguments


def finish(counts: Counter[str], min_hit: int) -> None:
    too_few = counts["with_hits"] < min_hit
    if too_few:
        print(f"fewer than {min_hit} functions had hits")
    print(*(f"{name}={count}" for name, count in counts.items()))
    sys.exit(counts["failed"] > 0 or too_few)
