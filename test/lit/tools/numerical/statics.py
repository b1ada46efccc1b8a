"""Variables at file scope that a function reads, and the many ways in which a program can change them between calls."""

from builder import Builder

TABLE_CELLS = 4  # Those that are read.


def length(b: Builder) -> int:
    """Mostly a long one. A small variable can join the key without any proof that it changes."""
    return b.pick([TABLE_CELLS, 40, 40, 300])


def assignment(b: Builder, kind: str, target: str) -> str:
    """Statements that give `value` to the target. Most of them never name it on the left of an assignment."""
    name = b.file_name(b.local("access"))
    text, conversion = "char text[2] = {(char)('0' + value), 0};", '"%d"' if kind == "int" else '"%lf"'
    option = f"{{'{kind[0]}', &{target}}}"
    declared, statement = b.pick([
        ("", f"{target} = value;"),
        ("", f"{kind}* p = &{target}; *p = value;"),
        ("", f"{kind}* all[] = {{0, &{target}}}; *all[1] = value;"),
        ("", f"{kind} spare; *(value >= 0 ? &{target} : &spare) = value;"),
        ("", f"{kind} copy = value; memcpy(&{target}, &copy, sizeof copy);"),
        ("", f"const {kind}* p = &{target}; *({kind}*)p = value;"),
        ("", f"size_t address = (size_t)&{target}; *({kind}*)address = value;"),
        ("", f"{text} sscanf(text, {conversion}, &{target});"),
        (f"static void {name}(const char* text, ...) {{\nva_list rest;\nva_start(rest, text);\n"
         f"vsscanf(text, {conversion}, rest);\nva_end(rest);\n}}", f"{text} {name}(text, &{target});"),
        (f"static {kind}* {name} = &{target};", f"*{name} = value;"),
        (f"static {kind}* const {name} = &{target};", f"*{name} = value;"),
        (f"static const struct {{ const char* name; {kind}* at; }} {name}[] = {{{{\"option\", &{target}}}}};",
         f"*{name}[0].at = value;"),
        (f"static const struct {name} {{ void* at; }} {name} = {{&{target}}};\n"
         f"static void apply_{name}(const struct {name}* option, int value) {{ *({kind}*)option->at = value; }}",
         f"apply_{name}(&{name}, value);"),
        (f"static void {name}(int value, ...) {{\nva_list rest;\nva_start(rest, value);\n"
         f"*va_arg(rest, {kind}*) = value;\nva_end(rest);\n}}", f"{name}(value, &{target});"),
        (f"static {kind}* {name}(void) {{ return &{target}; }}", f"*{name}() = value;"),
        (f"static void {name}({kind}** at) {{ *at = &{target}; }}", f"{kind}* p; {name}(&p); *p = value;"),
        (f"static void {name}(void* context, int value) {{ *({kind}*)context = value; }}",
         f"void (*callback)(void*, int) = {name}; callback(&{target}, value);"),
        ("", f"{text} FILE* file = fmemopen(text, 1, \"r\"); fscanf(file, {conversion}, &{target}); fclose(file);"),
        ("", f"assign_to_rest(value, '{kind[0]}', &{target});"),
        ("", f"const struct option option = {option}; assign_to_option(&option, value);"),
        (f"static const struct option {name} = {option};", f"assign_to_option(&{name}, value);"),
        *([
            (f"static {kind}& {name} = {target};", f"{name} = value;"),
            (f"static {kind}& {name}() {{ return {target}; }}", f"{name}() = value;"),
            (f"static const struct {{ {kind}& to; }} {name}{{{target}}};", f"{name}.to = value;"),
            (f"struct {name} {{ {name}({kind}& to, int value) {{ to = value; }} }};", f"{name}({target}, value);"),
            (f"template <class... T> void {name}(int value, T&&... to) {{ ((to = value), ...); }}",
             f"{name}(value, {target});"),
            ("", f"[&to = {target}](int v) {{ to = v; }}(value);"),
        ] if b.is_cxx else [
            ("", f"*({kind}*[]){{&{target}}}[0] = value;"),
            (f"struct {name} {{ {kind}* at; }};\n"
             f"static void {name}(const struct {name}* option, int value) {{ *option->at = value; }}",
             f"{name}(&(const struct {name}){{&{target}}}, value);"),
            (f"static {kind}* const* {name} = ({kind}*[]){{&{target}}};", f"*{name}[0] = value;"),
            (f"static const struct option* {name} = &(struct option){option};", f"*({kind}*){name}->at = value;"),
            ("", f"assign_to_option(&(struct option){option}, value);"),
        ]),
    ])
    if declared:
        b.definitions[name] = declared.split("\n")
    return statement


def self_registering(b: Builder, kind: str, name: str) -> str:
    """An object that is changed only through the `this` that its constructor gave away."""
    b.definitions[name] = [f"static struct type_{name}* registered_{name};", f"static struct type_{name} {{",
                           f"{kind} level = 1, history[{length(b)}] = {{}};",
                           f"type_{name}() {{ registered_{name} = this; }}", f"}} {name};"]
    b.static_setters.append(f"registered_{name}->level = value;")
    return b.pick([f"{name}.level", f"({name}.level + {name}.history[1])"])


def new_variable(b: Builder, kind: str) -> str:
    name = b.file_name(b.local("setting"))
    if b.is_cxx and b.chance(0.25):
        return self_registering(b, kind, name)
    storage = b.pick(["static "] * 6 + ["", "static __thread "])
    if "__thread" in storage:  # Its address is no constant, which most ways of changing it need.
        b.definitions[name] = [f"{storage}{kind} {name} = 2;"]
        b.static_setters.append(f"{kind}* p = &{name}; *p = value;")
        return name
    declaration, target = b.pick([
        (f"{storage}{kind} {name} = 2;", name),
        (f"{storage}{kind} {name};", name),
        (f"static struct {{ int version; {kind} level; }} {name} = {{1, 2}};", f"{name}.level"),
        (f"static struct {{ {kind} levels[{length(b)}]; }} {name};", f"{name}.levels[1]"),
        (f"{storage}{kind} {name}[{length(b)}] = {{2}};", f"{name}[0]"),
        (f"{storage}{kind} {name}[{length(b)}][2];", f"{name}[3][1]"),
    ])
    b.definitions[name] = [declaration]
    if b.chance(0.9):
        b.static_setters.append(assignment(b, kind, target))
    if b.chance(0.8):
        return target
    if b.chance(0.5):
        return b.helper(b.local("get"), kind, "void", [f"return {target};"]) + "()"
    b.definitions[f"view_{name}"] = [f"static const {kind}* const view_{name} = &{target};"]
    return f"(*view_{name})"


def variable(b: Builder, kind: str) -> str:
    """An expression that reads an int or a double. The driver keeps it between 0 and 5."""
    if kind not in b.static_reads:
        b.static_reads[kind] = new_variable(b, kind)
    return b.static_reads[kind]


def table_element(b: Builder, index: str) -> str:
    name = b.file_name("table")
    if name not in b.definitions:
        is_constant = b.chance(0.2)
        b.definitions[name] = [f"static {'const ' * is_constant}double {name}[{length(b)}] = {{1, 0.5, 3, 2}};"]
        if not is_constant:
            cells = b.random.sample(range(TABLE_CELLS), b.pick([1, 1, 1, 2]))
            b.static_setters += [assignment(b, "double", f"{name}[{cell}]") for cell in cells]
    return f"{name}[({index}) & {TABLE_CELLS - 1}]"
