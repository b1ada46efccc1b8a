"""Statements on more than a flat array of numbers: rows, blocks of bytes, strings, single objects and scratch."""

import expressions
import loops
from builder import PARTICLE, Builder, Parameter, Place


def new_matrix(b: Builder, rows: str, columns: str, writable: bool) -> str:
    """A pointer to rows. If `rows` is not empty, it is declared as the bound."""
    name = b.local("a")
    declarator = f"(*{name})" if not rows and b.chance(0.4) else f"{name}[{rows}]"
    is_fixed = columns.isdigit()
    argument = b.array_argument("d" * int(columns) if is_fixed else "d")
    b.use(Parameter(name, f"{'' if writable or b.chance(0.5) else 'const '}double {declarator}[{columns}]",
                    f"(double (*)[{columns}]){argument}" if is_fixed else argument))
    for scope in b.scopes:
        scope.entry += b.spell.require(f"{columns} > 0 && {rows or 1} > 0")
        scope.entry += b.spell.declared(name, rows) if rows else []
    return name


def matrices(b: Builder) -> list[str]:
    spell = b.spell
    # The bounds are new parameters, so no other statement changes them.
    is_variable = not b.is_cxx and b.chance(0.35)
    columns = b.use(b.new_scalar("n")) if is_variable else b.pick("233")
    declared = "" if b.chance(0.5) else b.use(b.new_scalar("n")) if is_variable else b.pick("23")
    rows = declared or expressions.count(b)
    source = new_matrix(b, declared, columns, writable=False)
    target = new_matrix(b, declared, columns, writable=True) if b.chance(0.6) else ""

    def first_row(matrix: str) -> str:
        row = spell.element(matrix, "0")
        return b.pick([row, f"&{row}[0]", f"(double*){matrix}"])

    form = b.pick(["cells", "cells", "cells", "row", "flat", "bytes"])
    if form == "bytes" and target:
        size = f"{rows} * sizeof {target}[0]"
        to = spell.span(first_row(target), size)
        return [b.pick([f"memset({to}, 0, {size});", f"memmove({to}, {spell.span(first_row(source), size)}, {size});"])]
    i, j, p = b.local("i"), b.local("j"), b.local("p")
    if form == "flat":
        return [f"const double* {p} = {first_row(source)};",
                f"for ({b.size_type} {i} = 0; {i} < {rows} * {columns}; {i}++) s += {spell.element(p, i)};"]
    cell = spell.element(p, j) if form == "row" else f"{spell.element(source, i)}[{j}]"
    term = f"{cell} * {expressions.factor(b, Place(j, columns))}"
    statement = f"{spell.element(target, i)}[{j}] {b.pick(['=', '=', '+='])} {term};" if target else f"s += {term};"
    inner = b.pick([f"0; {j} < {columns}"] * 3 + [f"{i}; {j} < {columns}", f"0; {j} <= {i} && {j} < {columns}"])
    return [f"for ({b.size_type} {i} = 0; {i} < {rows}; {i}++) {{", *spell.trip(),
            *([f"const double* {p} = {spell.element(source, i)};"] if form == "row" else []),
            f"for ({b.size_type} {j} = {inner}; {j}++) {statement}", "}"]


def byte_blocks(b: Builder) -> list[str]:
    kind = b.pick([b.real_type] * 4 + [PARTICLE])
    size = f"{expressions.count(b)} * sizeof({kind})"

    def block(writable: bool) -> str:
        pointer = b.array(writable, kind).pointer
        return b.spell.span(b.spell.advanced(pointer, b.scalar("o")) if b.chance(0.3) else pointer, size)

    match b.pick(["memset", "memcpy", "memmove", "memcmp"]):
        case "memset":
            return [f"memset({block(True)}, 0, {size});"]
        case "memcpy":
            to, source = block(True), block(False)
            apart = f"(size_t)({to}) + {size} <= (size_t)({source}) || (size_t)({source}) + {size} <= (size_t)({to})"
            return [*b.spell.require(apart), f"memcpy({to}, {source}, {size});"]
        case "memmove":
            return [f"memmove({block(True)}, {block(b.chance(0.3))}, {size});"]
    return [f"s += memcmp({block(False)}, {block(True)}, {size}) == 0;"]


