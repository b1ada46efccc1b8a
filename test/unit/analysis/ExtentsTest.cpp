#include "Verdict.h"

namespace memoize {
namespace {

using testing::AllOf;
using testing::HasSubstr;
using testing::Not;

const auto kAsksForCount = IsRefused("number of elements behind 'x'");

/// A function that sums `x[0]` to `x[n - 1]`, with more code before the loop and within it.
std::string sumAfter(const std::string& before, const std::string& inside = "") {
  return "double f(const double* x, const int* mask, int n, int room, double t) { double s = 0; " + before +
         " for (int i = 0; i < n; ++i) { " + inside + " s += x[i]; } return s; }";
}

TEST(Extents, AsksForAnExtentThatItCannotShow) {
  EXPECT_THAT(c("int f(int* x, int i) { return x[x[0]]; }"), kAsksForCount);
  EXPECT_THAT(c("int f(int* x, int n) { for (int i = 0; i < n; ++i) if (!x[i]) return i; return 0; }"), kAsksForCount);
  EXPECT_THAT(c("int f(int* x, int n) { int s = 0; for (int i = 0; i < n; ++i) s += x[i], i += s; return s; }"),
              kAsksForCount);
  EXPECT_THAT(c("int f(int* x, int n) { int s = 0; for (int i = 0; i < n; ++i) s += x[i - 1]; return s; }"),
              kAsksForCount);
  EXPECT_THAT(
      c("int f(int* x, int n, int m) { int s = 0; for (int i = 0; i < n; ++i) if (i < m) s += x[i]; return s; }"),
      kAsksForCount);
  EXPECT_THAT(c("int f(int* x, int n) { int s = 0, i; for (i = 0; i < n; ++i) s += x[i]; return s + x[i]; }"),
              kAsksForCount);
  EXPECT_THAT(c("int f(int* x, int n) { return n ? *x + f(x + 1, n - 1) : 0; }"), kAsksForCount);
}

TEST(Extents, AnyTestOfTheCounterMayBeABoundsCheck) {
  for (const std::string test : {"i < least(n, m)", "i < *length", "i * 0.5 < t", "least(n, m) > 2"}) {
    EXPECT_THAT(c("static int least(int a, int b) { return a < b ? a : b; }"
                  "int f(int* x, int n, int m, int* length, double t) {"
                  "  int s = 0; for (int i = 0; i < n; ++i) if (" +
                  test + ") s += x[i]; return s; }"),
                kAsksForCount);
  }
}

TEST(Extents, CountsTheSizeOfAVariableLengthArray) {
  EXPECT_THAT(rewritten(cpp("int f(int* d) { int t[d[4]]; return sizeof t + d[0]; }")), HasSubstr("in(d, 5)"));
}

TEST(Extents, MeasuresOnlyStringsThatKeepTheirTerminator) {
  EXPECT_THAT(c("int f(char* s) { s[2] = 'x'; return __builtin_strlen(s); }"), IsRefused("number of elements"));
  EXPECT_THAT(c("void f(char* s) { for (int i = 0; s[i]; ++i) s[i] |= 32; }"), IsAccepted());
}

TEST(Extents, BelievesADeclaredBoundUnlessTheCodeLeavesIt) {
  EXPECT_THAT(c("int f(int x[3]) { return x[-1]; }"), IsRefused("number of elements"));
  EXPECT_THAT(
      rewritten(c("int f(int x[4], int n) { int s = 0; for (int i = 0; i < n; i += 1 + s) s += x[i]; return s; }")),
      HasSubstr("(long long)n <= (long long)(4) ?"));
}

TEST(Extents, FollowsAStringToItsTerminator) {
  const auto hash = [](const std::string& body) {
    return cpp("unsigned f(const char* s, int n) { unsigned h = 0; int c, i = 0; " + body + " return h; }");
  };
  for (const char* walk : {"while (*s) h = h * 33 + *s++;", "for (; *s != '\\0'; ++s) h += *s;",
                           "while ((c = *s++)) h += c;", "while (*s++) h += *s;",
                           "if (n) return 0; while (*s) h += *s++;", "while (s[i] != 0) { h += s[i] * i; i++; }"}) {
    EXPECT_THAT(rewritten(hash(walk)), HasSubstr("c_string(s)")) << walk;
  }
  for (const char* other :
       {"while (*s) { h += *s++; ++s; }", "while (*s) h += *s++; h += s[1];",
        "while (*s) { if (!n--) break; h += *s++; }", "i = n; while (s[i]) i++;", "while (*s) while (n--) h += *s++;",
        "while (*s != 'x') h += *s++;", "while (s[i]) { i++; i += n; }"}) {
    EXPECT_THAT(hash(other), IsRefused("number of elements behind 's'"));
  }
}

TEST(Extents, FollowsAssignmentsAndCasts) {
  EXPECT_THAT(rewritten(c(sumAfter("n *= 2;"))), HasSubstr("? 2 * (long long)n :"));
  EXPECT_THAT(rewritten(c("int f(void* x) { return ((int*)x)[1]; }")), HasSubstr("x, (8),"));
  EXPECT_THAT(rewritten(c("int f(int* x, int n) { int s = 0; while (n--) s += *x++; return s; }")),
              HasSubstr("(x, (n),"));
}

TEST(Extents, ATestOfTheInputsBecomesPartOfTheCount) {
  EXPECT_THAT(rewritten(c(sumAfter("if (t == 0.5) return 0;"))), HasSubstr("!(t == 0.5) ? (long long)n : 0"));
  EXPECT_THAT(rewritten(c(sumAfter("if (!mask) return 0;"))), HasSubstr("!(!(mask)) ? (long long)n : 0"));
  EXPECT_THAT(rewritten(cpp("void need(bool ok) { if (!ok) throw 1; }" + sumAfter("need(n <= room);"))),
              HasSubstr("<= static_cast<long long>(room)"));
  EXPECT_THAT(rewritten(c("#include <stdlib.h>\n" + sumAfter("if (n > room) abort();"))),
              HasSubstr("> (long long)room"));
}

TEST(Extents, AnyOtherTestMayProtectTheArray) {
  EXPECT_THAT(c(sumAfter("if (t * t > 1) return 0;")), kAsksForCount);
  EXPECT_THAT(c(sumAfter("switch (room) { case 1: return 0; }")), kAsksForCount);
  EXPECT_THAT(c(sumAfter("", "if (!mask[i]) continue;")), kAsksForCount);
  EXPECT_THAT(c("#include <assert.h>\n" + sumAfter("", "assert(s < 9);")), kAsksForCount);
  EXPECT_THAT(cpp(sumAfter("", "if (s > 9) throw 1;")), kAsksForCount);
  EXPECT_THAT(cpp("#include <vector>\n" + sumAfter("std::vector<int> v(room); v.at(n - 1);")), kAsksForCount);
}

TEST(Extents, WhatEveryPathUsesIsCertain) {
  EXPECT_THAT(c("double f(const double* x, int n) { double s = 0;"
                "  for (int i = 0; i < n; ++i) if (s > 1) s -= x[i]; else s += x[i]; return s; }"),
              IsAccepted());
  EXPECT_THAT(c("#include <stdlib.h>\n" + sumAfter("void* p = malloc(8); if (!p) return 0; free(p);")), IsAccepted());
  EXPECT_THAT(c(sumAfter("if (t * t > 1) s = 1; for (int k = 0; k < room; ++k) if (s > k) break;")), IsAccepted());
  EXPECT_THAT(cpp("#include <string>\nint f(const char* a, const char* b) { std::string s(a), t(b); return s < t; }"),
              IsAccepted());
}

TEST(Extents, ChecksAPointerThatTheCallMayNotFollow) {
  EXPECT_THAT(rewritten(c("double f(const double* x, int n) { return n > 0 ? *x : 0; }")), HasSubstr("CAN_READ((x)"));
  EXPECT_THAT(rewritten(c("double f(const double* x) { return x ? *x : 0; }")), Not(HasSubstr("READ")));
  EXPECT_THAT(rewritten(c("int f(const int x[9], int k) { return x[k % 9]; }")), HasSubstr("CAN_READ((x)"));
}

TEST(Extents, ReachesAWholeMatrixThroughItsFirstRow) {
  EXPECT_THAT(rewritten(c("double f(double x[][3]) { double *p = x[0], s = 0;"
                          "  for (int i = 0; i < 12; ++i) s += p[i]; return s; }")),
              HasSubstr("(x, (4),"));
  EXPECT_THAT(c("double f(double x[][3], const int* k) { return (&x[0][0])[*k * *k % 7]; }"), kAsksForCount);
}

TEST(Extents, AnOutputWithGapsNeedsTheOnlyThread) {
  const auto fill = [](const std::string& statement) {
    return rewritten(c("void f(double* y, int n, int k) { for (int i = 0; i < n; ++i) " + statement + " }"));
  };
  EXPECT_THAT(fill("y[2 * i] = k;"), HasSubstr("memoize_is_alone"));
  EXPECT_THAT(fill("y[i] *= k;"), Not(HasSubstr("memoize_is_alone")));
  EXPECT_THAT(fill("y[k * n + i] = 1;"), AllOf(HasSubstr("MEMOIZE_OUT((y + ("), Not(HasSubstr("memoize_is_alone"))));
}

TEST(Extents, OffersOnlyACountThatALoopReaches) {
  const auto advice = [](const std::string& body) {
    return rewritten(c("int f(int k, int* x, int n) {" + body + "}"));
  };
  EXPECT_THAT(advice("for (int i = 0; i < n; ++i) if (!x[i]) return i; return k;"), HasSubstr("'in(x[n])'"));
  EXPECT_THAT(advice("for (int i = 0; i <= 2 * n; ++i) if (!x[i]) return i; return k;"),
              HasSubstr("'in(x[2 * n + 1])'"));
  EXPECT_THAT(advice("return k * k % 3 ? x[k] : n;"), HasSubstr("in(x[COUNT])"));
  EXPECT_THAT(advice("for (int i = 0; i < n; ++i) if (i + 1 < n) k += x[i + 1]; return k;"), HasSubstr("in(x[COUNT])"));
}

TEST(Extents, RejectsAClauseThatTheBodyExceeds) {
  const auto marked = [](const std::string& body) {
    return c("#pragma memoize in(x[n])\nint f(int* x, int n) {" + body + "}");
  };
  const auto isExceeded = IsRefused("in(x[n])");
  EXPECT_THAT(marked("return x[-1];"), isExceeded);
  EXPECT_THAT(marked("return x[n];"), isExceeded);
  EXPECT_THAT(marked("int s = 0; for (int i = 0; i <= n; ++i) s += x[i]; return s;"), isExceeded);
  EXPECT_THAT(marked("int s = 0; for (int i = 0; i < n; ++i) if (i > 0) s += x[i - 1]; return s;"), IsAccepted());
  EXPECT_THAT(rewritten(marked("return x[3];")), HasSubstr("4 > (long long)(n)"));
}

TEST(Extents, ArithmeticThatMayWrapIsChecked) {
  EXPECT_THAT(rewritten(c("int f(const int* x, unsigned seed) { return x[seed * 69069u / 16777216u]; }")),
              HasSubstr("-69069 * (long long)seed + 4294967295 < 0"));
  EXPECT_THAT(rewritten(c(sumAfter("if ((int)((unsigned)n + (unsigned)room) < 0) return 0;"))),
              HasSubstr("2147483647 < 0"));
}

TEST(Extents, AStringThatWasWrittenMayBeShorter) {
  const std::string cut = "for (int i = 0; s[i]; ++i) if (s[i] == '#') s[i] = 0;";
  EXPECT_THAT(c("void f(char* s, char* x) {" + cut + "for (int i = 0; s[i]; ++i) x[i] = s[i]; }"), kAsksForCount);
  EXPECT_THAT(c("int f(char* s) {" + cut + "return __builtin_strlen(s); }"), IsAccepted());
  EXPECT_THAT(rewritten(cpp("void f(const unsigned char* s, int* x) { for (int i = 0; s[i]; ++i) x[i] = s[i]; }")),
              HasSubstr("__builtin_strlen(static_cast<const char*>("));
}

TEST(Extents, AnOutThatIsReadFirstIsAnInput) {
  const auto marked = [](const std::string& step) {
    return rewritten(
        c("#pragma memoize out(y[n])\nvoid f(int* y, int n) { y[0] = 1; for (int i = 1; i < n; ++i) " + step + "}"));
  };
  EXPECT_THAT(marked("y[i] += y[i - 1];"), HasSubstr("MEMOIZE_INOUT(y"));
  EXPECT_THAT(marked("y[i] = 2 * y[i - 1];"), HasSubstr("MEMOIZE_OUT(y"));
}

TEST(Extents, SavedResultsKeepTheRolesOfVersionOne) {
  const std::string function = "void f(int n, int* r) { if (n < 0) do { *r = 0; return; } while (0); else *r = n; }";
  EXPECT_THAT(rewritten(c(function)), HasSubstr("MEMOIZE_SMALL_LOAD(memoize_call, r)"));
  EXPECT_THAT(rewritten(c("#pragma memoize persist\n" + function)),
              AllOf(HasSubstr("MEMOIZE_MAYBE_OUT(r"), Not(HasSubstr("memoize_is_alone"))));
}

TEST(Extents, SavedResultsKeepADeclaredCountAfterANestedExit) {
  const std::string function =
      "int f(const int x[8], int n, int k) { int s = 0; if (k > 0) { if (n > k) return 0; }"
      "  for (int i = 0; i < n; ++i) s += x[i]; return s; }";
  EXPECT_THAT(rewritten(c(function)), Not(HasSubstr("(8)")));
  EXPECT_THAT(rewritten(c("#pragma memoize persist\n" + function)), HasSubstr("(8)"));
}

TEST(Extents, TheStandardLibraryMayPassAnElementOn) {
  const auto with = [](const std::string& result) {
    return cpp("#include <algorithm>\n#include <functional>\ndouble f(const double* x, int n) { return " + result +
               "; }");
  };
  EXPECT_THAT(with("std::min(std::max(x[0], x[1]), x[2])"), IsAccepted());
  EXPECT_THAT(with("std::count_if(x, x + n, [](const double& v) { return v > 0; })"), IsAccepted());
  EXPECT_THAT(with("std::count_if(x, x + n, [](const double& v) { return v > (&v)[1]; })"), kAsksForCount);
  EXPECT_THAT(with("(&std::max(x[0], x[1]))[n]"), kAsksForCount);
  EXPECT_THAT(with("(&std::cref(x[0]).get())[n]"), kAsksForCount);
  EXPECT_THAT(rewritten(cpp("#include <algorithm>\nvoid f(double* x) { std::fill(x, x + 3, x[0]); }")),
              HasSubstr("inout(x, 3)"));
}

TEST(Extents, ANumberThatTrustedCodeChangesIsNoCount) {
  EXPECT_THAT(
      c("int depth;\n#pragma memoize assume_pure\n"
        "int f(const int* x) { int s = 0; ++depth; for (int i = 0; i < depth; ++i) s += x[i]; --depth; return s; }"),
      kAsksForCount);
}

TEST(Extents, AnExceptionMayComeFromAnywhere) {
  EXPECT_THAT(
      cpp("struct A { virtual ~A() = default; }; struct B : A {};" + sumAfter("A a; (void)dynamic_cast<B&>(a);")),
      kAsksForCount);
  EXPECT_THAT(cpp("struct D { int n; }; int f(const int* x, int k) { D d;"
                  "  try { d.n = 2; if (k * k > 9) throw 1; d.n = 0; } catch (int) {} return x[d.n]; }"),
              kAsksForCount);
}

TEST(Extents, RefusesAStringResultThatWasCut) {
  EXPECT_THAT(c("#include <string.h>\nchar* f(const char* s) { char* t = strdup(s); t[1] = 0; return t; }"),
              IsRefused("terminator"));
}

}  // namespace
}  // namespace memoize
