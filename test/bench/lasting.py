"""Measures saved and shared results on docs/examples/circuit_solver.cpp, each against a peer in the same run.

usage: lasting.py BIN_DIR
"""

import getpass
import json
import os
import shutil
import socket
import statistics
import subprocess
import sys
import tempfile
import time
from pathlib import Path

from measure import BIN, EXAMPLES, HERE, run, show

ROUNDS = int(os.environ.get("ROUNDS", "7"))
STEPS = 12


def reported(errors: str) -> float:
    """The time that a program gives for itself."""
    return float(errors.split()[0])


def show_median(what: str, ratios: list[float], target: float) -> None:
    show(f"{what} ({min(ratios):.3f} to {max(ratios):.3f})", statistics.median(ratios), at_most=target)


def measure_runs(folder: Path, threads: int) -> None:
    first, second = [], []
    for _ in range(ROUNDS):
        shutil.rmtree(folder / "saved", ignore_errors=True)
        plain, saving, restoring = (run(folder / name, STEPS, STEPS, threads, MEMOIZE_DIR=folder / "saved")
                                    for name in ("plain", "memoized", "memoized"))
        if not plain.output == saving.output == restoring.output:
            sys.exit("the results differ")
        first.append(saving.seconds / plain.seconds)
        second.append(reported(restoring.errors) / reported(plain.errors))
    show_median(f"first run over plain, nothing repeats, {threads} thread(s)", first, 1.05)
    show_median(f"second run over plain, time in invert, {threads} thread(s)", second, 0.1)


def measure_first_hit(folder: Path, entry_bytes: int) -> None:
    def call(megabytes: int, first: int, end: int) -> float:
        return reported(run(folder / "first_hit", entry_bytes, first, end, MEMOIZE_ADAPT=0,
                            MEMOIZE_DIR=folder / str(megabytes)).errors)

    counts = {megabytes: (megabytes << 20) // entry_bytes for megabytes in (100, 1024)}
    for megabytes, count in counts.items():
        call(megabytes, 0, count)
    times = [[call(megabytes, count * i // 41, count * i // 41 + 1) for megabytes, count in counts.items()]
             for i in range(41)]
    small = statistics.median(pair[0] for pair in times)
    show_median(f"first hit, 1 GB over 100 MB ({small * 1e6:.0f} us), {entry_bytes} B entries",
                [b / a for a, b in times], 2)
    for megabytes in counts:
        shutil.rmtree(folder / str(megabytes))


def measure_sharing(folder: Path, scheme: str) -> None:
    with socket.socket() as probe:
        probe.bind(("127.0.0.1", 0))
        port = probe.getsockname()[1]
    command = {"memcached": ["memcached", "-l", "127.0.0.1", "-p", str(port), "-m", "512", "-u", getpass.getuser()],
               "redis": ["redis-server", "--bind", "127.0.0.1", "--port", str(port), "--save", ""]}[scheme]
    with subprocess.Popen(command, stdout=subprocess.DEVNULL, cwd=folder) as server:
        try:
            time.sleep(1)
            times = [run(folder / "memoized", 8, 8, MEMOIZE_STORE=f"{scheme}://127.0.0.1:{port}",
                         MEMOIZE_DIR=folder / f"{scheme}{i}", MEMOIZE_STATS=folder / f"{i}.json").seconds
                     for i in range(4)]
        finally:
            server.kill()
    hits = [json.loads((folder / f"{i}.json").read_text())["functions"][0]["hits"] for i in range(4)]
    print(f"{scheme}: four processes take {', '.join(f'{t:.2f}' for t in times)} s, with {hits} hits for 8 matrices")


def main() -> None:
    launcher = BIN / "memoize-cc"
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        # Without the alignment, the place of one loop would decide.
        build = ["g++", "-O2", "-w", "-falign-loops=64", str(EXAMPLES / "circuit_solver.cpp")]
        subprocess.run([*build, "-o", folder / "plain"], check=True)
        subprocess.run([launcher, *build, "-o", folder / "memoized"], check=True)
        subprocess.run([launcher, "gcc", "-O2", HERE / "marked_first_hit.c", "-o", folder / "first_hit"], check=True)
        for threads in (1, 2):
            measure_runs(folder, threads)
        for entry_bytes in (256, 1 << 20):
            measure_first_hit(folder, entry_bytes)
        for scheme in ("memcached", "redis"):
            measure_sharing(folder, scheme)


if __name__ == "__main__":
    main()