def strings(b: Builder) -> list[str]:
    spell, i = b.spell, b.local("i")
    text = b.array(False, "char").pointer
    letter, whole = spell.element(text, i), spell.string(text)
    form = b.pick(["library", "library", "walk", "walk", "limited", "limited", "copy", "copy"])
    if form == "library":
        return [b.pick([f"s += strlen({whole});", f"s += strcmp({whole}, \"ab\") > 0;",
                        f"s += strchr({whole}, 'b') != NULL;", f"s += strspn({whole}, \"ab\");",
                        f"s += {spell.element(text, f'strlen({whole}) / 2')};",
                        f"if ({spell.pointee(text)}) s += strlen({spell.string(spell.advanced(text, '1'))});"])]
    if form == "walk":
        p = b.local("p")
        return b.pick([
            [f"for (int {i} = 0; {letter}; {i}++) s += {letter} * ({i} + 1);"],
            [f"for (size_t {i} = 0; {i} < strlen({whole}); {i}++) s += {letter};"],
            [f"for (int {i} = 0; {letter}; {i} += 2) s += {letter};"],
            [f"for (int {i} = 0; {letter} && {letter} != ' '; {i}++) s += {letter};"],
            [f"for (int {i} = 0; {letter}; {i}++) s += {spell.element(text, f'{i} + 1')};"],
            [f"const char* {p} = {text};", f"while ({spell.pointee(p)}) s = 2 * s + {spell.pointee(p + '++')};"],
            [f"const char* {p} = {text};", f"while ({spell.pointee(p + '++')}) s += 1;", f"s += {spell.pointee(p)};"],
        ])
    n = b.scalar("n")
    if form == "limited":
        return [b.pick([f"s += strnlen({spell.string(text, n)}, {n});",
                        f"s += strncmp({spell.string(text, n)}, \"abc\", {n}) < 0;",
                        f"s += memchr({spell.span(text, f'(size_t){n}')}, 'a', {n}) != NULL;",
                        f"for ({b.size_type} {i} = 0; {i} < {n} && {letter}; {i}++) s += {letter};"])]
    to = b.array(True, "char").pointer
    room = spell.span(to, f"(size_t){n}")
    return [*spell.require(f"array_of({to}) != array_of({text})"), *b.pick([
        [f"strcpy({spell.span(to, f'strlen({whole}) + 1')}, {whole});"],
        [f"strcat({spell.span(to, f'strlen({spell.string(to)}) + strlen({whole}) + 1')}, {whole});"],
        [f"strncpy({room}, {spell.string(text, n)}, {n});"],
        [f"s += snprintf({room}, {n}, \"%s\", {whole});"],
        [f"int {i} = 0;", f"for (; {letter}; {i}++) {spell.element(to, i)} = {letter} ^ 1;",
         f"{spell.element(to, i)} = 0;"],
        [f"strcpy({spell.span(to, '2')}, \"a\");", f"{spell.element(to, '3')} = {spell.pointee(text)};"],
    ])]


def new_object(b: Builder, kind: str) -> str:
    """A pointer that is null or leads to one object, as the manual assumes even of calls that do not follow it."""
    name = b.use(b.new_pointer("out", kind, writable=True))
    for scope in b.scopes:
        scope.entry += b.spell.declared(name, "1")
    return name


def out_parameter(b: Builder) -> list[str]:
    """Hands the accumulator to the caller: always, sometimes, partly, or after reading what was there."""
    kind = b.pick(["double", "double", "int", PARTICLE])
    if b.is_cxx and kind != PARTICLE and b.chance(0.5):
        target, pointer = b.local("out"), ""
        argument = b.array_argument(kind[0])
        b.use(Parameter(target, f"{kind}& {target}", f"*({kind}*){argument}"))
        for scope in b.scopes:
            scope.entry += b.spell.require(f"{b.spell.span('&' + target, f'sizeof {target}')} != NULL")
    else:
        pointer = new_object(b, kind)
        target = b.spell.pointee(pointer)
    if kind == PARTICLE:
        mass, charge, sort = (b.spell.field(pointer, name) for name in ("mass", "charge", "kind"))
        fields = [f"{mass} = s;", f"{charge} = 1;", f"{sort} = s > 2;", f"{mass} += {charge};"]
        writes = b.random.sample(fields, b.pick([1, 2, 3, 4]))
    else:
        stored = f"{target} = {expressions.converted(b, kind, 's')};"
        writes = b.pick([[stored], [stored], [f"s += {target};", stored], [f"if (s > {target}) {stored}"],
                         [f"{target} += 1;"], [f"{target} = 0;", f"if (s > 1) {stored}"]])
    if b.chance(0.5):
        return writes
    return [f"if ({pointer if pointer and b.chance(0.5) else expressions.condition(b, Place())}) {{", *writes, "}"]


def scratch(b: Builder) -> list[str]:
    bins = b.local("bins")

    def fill(place: Place) -> list[str]:
        return [f"{bins}[{place.counter or 1} & 3] += {expressions.value(b, place)};"]

    total = f"for (double bin : {bins}) s = 2 * s + bin;" if b.is_cxx else f"s += {bins}[0] - {bins}[1] * {bins}[3];"
    return [f"double {bins}[4] = {{0}};", *loops.loop(b, Place(), fill), total]


def compaction(b: Builder) -> list[str]:
    """Writes as many elements as pass a test."""
    kept, array = b.local("kept"), b.array(True)

    def keep(place: Place) -> list[str]:
        stored = expressions.converted(b, array.type, expressions.value(b, place))
        return [f"if ({expressions.condition(b, place)}) {b.spell.element(array.pointer, kept + '++')} = {stored};"]

    return [f"int {kept} = 0;", *loops.loop(b, Place(), keep), f"s += {kept};"]
