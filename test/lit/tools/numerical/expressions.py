"""Counts, indexes, values and conditions.

No expression has a side effect. Integers stay small enough not to overflow: arguments are at most 1,000, and what is
stored in an int array at most 100. An index may be out of range, since the driver leaves out a call in which it is.
"""

import statics
from builder import PARTICLE, Builder, Place


def count(b: Builder) -> str:
    """A number of trips or elements. It needs no parentheses."""
    for arrays in b.arrays.values():
        for array in arrays:
            if array.length and b.chance(0.7):
                b.use(array.parameter)
                return array.length
    if not b.rarely():
        return b.scalar("n") if b.chance(0.9) else b.pick(["1", "3", "4"])
    n = b.scalar("n")
    match b.pick(["arithmetic", "arithmetic", "least", "static", "data", "other"]):
        case "arithmetic":
            return b.pick([f"({n} - 1)", f"({n} + 1)", f"({n} / 2)", f"(2 * {n})", f"({n} % 4)", f"({n} & ~1)",
                           f"(unsigned char){n}", "0"])
        case "least":
            other = b.scalar("n", another=True)
            return f"({n} < {other} ? {n} : {other})"
        case "static":
            return statics.variable(b, "int")
        case "data":
            return b.spell.element(b.array(False, "int").pointer, "0")
    return b.scalar("n", another=True)


def index_helper(b: Builder, stem: str, formula: str, arguments: list[str]) -> str:
    parameters = ", ".join(f"{b.size_type} {name}" for name in "ijn"[:len(arguments)])
    return f"{b.helper(stem, b.size_type, parameters, [f'return {formula};'])}({', '.join(arguments)})"


def matrix_index(b: Builder, row: str, place: Place) -> str:
    column = place.counter
    width = place.bound if place.bound and b.chance(0.7) else b.scalar("n", another=True)
    match b.pick(["rows", "rows", "rows", "columns", "triangle", "helper", "sum"]):
        case "rows":
            return f"{row} * {width} + {column}"
        case "columns":
            return f"{row} + {column} * {width}"
        case "triangle":
            return f"{row} * ({row} + 1) / 2 + {column}"
        case "helper":
            return index_helper(b, "row_major", "i * n + j", [row, column, width])
    return b.pick([f"{row} + {column}", f"{row} - {column}", row])


def unusual_index(b: Builder, place: Place) -> str:
    i = place.counter
    match b.pick(["shape", "shape", "reversed", "gather", "helper", "blas", "row"]):
        case "reversed" if place.bound:
            n = place.bound
            return b.pick([f"{n} - 1 - {i}", f"{n} - {i}", f"{i} + 1 < {n} ? {i} + 1 : 0"])
        case "gather":
            return b.spell.element(b.array(False, "int").pointer, i)
        case "helper":
            return index_helper(b, "shifted", "i + j", [i, b.scalar("o")])
        case "blas" if place.bound and b.is_signed:
            stride = b.scalar("s")
            return f"({stride} < 0 ? (1 - {place.bound}) * {stride} : 0) + {i} * {stride}"
        case "row":
            return f"{b.scalar('o')} * {b.scalar('n')} + {i}"
    return b.pick([f"{i} / 2", f"{i} % 3", f"{i} & 1", f"{i} ^ 1", f"{i} * {i}", f"{i} >> 1",
                   f"{i} > 0 ? {i} - 1 : 0"])


def index(b: Builder, place: Place) -> str:
    i = place.counter
    if not i:
        if b.chance(0.5):
            return b.pick(["0", "0", "1", "2"])
        return b.scalar("o") if b.chance(0.5) else f"{b.scalar('n')} - 1"
    if place.outer and place.outer.counter and b.chance(0.7):
        return matrix_index(b, place.outer.counter, place)
    if b.rarely():
        return unusual_index(b, place)
    match b.pick(["same"] * 7 + ["offset", "stride", "both", "near"]):
        case "offset":
            return f"{b.scalar('o')} + {i}"
        case "stride":
            return f"{i} * {b.scalar('s')}"
        case "both":
            return f"{b.scalar('o')} + {i} * {b.scalar('s')}"
        case "near":
            return b.pick([f"{i} + 1", f"2 * {i}", f"2 * {i} + 1"])
    return f"{i} - 1" if place.positive and b.chance(0.4) else i


