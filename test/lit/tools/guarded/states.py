"""Generates state that outlives a call: settings, tables that fill themselves, and scratch variables."""

import effects
from program import DRIVER, FILES, HEADER, Program, function_name

# These are bodies of setters. `cell` is the element at `index`, and `base` points to the first of `size` elements.
WRITES = [
    "{cell} = b;\nreturn 0;", "{cell} += b + 1;\nreturn 0;", "return {cell} = b;", "return {cell}++;",
    "for (unsigned i = 0; i < {size}; ++i) ({base})[i] = b + i;\nreturn 0;",
    "for (unsigned i = 0; i < {size}; ++i) {{\n({base})[i] = b;\nif (i >= a * 9) return 1;\n}}\nreturn 0;",
    "unsigned* p = {base};\np[{index}] = b;\nreturn 0;", "{store}(&{cell}, b);\nreturn 0;",
    "for (unsigned *p = {base}, *end = p + {size}; p != end;) *p++ = b;\nreturn 0;",
    "{library}memset({base}, (int)b, {size} * sizeof b);\nreturn 0;",
    "{library}memcpy(&{cell}, &b, sizeof b);\nreturn 0;", "if (({cell} = b) > 3) return 1;\nreturn 0;",
    "unsigned old = {cell}++;\nreturn old;", "if (a & 1) {cell} = b; else {cell} ^= 5;\nreturn 0;",
    "CHECK(b != 2, {cell} = b);\nreturn 0;", "switch ({cell} = b) {{\ncase 3: return 1;\n}}\nreturn 0;",
]
# These also call the function under test, close to a write.
INTERLEAVED_WRITES = [
    "unsigned s = 0;\nfor (unsigned i = 0; i < 4; ++i) {{\n{cell} = b + i / 2;\ns = s * 31 + {call};\n}}\nreturn s;",
    "unsigned s = 0;\nfor (unsigned i = 0; i < 3; ++i, ++{cell}) s = s * 31 + {call};\nreturn s;",
    "unsigned* p = &{cell};\nunsigned s = {call};\n*p += b + 1;\ns = s * 31 + {call};\n*p = b;\nreturn s;",
    "unsigned s = {call};\nif (({cell} += b + 1) != 0) s += {call};\nreturn s;",
    "unsigned s = {call}, old = {cell}++, t = {call};\nreturn s * 31 + old + t;",
    "unsigned s = {call};\nreturn {cell} += b + 1, s * 31 + {call};",
    "unsigned s = {call};\n{cell} = s % 7;\n{cell} = {call} % 5;\nreturn s;",
]


def add_setting(p: Program) -> None:
    """Defines a setting or a table that one file keeps static behind setters."""
    file, size = p.owner(HEADER), p.pick([1, 1, 4, 16, 70, 100, 1000])
    index = f"a % 4 * {(size - 1) // 3}" if size > 1 else "0"
    if size > 1 and p.is_cxx and not p.is_marked and p.chance(0.25):
        name = p.name("setting")
        p.text[file].append(f"static std::vector<unsigned> {name}({size}, 1u);")
        base = f"{name}.data()"
    elif size > 1 and p.chance(0.2):
        name = p.name("setting")
        p.text[file].append(f"static struct {{ unsigned other, cells[{size}]; }} {name};")
        base = name = f"{name}.cells"
    else:
        name = p.variable(file, "setting", f"[{size}] = {{2, 1}}" if size > 1 else " = 1")
        base = name if size > 1 else f"&{name}"
    cell = f"{name}[{index}]" if size > 1 else name
    getter = p.function(file, "read", f"return {cell};") + "(a, b)"
    p.settings.append({home: cell if home == file else getter for home in FILES})
    for _ in range(1 + p.number(3)):
        form, store = p.pick(INTERLEAVED_WRITES if not p.is_marked and p.chance(0.3) else WRITES), p.name("store")
        if "{store}" in form:
            p.text[HEADER].append(f"void {store}(unsigned* at, unsigned b);")
            p.text[p.owner(file)].append(f"void {store}(unsigned* at, unsigned b) {{ *at = b; }}")
        setter = p.function(file, "set", form.format(
            cell=cell, base=base, size=size, index=index, store=store, library="__builtin_" * p.is_cxx,
            call=f"{function_name(p.seed)}(a, {p.arguments[0][1]})"))
        p.actions.append(f"{setter}(a, b)")
        p.setters += [setter] * (form in WRITES)
    if not p.is_marked and p.chance(0.2):
        address, kept = p.name("address"), p.name("kept")
        p.text[HEADER].append(f"unsigned* {address}(void);")
        p.text[file].append(f"unsigned* {address}(void) {{ return {base}; }}")
        p.text[DRIVER].append(f"static unsigned* {kept};")
        p.actions.append(f"({kept} = {kept} ? {kept} : {address}(), {kept}[{index}] = b)")


