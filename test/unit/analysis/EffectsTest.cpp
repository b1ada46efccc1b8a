#include "Verdict.h"

namespace memoize {
namespace {

TEST(Effects, WritingOwnMemoryIsPure) {
  EXPECT_THAT(c("int f(int n) { int a[3], *p = a; p[n] = 1; return a[0]; }"), IsAccepted());
  EXPECT_THAT(c("#include <stdlib.h>\nint f(int n) { int* p = malloc(4); p = realloc(p, 8); *p = n; n = *p; free(p); "
                "return n; }"),
              IsAccepted());
  EXPECT_THAT(
      c("int g; struct two { int *in, *out; }; int f(int n) { struct two t = {&g, &n}; *t.out = *t.in; return n; }"),
      IsAccepted());
  EXPECT_THAT(c("int* id(int* p) { return p; } int g; int f(int n) { *id(&n) = *id(&g); return n; }"), IsAccepted());
  EXPECT_THAT(c("double f(double x) { volatile double y = x; return y; }"), IsAccepted());
}

TEST(Effects, FollowsEveryAliasOfAGlobal) {
  const auto writesG = IsRefused("writes the global 'g");
  EXPECT_THAT(c("int g; int f(int n) { int* p = n ? &g : &n; return *p = 1; }"), writesG);
  EXPECT_THAT(c("int g; void set(int** p) { *p = &g; } int f(int n) { int* p; set(&p); return *p = n; }"), writesG);
  EXPECT_THAT(c("int g; int* const t[] = {&g}; int f(int n) { return *t[0] = n; }"), writesG);
  EXPECT_THAT(c("int g; struct s { int* p; }; int f(int n) { struct s a = {&g}, b; __builtin_memcpy(&b, &a, sizeof a); "
                "return *b.p = n; }"),
              writesG);
  EXPECT_THAT(c("int g; void move(void* d, void* s) { __builtin_memcpy(d, s, 8); } int f(int n) { int *a = &g, *b; "
                "move(&b, &a); return *b = n; }"),
              writesG);
  EXPECT_THAT(
      c("int g; void two(int** a, int** b) { *a = &g; **b = 1; } int f(int n) { int* p = &n; two(&p, &p); return n; }"),
      writesG);
  EXPECT_THAT(c("int g; struct l { struct l* next; int* p; }; int f(int n) { struct l c = {0, &g}, b = {&c}, a = {&b}, "
                "*i = &a; while (i->next) i = i->next; return *i->p = n; }"),
              writesG);
  EXPECT_THAT(c("int g; int f(int n) { return *(int*)((unsigned long)&g & ~3UL) = n; }"), IsRefused("'g'"));
  EXPECT_THAT(cpp("int g; int& r = g; int f(int n) { return r = n; }"), writesG);
  EXPECT_THAT(cpp("struct P { int a, b; } g; int f(int n) { auto& [a, b] = g; return b = n; }"), writesG);
  EXPECT_THAT(cpp("struct P { int a; } g; int f(int n) { int P::*m = &P::a; return g.*m = n; }"), writesG);
  EXPECT_THAT(cpp("#include <new>\nint g; int f(int n) { return *new (&g) int(n); }"), writesG);
}

TEST(Effects, RefusesPointersThatItCannotFollow) {
  EXPECT_THAT(c("int f(long n) { return *(int*)n; }"), IsRefused("cannot be followed"));
  EXPECT_THAT(c("int f(long n) { int* p; __builtin_memcpy(&p, &n, 8); return *p; }"), IsRefused("cannot be followed"));
  EXPECT_THAT(c("int f(long n) { union { long n; int* p; } u; u.n = n; return *u.p; }"),
              IsRefused("cannot be followed"));
  EXPECT_THAT(c("int f(long n) { union { long n; int* p; } u = {n}; return *u.p; }"), IsRefused("cannot be followed"));
  EXPECT_THAT(c("int g; int f(int n) { int *a = &g, *b; for (int i = 0; i < 8; ++i) ((char*)&b)[i] = ((char*)&a)[i]; "
                "return *b = n; }"),
              IsRefused("cannot be followed"));
}

TEST(Effects, FollowsWhatRunsUnseen) {
  const auto writesG = IsRefused("writes the global 'g'");
  EXPECT_THAT(cpp("int g; struct A { A() { ++g; } }; struct B { A a[2]; }; int f(int n) { B b; return n; }"), writesG);
  EXPECT_THAT(cpp("int g; struct A { ~A() { ++g; } }; struct B : A {}; int f(int n) { return B(), n; }"), writesG);
  EXPECT_THAT(cpp("int g; struct A { int id = ++g; }; int f(int n) { return A{}.id + n; }"), writesG);
  EXPECT_THAT(cpp("int g; int h(int k = ++g) { return k; } int f(int n) { return h() + n; }"), writesG);
  EXPECT_THAT(cpp("int g; struct A { operator int() { return ++g; } }; int f(int n) { return A() + n; }"), writesG);
  EXPECT_THAT(
      cpp("int g; struct A { A(int) { ++g; } }; struct B : A { using A::A; }; int f(int n) { B b(n); return n; }"),
      writesG);
  EXPECT_THAT(cpp("int g; struct A { static void* operator new(unsigned long) { ++g; return &g; } }; int f(int n) { "
                  "new A; return n; }"),
              writesG);
  EXPECT_THAT(cpp("int g; struct A { A() {} A(const A&) { ++g; } }; int f(int n) { try { throw 1; } catch (A a) {} "
                  "return n; }"),
              writesG);
  EXPECT_THAT(c("int g; void done(int* p) { ++g; } int f(int n) { int x __attribute__((cleanup(done))); return n; }"),
              writesG);
  EXPECT_THAT(c("int g; int f(int n) { return sizeof(int[++g]); }"), writesG);
}

TEST(Effects, GoesRoundRecursionCycles) {
  EXPECT_THAT(
      rewritten(
          c("int g, f(int); int b(int n) { return n ? f(n - 1) : ++g; } int a(int n) { return b(n); } int f(int n) "
            "{ return a(n); }")),
      testing::ContainsRegex("MEMOIZE_GUARD.*writes the global 'g'"));
  EXPECT_THAT(c("int g; void r(int* a, int* b, int n) { if (n) r(b, a, n - 1); else *a = 0; } int f(int n) { r(&n, &g, "
                "n); return n; }"),
              IsRefused("writes the global 'g'"));
  EXPECT_THAT(c("int f(int); int a(int n) { return n ? f(n - 1) : 0; } int f(int n) { return a(n); }"), IsAccepted());
}

TEST(Effects, ResolvesIndirectCallsWhereItCan) {
  const std::string apply =
      "int g; int pure(int n) { return n; } int tick(int n) { return ++g; } int apply(int (*h)(int), int n) { return "
      "h(n); }";
  EXPECT_THAT(c(apply + "int f(int n) { return apply(pure, n); }"), IsAccepted());
  EXPECT_THAT(c(apply + "int f(int n) { return apply(tick, n); }"), IsRefused("writes the global 'g'"));
  EXPECT_THAT(c(apply + "int (*const all[])(int) = {pure, tick}; int f(int n) { return all[n](n); }"),
              IsRefused("writes the global 'g'"));
  EXPECT_THAT(c(apply + "int (*hook)(int) = pure; int f(int n) { return apply(hook, n); }"),
              IsRefused("calls through"));
  EXPECT_THAT(c("int g; void fill(int** p) { *p = &g; } void use(void (*h)(int**)) { int x, *p = &x; h(&p); *p = 1; } "
                "int f(int n) { use(fill); return n; }"),
              IsRefused("writes the global 'g'"));

  const std::string shapes =
      "int g; struct X { virtual void x() {} long pad; }; struct B { virtual int v() { return 0; } }; struct D : X, B "
      "{ int* p = &g; int v() override { return ++*p; } };";
  EXPECT_THAT(cpp(shapes + "int f(int n) { B b, *p = &b; return p->v(); }"), IsAccepted());
  EXPECT_THAT(cpp(shapes + "int f(int n) { D d; B& b = d; return b.v(); }"), IsRefused("writes the global 'g'"));
  EXPECT_THAT(cpp(shapes + "int f(B& b) { return b.v(); }"), IsRefused("virtual function"));
  EXPECT_THAT(cpp(shapes + "bool f(B* b) { return dynamic_cast<D*>(b); }"), IsRefused("dynamic type"));
}

TEST(Effects, RefusesTheOutsideWorld) {
  EXPECT_THAT(c("#include <time.h>\nlong f(int n) { return time(0); }"), IsRefused("reads a clock"));
  EXPECT_THAT(c("volatile int g; int f(int n) { return g; }"), IsRefused("volatile"));
  EXPECT_THAT(c("_Atomic int g; int f(int n) { return g; }"), IsRefused("atomic"));
  EXPECT_THAT(c("int g; int f(int n) { return __sync_fetch_and_add(&g, 0); }"), IsRefused("other threads"));
  EXPECT_THAT(c("int f(int n) { __asm__(\"nop\"); return n; }"), IsRefused("assembly"));
  EXPECT_THAT(c("int h(int) __attribute__((const)); int f(int n) { return h(n); }"),
              IsRefused("definition cannot be seen"));
  EXPECT_THAT(c("__attribute__((weak)) int h(int n) { return n; } int f(int n) { return h(n); }"),
              IsRefused("definition cannot be seen"));
  EXPECT_THAT(c("int g; double sin(double x) { return ++g; } double f(double x) { return sin(x); }"),
              IsRefused("writes the global 'g'"));
  EXPECT_THAT(rewritten(cpp("int f(int n) { static const int first = n; return first; }")),
              testing::ContainsRegex("MEMOIZE_GUARD.*first call decides"));
  EXPECT_THAT(cpp("int f() { try { throw; } catch (int n) { return n; } }"), IsRefused("rethrows"));
  EXPECT_THAT(cpp("void g() { throw; } int f() { try { g(); } catch (int n) { return n; } return 0; }"),
              IsRefused("rethrows"));
  EXPECT_THAT(cpp("int f(int n) { if (n < 0) throw; return n; }"), IsAccepted());
}

TEST(Effects, ErrnoMayBeUsedButNotPassedInOrOut) {
  const std::string headers = "#include <errno.h>\n#include <math.h>\n#include <stdlib.h>\n";
  EXPECT_THAT(c(headers + "int f(const char* s) { errno = 0; strtol(s, 0, 10); return errno; }"), IsAccepted());
  EXPECT_THAT(c(headers + "int f(int n) { return errno; }"), IsRefused("reads 'errno'"));
  EXPECT_THAT(c(headers + "int f(int n) { errno = EDOM; return n; }"), IsRefused("sets 'errno'"));
  EXPECT_THAT(c(headers + "double f(double x) { return lgamma(x); } int sign(void) { return signgam; }"),
              IsRefused("signgam"));
}

TEST(Effects, WhatNeverRunsOrNeverReturnsDoesNotCount) {
  const std::string headers = "#include <stdio.h>\n#include <stdlib.h>\n";
  EXPECT_THAT(c(headers + "int f(int n) { if (n < 0) { puts(\"no\"); exit(1); } return n; }"), IsAccepted());
  EXPECT_THAT(
      rewritten(c(headers + "int f(int n) { if (n < 0) { puts(\"no\"); if (n < -1) return 0; exit(1); } return n; }")),
      testing::ContainsRegex("MEMOIZE_GUARD.*calls 'puts'"));
  EXPECT_THAT(c(headers + "int f(int n) { if (0) puts(\"debug\"); return n; }"), IsAccepted());
  EXPECT_THAT(c(headers + "int f(int n) { goto in; if (0) { in: puts(\"debug\"); } return n; }"), IsRefused("puts"));
}

TEST(Effects, TrustHoldsForOneMarkOnly) {
  const std::string callee =
      "int g; void note(void) { ++g; }\n#pragma memoize trust(note)\nint other(int n) { note(); return n; }\n";
  EXPECT_THAT(c(callee + "int f(int n) { return other(n); }"), IsAccepted());
  EXPECT_THAT(c(callee + "int f(int n) { note(); return other(n); }"), IsRefused("writes the global 'g'"));
}

}  // namespace
}  // namespace memoize
