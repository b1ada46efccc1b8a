"""differential.py GCC CLANG FIRST LAST: compares Csmith programs for these seeds, built plainly and with --all.

The memoized program runs with and without MEMOIZE_VERIFY, and in a small budget. The seed also picks Csmith's options
and the compiler. Left alone, nearly every generated function writes a global and is called once, so most profiles do
something about that. A seed whose plain program does not build or end is skipped.
"""

import json
import os
import re
import shutil
import subprocess
import sys
import tempfile
from collections import Counter
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass
from pathlib import Path


@dataclass
class Profile:
    options: str
    repeats: bool = False  # Csmith shows a second run safe only if there are no pointers in globals.
    replays_globals: bool = False


PROFILES = [
    Profile(""),
    Profile("--no-volatiles", replays_globals=True),
    Profile("--no-volatiles --no-global-variables", repeats=True),
    Profile("--no-volatiles --no-global-variables --max-funcs 30 --max-block-size 2 --float", repeats=True),
    Profile("--no-volatiles --no-global-variables --lang-cpp --cpp11 --no-consts", repeats=True),
    Profile("--no-volatiles --no-pointers --max-funcs 20 --max-block-size 2", repeats=True, replays_globals=True),
    Profile("--no-volatiles --no-pointers --no-unions --lang-cpp --cpp11", repeats=True, replays_globals=True),
]
DEFINITION = re.compile(r"^static ([^\n;=]*?)\b(func_\d+)\(([^\n]*)\)\n\{", re.M)
INTEGER = r"(?:const )? *u?int\d+_t +"


def with_repeats(source: str) -> str:
    """Runs the program three times, and in between calls each function of integers with the same few arguments."""
    calls = ""
    for result, name, parameters in DEFINITION.findall(source):
        listed = [] if parameters == "void" else parameters.split(", ")
        if all(re.fullmatch(INTEGER + r"p_\d+", parameter) for parameter in listed):
            call = f"{name}({', '.join(f'i / 2 * {position + 1} % 3' for position in range(len(listed)))})"
            calls += f'printf("%llx ", (unsigned long long){call});\n' if re.fullmatch(INTEGER, result) else call + ";"
    source, count = re.subn(r"\bint main\b", "int csmith_main", source)
    assert count == 1
    return source + f"int main(int c, char** v) {{ for (int i = 0; i < 3; ++i) {{ csmith_main(c, v);\n{calls} }} }}\n"


def with_marks(source: str, path: Path, flags: list[str]) -> str:
    """Marks each function that passes if its writes to globals may be replayed."""
    names = re.findall(r"^static (?:u?int\d+_t|struct S\d+) +(g_\d+)\b", source, re.M)
    if not names:
        return source
    mark = f"#pragma memoize inout({', '.join(names)})\n"
    path.write_text(DEFINITION.sub(lambda match: mark + match[0], source))
    verdicts = subprocess.run(["memoize-rewrite", "--json", path, "--", *flags], capture_output=True)
    passing = {function["name"] for function in json.loads(verdicts.stdout)["functions"] if function["memoizable"]}
    return DEFINITION.sub(lambda match: (mark if match[2] in passing else "") + match[0], source)


def output_of(program: Path, seconds: int, **settings: str) -> bytes:
    environment = {**os.environ, "MEMOIZE_ADAPT": "0", **settings}
    return subprocess.run([program], check=True, stdout=subprocess.PIPE, env=environment, timeout=seconds).stdout


def ends_unoptimised(build: list[str], program: Path) -> bool:
    """An optimiser may drop a loop that never ends, which it cannot do once that loop calls an intercept."""
    subprocess.run([*build, program, "-O0"], check=True)
    try:
        output_of(program, 1)
    except subprocess.TimeoutExpired:
        return False
    return True


def compare(seed: int, compiler: str, folder: Path) -> Counter[str]:
    profile = PROFILES[seed % len(PROFILES)]
    is_cxx = "--lang-cpp" in profile.options
    path = folder / ("program.cpp" if is_cxx else "program.c")
    csmith = Path(shutil.which("csmith") or "csmith")
    # As system headers, Csmith's arithmetic helpers are not taken.
    flags = ["-I" if seed % 3 == 0 else "-isystem", str(csmith.parent.parent / "include" / "csmith")]
    source = subprocess.check_output([csmith, "--concise", "-s", str(seed), *profile.options.split()], cwd=folder,
                                     text=True)
    if profile.repeats:
        source = with_repeats(source)
    path.write_text(with_marks(source, path, [*flags, "-Wno-narrowing"]) if profile.replays_globals else source)

    build = [compiler, "-O1", "-w", "-Wno-narrowing", *flags, str(path), "-lm", "-lstdc++", "-o"]
    try:
        subprocess.run([*build, folder / "plain"], check=True, stderr=subprocess.DEVNULL)
        expected = output_of(folder / "plain", 1)
    except subprocess.SubprocessError:
        return Counter(skipped=1)
    subprocess.run(["memoize-cc", "--all", *build, folder / "memoized"], check=True)
    statistics = folder / "statistics.json"
    for settings in ({"MEMOIZE_VERIFY": "1"}, {"MEMOIZE_STATS": str(statistics)},
                     {"MEMOIZE_ADAPT": "1", "MEMOIZE_BUDGET": "64K"}):
        try:
            found = output_of(folder / "memoized", 20, **settings)
        except subprocess.TimeoutExpired:
            if ends_unoptimised(build, folder / "unoptimised"):
                raise
            return Counter(skipped=1)
        if found != expected:
            raise ValueError(f"the output differs with {settings}")
    tables = json.loads(statistics.read_text())["functions"] if statistics.exists() else []
    generated = [table for table in tables if table["name"].startswith("func_")]
    return Counter(compared=1, functions=len(generated), functions_hit=sum(table["hits"] > 0 for table in generated),
                   helpers=len(tables) - len(generated))


def run(seed: int) -> Counter[str]:
    folder = Path(tempfile.mkdtemp(prefix=f"csmith-{seed}-"))
    try:
        counts = compare(seed, sys.argv[1 + seed % 2], folder)
    except (subprocess.SubprocessError, ValueError) as error:
        print(f"seed {seed}, kept in {folder}: {error}", file=sys.stderr)
        return Counter(failed=1)
    shutil.rmtree(folder)
    return counts


def main() -> None:
    with ThreadPoolExecutor(os.cpu_count()) as pool:
        counts = sum(pool.map(run, range(int(sys.argv[3]), int(sys.argv[4]) + 1)), Counter[str]())
    print(*(f"{name}={counts[name]}" for name in ("compared", "skipped", "failed", "functions", "functions_hit",
                                                  "helpers")))
    sys.exit(counts["failed"] > 0 or counts["functions_hit"] == 0)


if __name__ == "__main__":
    main()
