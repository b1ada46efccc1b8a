"""Generates effects that only some calls reach, and the conditions and macros around them."""

from collections.abc import Callable

from program import CALLEES, CALLER, DRIVER, HEADER, Program

MACROS = """\
#define CHECK(condition, effect) do { if (condition) { effect; } } while (0)
#define REQUIRE(condition, effect) CHECK(!(condition), effect)
#define UNLESS(condition, effect) if (condition) {} else effect
#define WHEN(condition, effect) ((condition) ? (void)(effect) : (void)0)
#define RUN(effect) do { effect; } while (0)
#define UNLIKELY(condition) __builtin_expect(!!(condition), 0)
"""

# Zero is absent because docs/purity.md assumes that nothing depends on a hit clearing errno.
ERRNO_VALUES = ["EDOM", "ERANGE"]

FORMS = [
    "if ({c}) {e};", "if ({c}) {{\n{e};\n}}", "if (!({c})) s += 2; else {e};", "if (UNLIKELY({c})) RUN({e});",
    "({c}) ? (void)({e}) : (void)0;", "s += ({c}) ? ({e}, 1u) : 2u;", "(void)(({c}) && ({e}, 1));",
    "s += !({c}) || ({e}, 0);", "if (({c}) && ({e}, b & 1)) s ^= 9;", "CHECK({c}, {e});", "REQUIRE(!({c}), {e});",
    "UNLESS(!({c}), {e});", "WHEN({c}, {e});", "CHECK(b != 1, WHEN({c}, {e}));",
    "do {{\nif (!({c})) break;\n{e};\n}} while (0);", "switch (({c}) ? 1 : 0) {{\ncase 1: {e};\ndefault: s += 4;\n}}",
    "{{\nunsigned t = ({c}) ? ({e}, a) : b;\ns += t;\n}}",
]
# An effect that only a loop of zero trips avoids is refused, so a marked function does not get this form.
LOOP_FORM = "while ({c}) {{\n{e};\nbreak;\n}}"


def log(p: Program) -> str:
    return f'printf("{p.name("log")} %u\\n", {p.pick("ab")})'


def handler(p: Program) -> str:
    pointer = p.shared_variable("on_error", "void (*{})(unsigned)")
    loud, quiet = p.name("loud"), p.name("quiet")
    p.text[DRIVER] += [f"static void {loud}(unsigned a) {{ printf(\"{loud} %u\\n\", a); }}",
                       f"static void {quiet}(unsigned a) {{ (void)a; }}"]
    p.actions.append(f"({pointer} = b % 4 == 0 ? 0 : b % 4 == 1 ? {quiet} : {loud}, 0u)")
    return f"({pointer} ? {pointer}(a) : (void)0)"


def warning(p: Program, home: str) -> str:
    file = p.pick([home, HEADER, CALLEES])
    body = f"static int warned;\nif (!warned) {{\nwarned = 1;\n{log(p)};\n}}\nreturn 0;"
    return p.function(file, "warn", body, home) + "(a, b)"


def failure_count(p: Program, home: str) -> str:
    if p.chance(0.3):
        p.observed.append(name := p.shared_variable("failures"))
        return f"++{name}"
    file = p.owner(home)
    p.observe(file, name := p.variable(file, "failures"))
    if file == home:
        return p.pick([f"{name}++", f"{name} += a + 1"])
    return p.function(file, "count", f"return ++{name};") + "(a, b)"


def effect(p: Program, home: str, may_throw: bool = True) -> str:
    """Returns an expression with an effect."""
    if p.is_cxx and may_throw and not p.is_marked and p.chance(0.3):
        return p.pick(["throw Loud(a)", "throw Quiet{b}", f"throw Quiet{{({effect(p, home, False)}, a)}}"])
    if p.setters and not p.is_marked and p.chance(0.15):
        return f"{p.pick(p.setters)}(b, a)"
    makers: list[Callable[[], str]] = [
        lambda: log(p), lambda: log(p), lambda: f"errno = {p.pick(ERRNO_VALUES)}", lambda: handler(p),
        lambda: warning(p, home), lambda: failure_count(p, home),
    ]
    return p.pick(makers)()


def conditional(p: Program, home: str, may_throw: bool = True) -> str:
    """Returns a statement with an effect under a condition. A macro of its own may hold either or both."""
    condition, action = p.condition(home), effect(p, home, may_throw)
    form = p.pick(FORMS if p.is_marked else [*FORMS, LOOP_FORM])
    if p.chance(0.75):
        return form.format(c=condition, e=action)
    macro = p.name("REPORT")
    c, e, arguments = p.pick([("c", action, f"{condition}, 0"), (condition, "e", f"0, {action}"),
                              (condition, action, "0, 0")])
    body = form.format(c=c, e=e).replace("\n", " ")
    p.text[p.pick([home, HEADER])].append(f"#define {macro}(c, e) do {{ {body} }} while (0)")
    return f"{macro}({arguments});"


def scoped_object(p: Program, home: str) -> str:
    """Returns the declaration of an object whose destructor has an effect for some arguments."""
    file, name = home if home in (CALLER, CALLEES) and p.chance(0.6) else HEADER, p.name("Scope")
    body = conditional(p, file, may_throw=False)
    p.text[file].append(f"struct {name} {{\nunsigned a, b, s;\n~{name}() {{\n{body}\n}}\n}};")
    return f"{name} {p.name('scope')}{{a, b, s}};"
