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

TEST(Plan, AsksForAnExtentThatItCannotShow) {
  const auto asks = IsRefused("number of elements behind 'x'");
  EXPECT_THAT(c("int f(int* x, int i) { return x[x[0]]; }"), asks);
  EXPECT_THAT(c("int f(int* x, int n) { for (int i = 0; i < n; ++i) if (!x[i]) return i; return 0; }"), asks);
  EXPECT_THAT(c("int f(int* x, int n) { int s = 0; for (int i = 0; i < n; ++i) s += x[i], i += s; return s; }"), asks);
  EXPECT_THAT(c("int f(int* x, int n) { int s = 0; n *= 2; for (int i = 0; i < n; ++i) s += x[i]; return s; }"), asks);
  EXPECT_THAT(c("int f(int* x, int n) { int s = 0; for (int i = 0; i < n; ++i) s += x[i - 1]; return s; }"), asks);
  EXPECT_THAT(
      c("int f(int* x, int n, int m) { int s = 0; for (int i = 0; i < n; ++i) if (i < m) s += x[i]; return s; }"),
      asks);
  EXPECT_THAT(c("int f(int* x, int n) { int s = 0, i; for (i = 0; i < n; ++i) s += x[i]; return s + x[i]; }"), asks);
  EXPECT_THAT(c("int f(int* x, int n) { return n ? *x + f(x + 1, n - 1) : 0; }"), asks);
  EXPECT_THAT(c("int f(void* x, int k) { return k ? *(int*)x : *(char*)x; }"), asks);
  EXPECT_THAT(c("int f(void* x) { return ((int*)x)[1]; }"), asks);
}

TEST(Plan, OneNumberBehindAVoidPointerNeedsNoClause) {
  EXPECT_THAT(c("int f(const void* a, const void* b) { return *(const int*)a - *(const int*)b; }"), IsAccepted());
}

TEST(Plan, FollowsAStringToItsTerminator) {
  const auto hash = [](const std::string& body) {
    return cpp("unsigned f(const char* s, int n) { unsigned h = 0; int c, i = 0; " + body + " return h; }");
  };
  for (const char* walk : {"while (*s) h = h * 33 + *s++;", "for (; *s != '\\0'; ++s) h += *s;",
                           "while ((c = *s++)) h += c;", "while (s[i] != 0) { h += s[i] * i; i++; }"}) {
    EXPECT_THAT(rewritten(hash(walk)), HasSubstr("c_string(s)")) << walk;
  }
  for (const char* other :
       {"while (*s++) h += *s;", "while (*s) { h += *s++; ++s; }", "while (*s) h += *s++; h += s[1];",
        "while (*s) { if (!n--) break; h += *s++; }", "if (n) return 0; while (*s) h += *s++;",
        "while (s[i]) { h += s[i + 2]; i++; }", "i = n; while (s[i]) i++;", "while (*s) while (n--) h += *s++;",
        "while (*s != 'x') h += *s++;", "while (s[i]) { i++; i += n; }"}) {
    EXPECT_THAT(hash(other), IsRefused("number of elements behind 's'"));
  }
}

TEST(Plan, InstantiationsShareAContainerAdaptorMember) {
  EXPECT_THAT(cpp("#include <stack>\n template <class T> struct Q { std::stack<T> s; bool f() { return s.empty(); } };"
                  "bool g() { return Q<int>().f() && Q<double>().f(); }"),
              IsAccepted());
}

TEST(Plan, GivesUpOnNestedLinkedContainers) {
  EXPECT_THAT(cpp("#include <memory>\n#include <unordered_map>\n"
                  "struct N { std::unordered_map<char, std::shared_ptr<N>> next; };"
                  "bool f(std::shared_ptr<N> n, int d) { while (d--) n = n->next['a']; return !n; }"),
              IsRefused("steps to follow"));
}

TEST(Plan, ChecksBothArmsOfATestOfTheCompilerVersion) {
  EXPECT_THAT(c("int g;\n#define V __GNUC__\nint f(int n) { if (V > 4) ++g; return n; }"), IsRefused("writes"));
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
  EXPECT_THAT(cpp("int h(); int f() { return h(); } static int g; int h() { return g; } void set() { g = 1; }"),
              IsRefused("not visible"));
}

}  // namespace
}  // namespace memoize
