"""The state of one function while it is generated: its random choices, and the parameters and helpers made so far."""

import random
from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import TypeVar

from spelling import Plain

T = TypeVar("T")

PARTICLE = "struct particle"
LAYOUTS = {"double": "d", "float": "f", "int": "i", "char": "c", PARTICLE: "dfi"}  # As driver.h describes them.


@dataclass
class Parameter:
    name: str
    declaration: str
    argument: str  # What the driver passes, in terms of its `scalars` and `arrays`.
    is_scalar: bool = False
    can_advance: bool = False


@dataclass
class Array:
    pointer: str  # For example "x1", or "v2->data".
    type: str
    parameter: Parameter
    length: str = ""  # The field that counts it, if it is in a struct.


@dataclass
class Scope:
    """The function or one of its helpers. Each has an accumulator, `double s`."""

    result: str
    parameters: list[Parameter] = field(default_factory=list)
    entry: list[str] = field(default_factory=list)  # Statements that come before all others.


@dataclass
class Place:
    """What the loops around a statement offer it."""

    counter: str = ""
    bound: str = ""  # If set, the counter is less than this.
    positive: bool = False  # The counter is at least 1.
    outer: "Place | None" = None
    exits: tuple[str, ...] = ()  # Statements that leave the loop or the trip.
    cursor: str = ""  # The element that a walking pointer has reached.


class Builder:
    def __init__(self, seed: int, is_cxx: bool, spelling: Plain) -> None:
        self.seed = seed
        self.is_cxx = is_cxx
        self.spell = spelling
        self.random = random.Random(seed)
        # One hard construct gets a function refused and so hides the others. Most functions therefore have few.
        self.rarity = self.pick([0.04, 0.08, 0.15, 0.15, 0.3, 0.5])
        self.size_type = self.pick(["int", "int", "int", "long", "unsigned", "size_t"])
        self.is_signed = self.size_type in ("int", "long")
        self.real_type = self.pick(["double", "double", "double", "float", "int"])
        self.scopes = [Scope(self.pick(["void", "void", "double", "double", "int"]))]
        self.definitions: dict[str, list[str]] = {}  # The helpers and statics, in an order that compiles.
        self.scalar_roles = ""
        self.layouts: list[str] = []
        self.static_setters: list[str] = []  # For each cell, the statements that give it `value`.
        self.static_reads: dict[str, str] = {}
        self.scalars: dict[str, list[Parameter]] = {}
        self.arrays: dict[tuple[bool, str], list[Array]] = {}
        self.names = 0

    def pick(self, choices: Sequence[T]) -> T:
        return self.random.choice(choices)

    def chance(self, probability: float) -> bool:
        return self.random.random() < probability

    def rarely(self) -> bool:
        return self.chance(self.rarity)

    def local(self, stem: str) -> str:
        self.names += 1
        return f"{stem}{self.names}"

    def file_name(self, stem: str) -> str:
        """A name that no other seed in the translation unit has."""
        return f"{stem}_{self.seed}{self.spell.suffix}"

    def helper(self, stem: str, result: str, parameters: str, body: list[str]) -> str:
        name = self.file_name(stem)
        self.definitions[name] = [f"static {result} {name}({parameters}) {{", *body, "}"]
        return name

    def use(self, parameter: Parameter) -> str:
        """Makes the function take the parameter, and hand it down to the helper that is being generated."""
        for scope in self.scopes:
            if parameter not in scope.parameters:
                scope.parameters.append(parameter)
        return parameter.name

    def scalar_argument(self, role: str) -> str:
        self.scalar_roles += role.upper() if self.is_signed and role in "nos" else role
        cast = {"t": "", "b": "(int)"}.get(role, f"({self.size_type})")
        return f"{cast}scalars[{len(self.scalar_roles) - 1}]"

    def array_argument(self, layout: str) -> str:
        self.layouts.append(layout)
        return f"arrays[{len(self.layouts) - 1}]"

    def new_scalar(self, role: str) -> Parameter:
        name = self.local({"n": "n", "o": "offset", "s": "stride", "b": "mode", "t": "t"}[role])
        kind = {"t": "double", "b": "int"}.get(role, self.size_type)
        return Parameter(name, f"{kind} {name}", self.scalar_argument(role), is_scalar=True)

    def scalar(self, role: str, another: bool = False) -> str:
        """A parameter with one of the roles in driver.h. There are at most two of a role to choose from."""
        known = self.scalars.setdefault(role, [])
        if not known or (another and len(known) < 2):
            known.append(self.new_scalar(role))
        return self.use(known[-1] if another else known[0])

    def new_pointer(self, stem: str, kind: str, writable: bool) -> Parameter:
        name = self.local(stem)
        const = "" if writable or self.chance(0.15) else "const "
        declarator = f" {name}[]" if self.chance(0.15) else f"* {name}"
        return Parameter(name, const + kind + declarator, f"({kind}*){self.array_argument(LAYOUTS[kind])}")

    def new_array(self, kind: str, writable: bool) -> Array:
        if kind != "double" or not self.chance(self.rarity / 2):
            parameter = self.new_pointer("y" if writable else "x", kind, writable)
            parameter.can_advance = True
            return Array(parameter.name, kind, parameter)
        name = self.local("v")
        fields = f"{{(double*){self.array_argument('d')}, (int){self.scalar_argument('n')}}}"
        value = f"series{fields}" if self.is_cxx else f"(struct series){fields}"
        if self.chance(0.4):
            parameter, access = Parameter(name, f"struct series {name}", value), "."
        elif self.is_cxx:
            parameter, access = Parameter(name, f"const series& {name}", value), "."
        else:
            parameter, access = Parameter(name, f"const struct series* {name}", "&" + value), "->"
        return Array(f"{name}{access}data", kind, parameter, f"{name}{access}size")

    def array(self, writable: bool, kind: str = "") -> Array:
        kind = kind or self.real_type
        known = self.arrays.setdefault((writable, kind), [])
        if not known or (len(known) < 2 and self.chance(0.25)):
            known.append(self.new_array(kind, writable))
        array = self.pick(known)
        self.use(array.parameter)
        return array
