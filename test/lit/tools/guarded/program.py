"""Holds one seed's program while it is generated: its random choices, and the text of each file so far.

Every generated function takes `unsigned a, unsigned b` and accumulates its result in `unsigned s`, so a statement fits
into any of them. No expression has two operands whose order could matter.
"""

import random
from collections.abc import Sequence
from typing import TypeVar

T = TypeVar("T")

HEADER, CALLER, CALLEES, DRIVER = FILES = ("shared", "caller", "callees", "driver")
SIGNATURE = "(unsigned a, unsigned b)"


def is_cxx(seed: int) -> bool:
    return seed % 2 == 1


def has_counter(seed: int) -> bool:
    return seed % 7 == 0


def function_name(seed: int) -> str:
    return f"f_{seed}"


class Program:
    def __init__(self, seed: int) -> None:
        self.seed = seed
        self.is_cxx = is_cxx(seed)
        self.is_marked = has_counter(seed)  # A refused mark fails the build, so such a program stays simple.
        self.random = random.Random(seed)
        self.arguments = [(self.number(8), self.number(8)) for _ in range(4)]
        self.text: dict[str, list[str]] = {file: [] for file in FILES}
        self.actions: list[str] = []  # These are expressions in `a` and `b` by which the driver changes something.
        self.observed: list[str] = []  # The driver prints these expressions after each step.
        self.settings: list[dict[str, str]] = []  # Each has the expression that reads it in each file.
        self.setters: list[str] = []
        self.names = 0

    def number(self, limit: int) -> int:
        return self.random.randrange(limit)

    def chance(self, probability: float) -> bool:
        return self.random.random() < probability

    def pick(self, choices: Sequence[T]) -> T:
        return self.random.choice(choices)

    def name(self, stem: str) -> str:
        self.names += 1
        return f"{stem}{self.names}_{self.seed}"

    def owner(self, home: str) -> str:
        """Chooses the source file for a variable that code in `home` uses."""
        return home if home != HEADER and self.chance(0.6) else self.pick([CALLER, CALLEES])

    def variable(self, file: str, stem: str, suffix: str = "") -> str:
        """Defines a static variable."""
        name = self.name(stem)
        self.text[file].append(f"static unsigned {name}{suffix};")
        return name

    def shared_variable(self, stem: str, declarator: str = "unsigned {}") -> str:
        """Defines a variable that every file can name."""
        name = self.name(stem)
        self.text[HEADER].append(f"extern {declarator.format(name)};")
        self.text[self.pick([CALLER, CALLEES, DRIVER])].append(f"{declarator.format(name)};")
        return name

    def function(self, file: str, stem: str, body: str, user: str = DRIVER) -> str:
        """Defines a function in `file` that code in `user` can call, and returns how a call names it."""
        name, prefix, arguments = self.name(stem), "", ""
        if file == HEADER:
            prefix = "inline " if self.is_cxx else "static inline "
            if self.is_cxx and self.chance(0.5):
                prefix, arguments, body = "template <unsigned N> ", f"<{self.number(9)}>", f"b ^= N & 1;\n{body}"
        elif file == user and self.chance(0.7):
            prefix = "static "
        else:
            self.text[HEADER].append(f"unsigned {name}{SIGNATURE};")
        self.text[file].append(f"{prefix}unsigned {name}{SIGNATURE} {{\n{body}\n}}")
        return name + arguments

    def reach(self, file: str, statement: str, home: str) -> str:
        """Returns a statement for `home` that runs one that only `file` can hold."""
        if file == home and self.chance(0.6):
            return statement
        helper = self.function(file, "helper", f"unsigned s = a;\n{statement}\nreturn s;", home)
        return f"s = s * 3 + {helper}(a, b);"

    def observe(self, file: str, expression: str) -> None:
        """Lets the driver print an expression that only `file` can hold."""
        self.observed.append(self.function(file, "get", f"return {expression};") + "(0, 0)")

    def condition(self, home: str) -> str:
        """Returns a condition on an argument or a setting. Most are false for most calls."""
        if self.settings and self.chance(0.3):
            return f"{self.pick(self.settings)[home]} % 4 == 3"
        a, b = self.pick(self.arguments)
        return self.pick([f"a == {a}", f"b == {b}", "a > 5", "!(b & 3)", f"(a + b) % 5 == {self.number(5)}",
                          f"(a == {a} && b != {self.number(8)})", f"(a == {a} || b > 6)"])
