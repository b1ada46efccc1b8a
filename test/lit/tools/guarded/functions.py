"""Generates the function under test and its callees, with random control flow around their effects and state."""

from collections.abc import Callable
from dataclasses import dataclass, field

import effects
import states
from program import CALLEES, CALLER, HEADER, SIGNATURE, Program, function_name

FEATURES: dict[str, Callable[[Program, str], str]] = {
    "effect": effects.conditional, "setting": states.setting, "lazy": states.lazy, "scratch": states.scratch,
}


@dataclass
class Body:
    """Generates the body of one function."""

    p: Program
    home: str
    features: list[str]
    calls: list[str]
    made: list[str] = field(default_factory=list)  # A statement that comes again shares its state.
    has_label: bool = False

    def simple(self, exits: list[str]) -> str:
        p = self.p
        if p.chance(0.2):
            leave = p.pick(["return s + 1;", "goto fail;", *exits, *exits])
            self.has_label |= leave == "goto fail;"
            return f"if ({p.condition(self.home)}) {leave}"
        if p.chance(0.25):
            return p.pick([*self.calls, *self.made, "s = s * 7 + a;", "s ^= (s >> 3) + b;"])
        self.made.append(FEATURES[p.pick(self.features)](p, self.home))
        return self.made[-1]

    def block(self, depth: int, exits: list[str]) -> str:
        return "\n".join(self.statement(depth, exits) for _ in range(1 + self.p.chance(0.4)))

    def statement(self, depth: int, exits: list[str], inner: str = "") -> str:
        """Returns a random statement, which holds `inner` if that is given."""
        p = self.p
        if depth == 0 or p.chance(0.5):
            return inner or self.simple(exits)
        kind = p.pick(["if", "else", "bare", "switch", "for", "while", "once", *["try", "try", "scope"] * p.is_cxx])
        condition, i = p.pick([p.condition(self.home), f"!({p.condition(self.home)})", "s & 4"]), f"i{depth}"
        if kind == "bare":
            return f"if ({condition})\n{inner or self.simple(exits)}"
        within = ["break;", "continue;"] if kind in ("for", "while", "once") else exits
        first = inner or self.block(depth - 1, within)
        if kind == "else":
            return f"if ({condition}) {{\n{first}\n}} else {{\n{self.block(depth - 1, exits)}\n}}"
        if kind == "switch":
            second = self.block(depth - 1, [*exits, "break;"])
            return f"switch (a % 4) {{\ncase 0:\n{second}\ncase 1:\ncase 2:\n{first}\nbreak;\ndefault:\ns += 6;\n}}"
        if kind == "try" and not p.is_marked:
            caught = p.pick(["const Loud&", "const Quiet&", "..."])
            handler = p.pick(["s += 11;", "return 12;", "if (b & 1) throw;", f"{effects.log(p)};"])
            return f"try {{\n{first}\n}} catch ({caught}) {{\n{handler}\n}}"
        if kind == "scope" and not p.is_marked:
            return f"{{\n{effects.scoped_object(p, self.home)}\n{first}\n}}"
        return {
            "for": f"for (unsigned {i} = 0; {i} < b % 3 + {p.number(2)}; ++{i}) {{\ns += {i};\n{first}\n}}",
            "while": f"{{\nunsigned {i} = a % 3 + 1;\nwhile ({i}--) {{\n{first}\n}}\n}}",
            "once": f"do {{\n{first}\n}} while (0);",
        }.get(kind, f"if ({condition}) {{\n{first}\n}}")

    def text(self, entry: str) -> str:
        statements = [self.statement(2, []) for _ in range(1 + self.p.number(2))]
        statements += [self.statement(1, [], call) for call in self.calls]
        self.p.random.shuffle(statements)
        label = f"\nfail:\n{effects.effect(self.p, self.home)};\nreturn 99;" if self.has_label else ""
        return "\n".join([f"unsigned s = a * 17 + b;{entry}", *statements, f"return s;{label}"])


def body(p: Program, home: str, levels: int, features: list[str], counter: str, is_root: bool = False) -> str:
    """Returns the body of a function, after defining `levels` levels of callees below it."""
    calls = []
    for _ in range(1 + p.chance(0.25) if levels else 0):
        file = p.pick([CALLER, CALLEES, CALLEES, HEADER])
        callee = p.function(file, "callee", body(p, file, levels - 1, features, counter), home)
        calls.append(f"s = s * 3 + {callee}({p.pick(['a, b', 'a, b', 'b, a', 'a + 1, b', 'a, s % 4'])});")
    counts = counter and (levels == 0 or p.chance(0.6 if is_root else 0.3))
    return Body(p, home, features, calls).text(f"\n++{counter};" if counts else "")


def generate(seed: int) -> Program:
    p = Program(seed)
    # One hard construct gets a function refused and so hides the others. Most programs therefore have few kinds.
    kinds = ["effect", "setting"] if p.is_marked else ["effect", "effect", "setting", "setting", "lazy", "scratch"]
    features = [p.pick(kinds) for _ in range(1 + p.number(3))]
    head = f"unsigned {function_name(seed)}{SIGNATURE}"
    p.text[HEADER].append(f"{head};")
    for _ in range(features.count("setting")):
        states.add_setting(p)
    counter = p.shared_variable("evaluations") if p.is_marked else ""
    p.observed += [counter] * p.is_marked
    text = body(p, CALLER, p.pick([1, 1, 2, 2, 3]), features, counter, is_root=True)
    p.text[CALLER].append(f"#pragma memoize counter({counter})\n" * p.is_marked + f"{head} {{\n{text}\n}}")
    return p
