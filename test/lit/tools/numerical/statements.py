"""The grammar of a function's body: loops over arrays, the tests that protect them, and calls of helpers."""

import expressions
import idioms
import loops
import statics
from builder import PARTICLE, Builder, Parameter, Place, Scope


def store(b: Builder, place: Place) -> str:
    if b.chance(0.03):
        to, source = (b.spell.element(b.array(writable, PARTICLE).pointer, expressions.index(b, place))
                      for writable in (True, False))
        return f"{to} = {source};"
    target, kind = expressions.element(b, place, writable=True)
    operator = "=" if kind == "int" else b.pick(["=", "=", "=", "+=", "*="])
    stored = "s" if b.chance(0.1) else expressions.value(b, place)
    return f"{target} {operator} {expressions.converted(b, kind, stored)};"


def assignment(b: Builder, place: Place) -> str:
    if not (place.cursor and not b.rarely()) and b.chance(0.7 if b.scopes[0].result == "void" else 0.3):
        return store(b, place)
    return f"{b.pick(['s +=', 's +=', 's -=', 's = 0.5 * s +'])} {expressions.value(b, place)};"


def early_return(b: Builder) -> str:
    return "return;" if b.scopes[-1].result == "void" else "return -1;"


def protection(b: Builder, place: Place) -> str:
    """A statement that may keep those after it from running."""
    test = expressions.condition(b, place)
    if b.is_cxx and b.chance(0.5):
        if b.chance(0.5):
            return f"if ({test}) throw 1;"
        return f"{b.helper('require', 'void', 'bool holds', ['if (!holds) throw 2;'])}({test});"
    return f"if ({test}) {b.pick(place.exits * 2 + (early_return(b),))}"


def switch(b: Builder, place: Place) -> list[str]:
    subject = f"{place.counter} % 3" if place.counter and b.chance(0.5) else b.scalar(b.pick("bbn"))
    lines = [f"switch ({subject}) {{"]
    for label in b.pick([["case 0:", "case 1:"], ["case 2:", "case 1:", "default:"], ["case 1:", "default:"]]):
        endings: list[list[str]] = [["break;"], ["break;"], [], [early_return(b)]]
        lines += [label, assignment(b, place), *b.pick(endings)]
    return [*lines, "}"]


def loop_body(b: Builder, place: Place) -> list[str]:
    is_outermost = not (place.outer and place.outer.exits)
    if place.bound and is_outermost and b.chance(0.2):
        inner = loops.loop(b, place, lambda nested: loop_body(b, nested))
        return inner + ([assignment(b, place)] if b.chance(0.3) else [])
    lines = [assignment(b, place) for _ in range(b.pick([1, 1, 1, 2]))]
    if not b.rarely():
        return lines
    match b.pick(["before", "before", "after", "if", "if", "else", "switch", "skip", "and"]):
        case "before":
            return [protection(b, place), *lines]
        case "after":
            return [*lines, protection(b, place)]
        case "else":
            return [f"if ({expressions.condition(b, place)}) {{", *lines, "} else {", assignment(b, place), "}"]
        case "switch":
            return switch(b, place)
        case "skip" if place.counter:
            return [f"if ({expressions.condition(b, place)}) {place.counter}++;", *lines]
        case "and":
            return [f"s += {expressions.condition(b, place)} {b.pick(['&&', '||'])} {expressions.load(b, place)} > 1;"]
    return [f"if ({expressions.condition(b, place)}) {{", *lines, "}"]


def reassignment(b: Builder) -> list[str]:
    """Changes what a parameter means for the statements after it."""
    n = b.scalar("n")
    if b.chance(0.5):
        other = b.scalar("n", another=True) if b.chance(0.3) else "3"
        alias = b.local("alias")
        return b.pick([[f"if ({n} > {other}) {n} = {other};"], [f"{n} /= 2;"], [f"{n}++;"], [f"if ({n} > 0) --{n};"],
                       [f"{n} = {other};"], [f"{b.size_type}* {alias} = &{n};", f"*{alias} += 1;"]])
    writable = b.chance(0.4)
    array, other_array = b.array(writable), b.array(writable)
    if not array.parameter.can_advance:
        return [f"{n} -= {n} % 2;"]
    if other_array is not array:
        return [f"if ({expressions.condition(b, Place())}) {array.pointer} = ({array.type}*){other_array.pointer};"]
    if b.chance(0.5):
        return [f"{b.spell.advance(array.pointer, b.scalar('o'))};"]
    return [f"if ({n} > 0) {{", f"{b.spell.advance(array.pointer, '1')};", f"{n}--;", "}"]


