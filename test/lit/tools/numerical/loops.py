"""Every form of loop, around a body that the caller generates."""

from collections.abc import Callable
from dataclasses import replace

import expressions
from builder import Builder, Place

Body = Callable[[Place], list[str]]


def trip(b: Builder, body: Body, place: Place) -> list[str]:
    return [*b.spell.trip(), *body(place)]


def new_place(b: Builder, outer: Place) -> Place:
    is_triangular = bool(outer.counter) and b.chance(0.3)
    bound = b.pick([outer.counter, f"({outer.counter} + 1)"]) if is_triangular else expressions.count(b)
    return Place(b.local("j" if outer.counter else "i"), bound, outer=outer, exits=("break;", "continue;"))


def counter_type(b: Builder) -> str:
    return b.pick(["int", "unsigned", "size_t"]) if b.rarely() else b.size_type


def for_up(b: Builder, outer: Place, body: Body) -> list[str]:
    place = new_place(b, outer)
    i, n = place.counter, place.bound
    start = b.pick(["0"] * 5 + ["1"])
    test, step = f"{i} < {n}", b.pick([f"{i}++", f"++{i}"])
    match b.pick(["start", "test", "test", "step", "protected"]) if b.rarely() or b.chance(0.15) else "":
        case "start":
            start = f"{outer.counter} + 1" if outer.counter else b.scalar("o")
        case "test":
            test = b.pick([f"{i} != {n}", f"{i} <= {n}", f"{i} + 1 < {n}", f"{n} > {i}", f"{i} * {i} < {n}"])
        case "step":
            step = f"{i} += {b.scalar('s')}" if b.chance(0.3) else f"{i} += {b.pick(['2', '3', f'1 + {i} % 2'])}"
        case "protected":
            test += f" && {expressions.condition(b, place)}"
    place.positive = start == "1"
    return [f"for ({counter_type(b)} {i} = {start}; {test}; {step}) {{", *trip(b, body, place), "}"]


def for_down(b: Builder, outer: Place, body: Body) -> list[str]:
    place = new_place(b, outer)
    i, n = place.counter, place.bound
    header, place.positive = b.pick([
        (f"int {i} = (int){n} - 1; {i} >= 0; {i}--", False),
        (f"int {i} = (int){n} - 1; {i} >= 0; {i} -= 2", False),
        (f"int {i} = (int){n} - 1; {i} > 0; --{i}", True),
        (f"{counter_type(b)} {i} = {n}; {i}-- > 0;", False),
        (f"{counter_type(b)} {i} = {n}; {i} != 0; --{i}", True),
    ])
    return [f"for ({header}) {{", *trip(b, body, place), "}"]


def while_up(b: Builder, outer: Place, body: Body) -> list[str]:
    place = replace(new_place(b, outer), exits=("break;",))
    i, n = place.counter, place.bound
    start = f"{counter_type(b)} {i} = 0;"
    inside = trip(b, body, place)
    step = b.pick([f"{i}++;", f"{i}++;", f"{i} += 2;", f"{i} = {i} + 1;"])
    return [start, *b.pick([
        [f"while ({i} < {n}) {{", *inside, step, "}"],
        [f"while ({i} < {n}) {{", step, *inside, "}"],
        ["do {", *inside, f"}} while (++{i} < {n});"],
        [f"if ({n} > 0) {{", "do {", *inside, step, f"}} while ({i} < {n});", "}"],
        ["for (;;) {", f"if ({i} >= {n}) break;", *inside, step, "}"],
        ["while (1) {", *inside, step, f"if ({i} >= {n}) break;", "}"],
    ])]


def count_down(b: Builder, outer: Place, body: Body) -> list[str]:
    """Uses up a parameter, so later statements get another count."""
    n = b.scalar("n")
    test = b.pick([f"{n}--", f"{n}-- > 0"])
    if outer.exits:
        left = b.local("left")
        place = Place(left, n, outer=outer, exits=("break;", "continue;"))
        return [f"{b.size_type} {left} = {n};", f"while ({test.replace(n, left)}) {{", *trip(b, body, place), "}"]
    del b.scalars["n"][0]
    return [f"while ({test}) {{", *trip(b, body, Place(n, exits=("break;", "continue;"))), "}"]


def goto_loop(b: Builder, outer: Place, body: Body) -> list[str]:
    again, done = b.local("again"), b.local("done")
    place = replace(new_place(b, outer), exits=(f"goto {done};",))
    i, n = place.counter, place.bound
    inside = ["{", *trip(b, body, place), "}"]
    return [f"{counter_type(b)} {i} = 0;", f"{again}:", *b.pick([
        [f"if ({i} >= {n}) goto {done};", *inside, f"{i}++;", f"goto {again};"],
        [*inside, f"if (++{i} < {n}) goto {again};"],
    ]), f"{done}:;"]


def running_index(b: Builder, outer: Place, body: Body) -> list[str]:
    """Indexes with a second variable, as the reference BLAS does."""
    place = new_place(b, outer)
    i, k = place.counter, b.local("k")
    start = b.scalar("o") if b.chance(0.5) else "0"
    step = f"{k} += {b.scalar('s')}"
    inside = trip(b, body, Place(k, exits=place.exits))
    if b.chance(0.5):
        return [f"for ({b.size_type} {i} = 0, {k} = {start}; {i} < {place.bound}; {i}++, {step}) {{", *inside, "}"]
    return [f"{b.size_type} {k} = {start};", f"for ({b.size_type} {i} = 0; {i} < {place.bound}; {i}++) {{", *inside,
            f"{step};", "}"]


def pointer_walk(b: Builder, outer: Place, body: Body) -> list[str]:
    writable = b.chance(0.4)
    array, n, p, spell = b.array(writable), expressions.count(b), b.local("p"), b.spell
    start, end = array.pointer, spell.advanced(array.pointer, n)
    declared = f"{'' if writable else 'const '}{array.type}* {p}"
    place = Place(exits=("break;", "continue;"), cursor=spell.pointee(p))
    inside = trip(b, body, place)
    if writable:
        inside.append(f"{place.cursor} = {expressions.converted(b, array.type, b.pick(['s', 's + 1', '0']))};")
    i = b.local("i")
    counted = f"for ({b.size_type} {i} = 0; {i} < {n}; {i}++"
    match b.pick(["end", "end", "back", "counted", "strided", "sentinel"]):
        case "end":
            return [f"for ({declared} = {start}; {p} {b.pick(['<', '!='])} {end}; {spell.advance(p, '1')}) {{", *inside,
                    "}"]
        case "back":
            return [f"{declared} = {end};", f"while ({p} > {start}) {{", f"{spell.advance(p, '-1')};", *inside, "}"]
        case "counted":
            return [f"{declared} = {start};", f"{counted}) {{", *inside, f"s += {spell.pointee(p + '++')};", "}"]
        case "strided":
            return [f"{declared} = {start};", f"{counted}, {spell.advance(p, b.scalar('s'))}) {{", *inside, "}"]
    return [f"for ({declared} = {start}; {place.cursor} > 0; {spell.advance(p, '1')}) {{", *inside, "}"]


def loop(b: Builder, outer: Place, body: Body) -> list[str]:
    if b.rarely() or b.chance(0.2):
        forms = [for_down, for_down, while_up, while_up, count_down, goto_loop, running_index, pointer_walk,
                 pointer_walk]
        return b.pick(forms)(b, outer, body)
    return for_up(b, outer, body)
