"""Turns seeds into the two translation units of a test program.

One has the functions under test, and is all that the memoizer sees. The other has their measuring copies and the
driver's table.
"""

import statements
from builder import Builder
from spelling import Measuring, Plain

PRELUDE = """\
#include <math.h>
#include <stdarg.h>
#include <stdio.h>
#include <string.h>

struct particle { double mass; float charge; int kind; };
struct series { double* data; int size; };

struct option { char kind; void* at; };
void assign_to_option(const struct option* option, int value);
void assign_to_rest(int value, int kind, ...);
"""

# These stand for a library whose source the memoizer cannot see.
LIBRARY = """
void assign_to_option(const struct option* option, int value) {
  if (option->kind == 'i') *(int*)option->at = value;
  if (option->kind == 'd') *(double*)option->at = value;
}

void assign_to_rest(int value, int kind, ...) {
  va_list rest;
  va_start(rest, kind);
  if (kind == 'i') *va_arg(rest, int*) = value;
  if (kind == 'd') *va_arg(rest, double*) = value;
  va_end(rest);
}
"""


def is_cxx(seed: int) -> bool:
    return seed % 8 == 0


def function_name(seed: int) -> str:
    return f"f_{seed}"


def indented(lines: list[str]) -> str:
    text, depth = "", 0
    for line in lines:
        depth -= line.startswith("}")
        text += "  " * depth + line + "\n"
        depth += line.endswith("{")
    return text


def generate(seed: int, spelling: Plain) -> tuple[Builder, str]:
    b = Builder(seed, is_cxx(seed), spelling)
    body = statements.function_body(b)
    scope = b.scopes[0]
    return b, "\n" + indented([
        *(line for definition in b.definitions.values() for line in definition),
        f"{scope.result} {function_name(seed)}{spelling.suffix}({statements.declarations(scope)}) {{", *body, "}",
        *([f"void {b.file_name('set')}(int cell, int value) {{",
           *(f"if (cell == {cell}) {{ {setter} }}" for cell, setter in enumerate(b.static_setters)),
           "}"] if b.static_setters else []),
    ])


def invoker(b: Builder) -> str:
    """Declares the copy under test, and defines the function through which the driver calls either copy."""
    scope, name = b.scopes[0], function_name(b.seed)
    arguments = ", ".join(parameter.argument for parameter in statements.ordered(scope))
    call = f"((__typeof__(&{name}))function)({arguments})"
    body = f"{call}; return 0;" if scope.result == "void" else f"return {call};"
    return indented([
        f"{scope.result} {name}({statements.declarations(scope)});",
        f"void set_{b.seed}(int cell, int value);",
        f"static double invoke_{b.seed}(void (*function)(void), const double* scalars, void* const* arrays) {{",
        f"try {{ {body} }} catch (int thrown) {{ return -1000 - thrown; }}" if b.is_cxx else body,
        "}",
    ])


def table_row(b: Builder) -> str:
    layouts = "".join(f'"{layout}", ' for layout in b.layouts)
    copies = ", ".join(f"{{(void (*)(void)){function_name(b.seed)}{suffix}, "
                       f"{f'set_{b.seed}{suffix}' if b.static_setters else 'NULL'}}}"
                       for suffix in (Plain.suffix, Measuring.suffix))
    inputs = f'"{b.scalar_roles}", {{{layouts}NULL}}, {len(b.static_setters)}'
    return f"  {{{b.seed}, {inputs}, invoke_{b.seed}, {copies}}},\n"


def tested_unit(seeds: list[int]) -> str:
    return PRELUDE + "".join(generate(seed, Plain())[1] for seed in seeds)


def measuring_unit(seeds: list[int]) -> str:
    text, rows = '#include "driver.h"\n' + PRELUDE + LIBRARY, ""
    for seed in seeds:
        b, source = generate(seed, Measuring())
        assert len(b.scalar_roles) <= 24 and len(b.layouts) <= 24 and len(b.static_setters) <= 32, "see driver.h"
        text += source + invoker(b)
        rows += table_row(b)
    return f"{text}\nconst struct subject subjects[] = {{\n{rows}}};\nconst int subject_count = {len(seeds)};\n"