def through_locals(b: Builder) -> list[str]:
    """A loop whose pointer and count are locals, which may have been assigned again."""
    writable = b.chance(0.5)
    array, part, length, i = b.array(writable), b.local("part"), b.local("length"), b.local("i")
    start = b.spell.advanced(array.pointer, b.scalar("o")) if b.chance(0.6) else array.pointer
    lines = [f"{'' if writable else 'const '}{array.type}* {part} = {start};",
             f"{b.size_type} {length} = {expressions.count(b)};"]
    if b.chance(0.5):
        change = b.pick([f"{length} /= 2", f"{length} += 2", b.spell.advance(part, "1")])
        lines.append(f"if ({expressions.condition(b, Place())}) {change};")
    cell, factor = b.spell.element(part, i), expressions.factor(b, Place(i, length))
    use = f"{cell} = {expressions.converted(b, array.type, factor)};" if writable else f"s += {cell} * {factor};"
    return [*lines, f"for ({b.size_type} {i} = 0; {i} < {length}; {i}++) {use}"]


def ordered(scope: Scope) -> list[Parameter]:
    """Scalars come first, since the bounds of a variable-length array must."""
    return sorted(scope.parameters, key=lambda parameter: not parameter.is_scalar)


def declarations(scope: Scope) -> str:
    return ", ".join(parameter.declaration for parameter in ordered(scope)) or "void"


def helper_call(b: Builder) -> list[str]:
    b.scopes.append(Scope("double"))
    lines = [*([protection(b, Place())] if b.chance(0.3) else []), *step(b)]
    scope = b.scopes.pop()
    body = [*scope.entry, "double s = 0;", *lines, "return s;"]
    arguments = []
    for parameter in ordered(scope):
        if parameter.can_advance and b.chance(0.2):
            arguments.append(b.spell.advanced(parameter.name, b.scalar("o")))
        elif parameter in b.scalars.get("n", []) and b.chance(0.2):
            arguments.append(b.pick([f"{parameter.name} / 2", f"{parameter.name} + 1", "2"]))
        else:
            arguments.append(parameter.name)
    name = b.local("part")
    if b.is_cxx and b.chance(0.4):
        start = [f"auto {name} = []({declarations(scope)}) -> double {{", *body, "};"]
    else:
        start, name = [], b.helper(name, "double", declarations(scope), body)
    call = f"{name}({', '.join(arguments)})"
    return [*start, f"s += {expressions.condition(b, Place())} ? {call} : 1;" if b.chance(0.2) else f"s += {call};"]


def step(b: Builder) -> list[str]:
    """One thing that a numerical function does."""
    if len(b.scopes) < 3 and b.chance(0.12):
        return helper_call(b)
    if b.chance(0.55):
        return loops.loop(b, Place(), lambda place: loop_body(b, place))
    if b.chance(0.25):
        return switch(b, Place()) if b.chance(0.25) else [assignment(b, Place())]
    return b.pick([idioms.matrices, idioms.matrices, idioms.matrices, idioms.byte_blocks, idioms.byte_blocks,
                   idioms.strings, idioms.strings, idioms.strings, idioms.scratch, idioms.compaction,
                   through_locals])(b)


def protected_step(b: Builder) -> list[str]:
    before = reassignment(b) if b.rarely() else []
    if not b.chance(0.2 + b.rarity / 2):
        return before + step(b)
    if b.chance(0.55):
        return [*before, protection(b, Place()), *step(b)]
    test = expressions.condition(b, Place())
    match b.pick(["if", "if", "else", "goto"]):
        case "else":
            return [*before, f"if ({test}) {{", *step(b), "} else {", *step(b), "}"]
        case "goto":
            label = b.local("skip")
            return [*before, f"if ({test}) goto {label};", "{", *step(b), "}", f"{label}:;"]
    return [*before, f"if ({test}) {{", *step(b), "}"]


def function_body(b: Builder) -> list[str]:
    scope = b.scopes[0]
    lines = [line for _ in range(b.pick([1, 1, 1, 2, 2, 3] if b.rarity > 0.1 else [1])) for line in protected_step(b)]
    if b.chance(0.25):
        lines.append(f"s += {statics.variable(b, b.pick(['double', 'int']))};")
    has_no_output = scope.result == "void" and not any(writable for writable, _ in b.arrays)
    if has_no_output or b.chance(0.25):
        lines += idioms.out_parameter(b)
    if scope.result != "void":
        lines.append(f"return {expressions.converted(b, scope.result, 's')};")
    return [*scope.entry, "double s = 0;", *lines]
