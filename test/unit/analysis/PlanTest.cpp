#include "Verdict.h"

namespace memoize {
namespace {

using testing::AllOf;
using testing::HasSubstr;
using testing::Not;

TEST(Plan, KeysOnlyWhatIsRead) {
  EXPECT_THAT(rewritten(cpp("struct A { int a, b; int* p; int f() { return a; } };")),
              AllOf(HasSubstr("in(this->a)"), Not(HasSubstr("this->b"))));
  EXPECT_THAT(rewritten(cpp("int a; const int b = 1; int h() { return a + b; } int f() { return h(); }")),
              AllOf(HasSubstr("in(::a)"), Not(HasSubstr("::b"))));
  EXPECT_THAT(rewritten(cpp("int seed(); const int k = seed(); int f() { return k; }")), HasSubstr("in(::k)"));
  EXPECT_THAT(rewritten(cpp("static int t[100] = {1}; int f(int n) { return t[n]; }")), Not(HasSubstr("::t")));
  EXPECT_THAT(rewritten(cpp("static int t[100]; int* leak() { return t; } int f(int n) { return t[n]; }")),
              HasSubstr("in(::t)"));
  EXPECT_THAT(rewritten(cpp("static int t[100]; struct A { int* p = t; }; int f(int n) { return t[n]; }")),
              HasSubstr("in(::t)"));
  EXPECT_THAT(rewritten(cpp("int t[100]; int f(int n) { return t[n]; }")), HasSubstr("in(::t)"));
}

TEST(Plan, KeysAGlobalUnderAnyName) {
  EXPECT_THAT(rewritten(cpp("double g; double f(double x) { const double& k = g; return k * x; }")),
              HasSubstr("in(::g)"));
  EXPECT_THAT(rewritten(cpp("double g; double& k = g; double f(double x) { return k * x; }")), HasSubstr("in(::g)"));
  EXPECT_THAT(cpp("const double& k = 2.0; double f(double x) { return k * x; }"), IsAccepted());
  EXPECT_THAT(cpp("static union { double k; long bits; }; void set() { k = 2; } double f(double x) { return k * x; }"),
              Not(IsAccepted()));
}

TEST(Plan, AnOutputThatMayKeepItsValueIsNotJustOverwritten) {
  EXPECT_THAT(rewritten(cpp("void f(int n, int& r) { if (n) r = 1; else r = 2; r *= 2; }")), HasSubstr("::out(r)"));
  EXPECT_THAT(rewritten(cpp("void f(int n, int& r) { if (n) return; r = 1; }")), HasSubstr("maybe_out(r)"));
  EXPECT_THAT(rewritten(cpp("void f(int n, int& r) { if (n) r = 1; r *= 2; }")), HasSubstr("inout(r)"));
  EXPECT_THAT(rewritten(cpp("void f(int n, int& r) { if (n) goto end; r = 1; end: r *= 2; }")), HasSubstr("inout(r)"));
  EXPECT_THAT(rewritten(cpp("void f(int n, int& r) { switch (n) { case 0: r = 1; case 1: r *= 2; } }")),
              HasSubstr("inout(r)"));
  EXPECT_THAT(rewritten(cpp("void f(int n, int& r) { try { if (n) throw 1; r = 1; } catch (int) {} }")),
              HasSubstr("maybe_out(r)"));
  EXPECT_THAT(rewritten(cpp("void f(int n, int& r) { for (int i = 0; i < n; ++i) r = i; }")),
              HasSubstr("maybe_out(r)"));
  EXPECT_THAT(rewritten(cpp("void f(int n, int* y) { for (int i = 1; i < n; ++i) y[i] = 0; }")),
              HasSubstr("maybe_out(y"));
  EXPECT_THAT(
      rewritten(cpp("void f(int n, int* y) { for (int i = 0; i < n; ++i) { if (i * 0.5 > 1) continue; y[i] = 0; } }")),
      Not(HasSubstr("::out(y")));
  EXPECT_THAT(rewritten(cpp("void f(int& r) { *(char*)&r = 1; }")), HasSubstr("inout(r)"));
  EXPECT_THAT(rewritten(cpp("void f(int& r) { __builtin_memset(&r, 0, 2); }")), HasSubstr("inout(r)"));
}

TEST(Plan, SeesWritesOnTheWayToAnExit) {
  const std::string table =
      "extern \"C\" [[noreturn]] void exit(int); static int t[100]; int f(int n) { return t[n]; }";
  EXPECT_THAT(rewritten(cpp(table + "void g() { t[0] = 1; f(0); exit(0); }")),
              testing::ContainsRegex("MEMOIZE_WRITES[^;]*; t.0. = 1;"));
  EXPECT_THAT(rewritten(cpp(table + "void g() { exit(f(++t[0])); }")), HasSubstr("in(::t)"));
}

TEST(Plan, PassesOverOnlyWhatMustEndInAnExit) {
  const std::string library = "void exit(int) __attribute__((noreturn)); int puts(const char*); int g;";
  EXPECT_THAT(c(library + "int f(int n) { if (n) return n; puts(\"bad\"); exit(1); }"), IsAccepted());
  EXPECT_THAT(c(library + "int f(int n) { ++g; if (n) return n; exit(1); }"), IsRefused("writes the global 'g'"));
}

TEST(Plan, GuardsAHandlerOfWhatLeavesAnExitingBlock) {
  const std::string step =
      "extern \"C\" [[noreturn]] void abort(); int errors; void report(int c) { if (c) throw c; }"
      "int step(int x) { if (x < 0) { ++errors; report(x); abort(); } return x; }";
  EXPECT_THAT(cpp(step + "int f(int x) { return step(x); }"), IsAccepted());
  EXPECT_THAT(rewritten(cpp(step + "int f(int x) { try { return step(x); } catch (int) { return 0; } }")),
              testing::ContainsRegex("MEMOIZE_GUARD.*catches"));
}

TEST(Plan, AResultMustSurviveAMove) {
  const auto made = [](const std::string& members) {
    return cpp("struct A { int x, y = 0; A(int n) : x(n) {} " + members + "}; A f(int n) { return A(n); }");
  };
  EXPECT_THAT(made("A(const A& o) : x(o.x), y{o.y} {}"), IsAccepted());
  EXPECT_THAT(made("A(A&& o) { x = o.x; y = o.y; o.x = 0; }"), IsAccepted());
  EXPECT_THAT(made("A(const A& o) : x(o.x) {}"), IsRefused("may change its value"));
  EXPECT_THAT(made("A(const A& o) : x(o.y), y(o.x) {}"), IsRefused("may change its value"));
  for (const char* members :
       {"A(const A&) = delete;", "explicit A(const A&) = default;", "A(A&) = default;",
        "private: A(const A&) = default;", "A(const A&) = default; template <class U> A(U&&) {}"}) {
    EXPECT_THAT(made(members), IsRefused("way to be moved"));
  }
  EXPECT_THAT(cpp("struct A { int x; A(const A&) = delete; }; void f(A& a) { a.x = 1; }"), IsAccepted());
}

TEST(Plan, CCannotNameAMemberByItsOffset) {
  Snippet embedded = c("struct a { int x; }; struct b { struct a; int y; }; int f(const struct b* p) { return p->x; }");
  embedded.flags.emplace_back("-fms-extensions");
  EXPECT_THAT(embedded, IsRefused("cannot be part of a key"));
}

TEST(Plan, AVariableTemplateIsNotDeclaredAgain) {
  EXPECT_THAT(cpp("template <class T> T rate = 1; int f() { return rate<int>; } void g() { rate<int> = 2; }"),
              IsRefused("rate"));
}

TEST(Plan, OneNumberBehindAVoidPointerNeedsNoClause) {
  EXPECT_THAT(c("int f(const void* a, const void* b) { return *(const int*)a - *(const int*)b; }"), IsAccepted());
}

TEST(Plan, InstantiationsShareAContainerAdaptorMember) {
  EXPECT_THAT(cpp("#include <stack>\n template <class T> struct Q { std::stack<T> s; bool f() { return s.empty(); } };"
                  "bool g() { return Q<int>().f() && Q<double>().f(); }"),
              IsAccepted());
}

TEST(Plan, RefusesNestedLinkedContainers) {
  EXPECT_THAT(cpp("#include <memory>\n#include <unordered_map>\n"
                  "struct N { std::unordered_map<char, std::shared_ptr<N>> next; };"
                  "bool f(std::shared_ptr<N> n, int d) { while (d--) n = n->next['a']; return !n; }"),
              IsRefused("'n->next'"));
}

TEST(Plan, RefusesPastItsLimits) {
  std::string globals = "int g0", sum = "g0";
  for (int i = 1; i < 4200; ++i) {
    globals += ", g" + std::to_string(i);
    sum += "; s += g" + std::to_string(i);
  }
  EXPECT_THAT(c(globals + "; int f(void) { int s = " + sum + "; return s; }"), IsRefused("more than 4096 places"));
}

TEST(Plan, ChecksBothArmsOfATestOfTheCompilerVersion) {
  EXPECT_THAT(rewritten(c("int g;\n#define V __GNUC__\nint f(int n) { if (V > 4) ++g; return n; }")),
              testing::ContainsRegex("MEMOIZE_GUARD.*writes"));
  EXPECT_THAT(c("int g; int f(int n) { if (__INT_MAX__ < 4) ++g; return n; }"), IsAccepted());
}

TEST(Plan, RefusesWhatDependsOnAnAddress) {
  EXPECT_THAT(c("long f(int* p) { return (long)p; }"), IsRefused("address to an integer"));
  EXPECT_THAT(c("long f(int* p) { long n; __builtin_memcpy(&n, &p, 8); return n; }"), IsRefused("address"));
  EXPECT_THAT(c("int* f(int* p) { return *p ? p : 0; }"), IsRefused("pointer into memory that it was given"));
  EXPECT_THAT(c("void f(int* p, int** out) { *out = p; }"), IsRefused("stores a pointer"));
  EXPECT_THAT(c("int h(int); int f(int (*p)(int)) { return p == h; }"), IsRefused("address"));
  EXPECT_THAT(cpp("const int& f(const int& a) { return a; }"), IsRefused("returns a reference"));
}

TEST(Plan, RefusesWhatCannotBeKeyedOrReplayed) {
  EXPECT_THAT(
      c("struct l { struct l* next; }; int f(struct l* p) { int n = 0; for (; p; p = p->next) ++n; return n; }"),
      IsRefused("linked structure"));
  EXPECT_THAT(c("void free(void*); int f(int* p) { free(p); return 0; }"), IsRefused("frees"));
  EXPECT_THAT(c("void* malloc(unsigned long); int* f(int n) { return malloc(n); }"), IsRefused("size is not known"));
  EXPECT_THAT(
      c("struct p { char c; int i; }; int f(struct p* a, struct p* b) { return __builtin_memcmp(a, b, sizeof *a); }"),
      IsRefused("padding"));
  EXPECT_THAT(cpp("struct A { mutable int n; int f() const { return ++n; } };"), IsRefused("writes the member 'n'"));
  EXPECT_THAT(
      cpp("struct B { int b; }; struct D : B { int d; }; int f(const B& b) { return static_cast<const D&>(b).d; }"),
      IsRefused("reaches beyond"));
  EXPECT_THAT(cpp("struct B { int b; ~B() {} char c; }; struct D : B { char d; }; int f(const B& b) { return "
                  "static_cast<const D&>(b).d; }"),
              IsRefused("reaches beyond"));
  EXPECT_THAT(cpp("int g; struct A { A() {} A(const A&) { ++g; } }; A f() { return {}; }"),
              IsRefused("without effects"));
  EXPECT_THAT(
      cpp("int h(); int f() { return h(); } static thread_local int g; int h() { return g; } void set() { g = 1; }"),
      IsRefused("not visible"));
}

}  // namespace
}  // namespace memoize
