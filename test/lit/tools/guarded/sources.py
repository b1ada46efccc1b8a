"""Turns seeds of one language into the files of a test program: a header, two sources and a driver."""

import effects
import functions
from program import DRIVER, FILES, HEADER, SIGNATURE, Program, function_name, is_cxx

STEPS = 40

C_PRELUDE = "#include <errno.h>\n#include <stdio.h>\n#include <string.h>\n"
CXX_PRELUDE = """\
#include <cerrno>
#include <cstdio>
#include <vector>
struct Quiet { unsigned code; };
struct Loud : Quiet { explicit Loud(unsigned a) : Quiet{a} { printf("thrown %u\\n", a); } };
"""

# Without arguments, the program runs every seed. An argument is the number of seeds to pass over.
MAIN = """\
int main(int argc, char** argv) {{
int skipped = 0;
if (argc > 1) sscanf(argv[1], "%d", &skipped);
setvbuf(stdout, 0, _IOLBF, BUFSIZ);
{runs}
return 0;
}}"""


def driver(p: Program) -> str:
    """Returns a function that takes the seed's steps, and prints all that can be seen after each."""
    actions = [f"{function_name(p.seed)}(a, b)", *p.actions]
    steps = []
    for _ in range(STEPS):
        a, b = p.pick(p.arguments)
        is_change = p.actions and p.chance(0.2)
        steps.append(f"{{{1 + p.number(len(p.actions))}, {a}, {p.number(8)}}}" if is_change else f"{{0, {a}, {b}}}")
    cases = "".join(f"case {number}: s = {action}; break;\n" for number, action in enumerate(actions))
    act = f"switch (action) {{\n{cases}}}"
    if p.is_cxx:
        act = f"try {{\n{act}\n}} catch (const Quiet& thrown) {{\ns = 1000 + thrown.code;\n}}"
    return "\n".join([
        f"static void step_{p.seed}(unsigned action, {SIGNATURE[1:]} {{", "unsigned s = 0;",
        'printf("action %u with %u, %u\\n", action, a, b);', "errno = a & 1 ? EINTR : 0;", act,
        'printf("result %u errno %d\\n", s, errno);',
        *(f'printf("{shown} %u\\n", {shown});' for shown in p.observed), "}",
        f"static void run_{p.seed}(void) {{", f"static const unsigned steps[][3] = {{{', '.join(steps)}}};",
        f'puts("seed {p.seed}");',
        f"for (int i = 0; i < {STEPS}; ++i) step_{p.seed}(steps[i][0], steps[i][1], steps[i][2]);", "}",
    ])


def indented(pieces: list[str]) -> str:
    text, depth = "", 0
    for line in "\n".join(pieces).splitlines():
        depth -= line.startswith("}")
        text += "  " * depth + line + "\n"
        depth += line.endswith("{")
    return text


def file_name(file: str, seed: int) -> str:
    return file + (".h" if file == HEADER else ".cpp" if is_cxx(seed) else ".c")


def files(seeds: list[int]) -> dict[str, str]:
    """Returns the text of each file by its name."""
    text = {file: [f'#include "{HEADER}.h"'] for file in FILES}
    text[HEADER] = [CXX_PRELUDE if is_cxx(seeds[0]) else C_PRELUDE, effects.MACROS]
    for seed in seeds:
        p = functions.generate(seed)
        p.text[DRIVER].append(driver(p))
        for file in FILES:
            text[file] += ["", *p.text[file]]
    runs = "\n".join(f"if (skipped <= {number}) run_{seed}();" for number, seed in enumerate(seeds))
    text[DRIVER].append(MAIN.format(runs=runs))
    return {file_name(file, seeds[0]): indented(text[file]) for file in FILES}