def element(b: Builder, place: Place, writable: bool) -> tuple[str, str]:
    """A number in an array, and its type."""
    if b.chance(0.08):
        name, kind = b.pick([("mass", "double"), ("charge", "float"), ("kind", "int")])
        return f"{b.spell.element(b.array(writable, PARTICLE).pointer, index(b, place))}.{name}", kind
    array = b.array(writable)
    return b.spell.element(array.pointer, index(b, place)), array.type


def load(b: Builder, place: Place) -> str:
    if place.cursor and (not place.counter or b.chance(0.7)):
        return place.cursor
    if b.chance(b.rarity / 4):
        array = b.array(False)
        body = [f"return {b.spell.element('from', 'i')};"]
        at = b.helper("at", array.type, f"const {array.type}* from, {b.size_type} i", body)
        return f"{at}({array.pointer}, {index(b, place)})"
    return element(b, place, writable=b.chance(0.12))[0]


def factor(b: Builder, place: Place) -> str:
    match b.pick(["load", "load", "real", "real", "constant", "counter", "static", "table"]):
        case "load":
            return load(b, place)
        case "real":
            return b.scalar("t")
        case "counter" if place.counter:
            return f"({place.counter} + 1.0)"
        case "static":
            return statics.variable(b, b.pick(["double", "double", "int"]))
        case "table":
            return statics.table_element(b, place.counter or b.scalar("o"))
    return b.pick(["0.5", "2.0", "1.25"])


def value(b: Builder, place: Place) -> str:
    first = load(b, place) if b.chance(0.85) else factor(b, place)
    if b.chance(b.rarity / 2):
        return f"({condition(b, place)} ? {first} : {factor(b, place)})"
    if b.chance(0.1):
        return f"{b.pick(['fabs', 'floor', 'cos'])}((double){first})"
    return first if b.chance(0.3) else f"{first} {b.pick('+-**')} {factor(b, place)}"


def converted(b: Builder, kind: str, expression: str) -> str:
    """The expression in a form that can be stored in this type, whatever its value."""
    if kind != "int":
        return expression
    return f"{b.helper('quantize', 'int', 'double v', ['return v > -50 && v < 50 ? (int)(2 * v) : 0;'])}({expression})"


def size_test(b: Builder, place: Place) -> str:
    left = place.counter if place.counter and b.chance(0.7) else b.scalar(b.pick("nnno"))
    if b.chance(0.5):
        return f"{left} {b.pick(['> 0', '<= 0', '== 0', '!= 0', '< 2', '> 1', '> 4', '<= 5', '% 2', '< 100'])}"
    return f"{left} {b.pick(['<', '<=', '>', '>=', '==', '!='])} {b.scalar('n', another=True)}"


def simple_condition(b: Builder, place: Place) -> str:
    match b.pick(["size"] * 4 + ["null", "real", "real", "data", "data", "flag", "static"]):
        case "size":
            return size_test(b, place)
        case "null":
            pointer = b.array(b.chance(0.4)).pointer
            return b.pick([f"!{pointer}", f"{pointer} == NULL", f"{pointer} != NULL"])
        case "real":
            t = b.scalar("t")
            return b.pick([f"{t} > 0", f"{t} == 0", f"!({t} >= 1)", f"{t} != {t}", f"fabs({t}) < 1.5", f"{t} <= 0.5"])
        case "data":
            return "s > 3" if b.chance(0.25) else f"{load(b, place)} {b.pick(['> 0', '<= 0', '== 0', '> 2'])}"
        case "flag":
            return b.scalar("b") + b.pick([" != 0", " == 1", " & 1"])
    return f"{statics.variable(b, 'int')} > 2"


def condition(b: Builder, place: Place) -> str:
    """An operand for && or ?: that needs no parentheses."""
    if b.chance(0.2):
        return f"({simple_condition(b, place)} {b.pick(['&&', '||'])} {simple_condition(b, place)})"
    if b.chance(0.1):
        fits = b.helper("fits", "int", f"{b.size_type} n, {b.size_type} room", ["return n > 0 && n <= room;"])
        return f"{b.pick(['', '!'])}{fits}({b.scalar('n')}, {b.scalar('n', another=True)})"
    return simple_condition(b, place)