def setting(p: Program, home: str) -> str:
    return f"s = s * 5 + {p.pick(p.settings)[home]};"


def lazy(p: Program, home: str) -> str:
    """Returns a statement that uses a table, a singleton or a cache. What they hold may depend on earlier calls."""
    is_local, size = p.chance(0.5), p.pick([8, 100])
    file = p.pick([home, HEADER, p.owner(home)]) if is_local else p.owner(home)
    t, n, kind = p.name("table"), p.name("filled"), p.name("Single")
    salt = p.pick(["1", "1", "b", *(reads[file] for reads in p.settings)])
    array = f"static unsigned {t}[{size}], {n};"
    fill = f"for (unsigned i = 0; i < {size}; ++i) {t}[i] = i * i + {salt};"
    forms = [
        (array, f"if (!{n}) {{\n{fill}\n{n} = 1;\n}}\ns += {t}[a % 8];", f"{n} = 0"),
        (array, f"for (; {n} <= a % 8; ++{n}) {t}[{n}] = {n} * 7 + {salt};\ns += {t}[a % 8];", f"{n} = 0"),
        (f"static unsigned {t}[{size}];", f"if (!{t}[a % 8]) {t}[a % 8] = a + {salt} + 1;\ns += {t}[a % 8];",
         f"{t}[a % 8] = 0"),
        (f"static unsigned {t}, {n} = 99;", f"if (a != {n}) {{\n{n} = a;\n{t} = a * a + {salt};\n}}\ns += {t};",
         f"{n} = 99"),
    ]
    if p.is_cxx:
        grow = p.pick([f"while ({t}.size() <= a % 8) {t}.push_back(a + {salt});",
                       f"if ({t}.size() <= a % 8) {t}.resize(a % 8 + 1, {salt});"])
        forms.append((f"static std::vector<unsigned> {t};", f"{grow}\ns += {t}[a % 8];", f"{t}.clear()"))
    if p.is_cxx and p.chance(0.35):
        p.text[HEADER].append(f'struct {kind} {{\nunsigned value;\n{kind}(unsigned a) : value(a) {{ puts("{kind}"); }}'
                              f"\nstatic {kind}& get() {{ static {kind} only(3); return only; }}\n}};")
        if p.chance(0.5):
            return f"{{\nstatic {kind} {t}(a);\ns += {t}.value;\n}}"
        p.actions.append(f"{kind}::get().value = b")
        return f"s += {kind}::get().value;"
    declaration, use, reset = p.pick(forms)
    if is_local:
        return p.reach(file, f"{{\n{declaration}\n{use}\n}}", home)
    p.text[file].append(declaration)
    if p.chance(0.6):
        p.actions.append(p.function(file, "reset", f"{reset};\nreturn 0;") + "(a, b)")
    return p.reach(file, f"{{\n{use}\n}}", home)


def scratch(p: Program, home: str) -> str:
    """Returns a statement that uses a static variable as scratch, or nearly so."""
    file, t, is_array = p.owner(home), p.name("scratch"), p.chance(0.4)
    size, condition = p.pick([4, 80]), p.condition(file)
    declaration, cell = (f"static unsigned {t}[{size}];", f"{t}[b % 4]") if is_array else (f"static unsigned {t};", t)
    write = f"for (unsigned i = 0; i < {size}; ++i) {t}[i] = a + i;" if is_array else f"{t} = a * 3 + b;"
    read = f"s = s * 3 + {cell};"
    uses = [f"{write}\n{read}", f"{write}\n{cell} += s;\n{read}", f"if ({condition}) {cell} = 1; else {write}\n{read}",
            f"{write}\nunsigned* p = &{cell};\ns += *p;"]
    near_misses = [
        f"if (!({condition})) {write}\n{read}", f"if ({condition}) {read}\n{write}\n{read}",
        f'if ({condition}) printf("stale %u\\n", {cell});\n{write}\n{read}',
        f"for (unsigned k = 0; k < a % 3; ++k) {write}\n{read}",
        f"for (unsigned i = 0; i <= a % 4; ++i) {t}[i] = a;\n{read}" if is_array else f"a & 1 && ({t} = a);\n{read}",
    ]
    use = p.pick(near_misses if p.chance(0.3) else uses)
    if p.chance(0.4):
        return p.reach(file, f"{{\n{declaration}\n{use}\n}}", home)
    p.text[file].append(declaration)
    if p.chance(0.25):
        p.observe(file, cell)
    elif p.chance(0.3):  # A function that could be a hit leaves something for its caller.
        use = p.function(file, "leave", f"unsigned s = b;\n{use}\nreturn s;", file) + f"(b, a);\n{read}"
    elif p.chance(0.2):
        use = f"{write}\n{effects.conditional(p, file)}\n{read}"
    return p.reach(file, f"{{\n{use}\n}}", home)
