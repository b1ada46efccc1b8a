#include "Verdict.h"
#include "analysis/library/Format.h"

namespace memoize {
namespace {

using testing::ElementsAre;
using testing::HasSubstr;
using testing::IsEmpty;
using testing::Not;
using testing::Optional;

Snippet with(Snippet snippet, const std::string& flag) {
  snippet.flags.push_back(flag);
  return snippet;
}

TEST(Library, ARowNeedsMoreThanAName) {
  const auto isUnseen = IsRefused("definition cannot be seen");
  for (const std::string name : {"trap", "expect", "assume", "div", "y0", "finite", "round", "index", "read", "free",
                                 "launder", "add_overflow", "operator_new"}) {
    EXPECT_THAT(c("long " + name + "(long, long); long f(long n) { return " + name + "(n, n); }"), isUnseen);
  }
  EXPECT_THAT(c("double y0(double); double f(double t) { return y0(t); }"), isUnseen);
  EXPECT_THAT(c("double cbrt(double) __asm__(\"mine\"); double f(double x) { return cbrt(x); }"), Not(IsAccepted()));
  EXPECT_THAT(c("int g; __attribute__((weak)) double cbrt(double x) { return ++g; }\n"
                "double f(double x) { return cbrt(x); }"),
              Not(IsAccepted()));
}

TEST(Library, TheRealFunctionNeedsNoHeader) {
  const Snippet declared = c("double cbrt(double); double f(double x) { return cbrt(x); }");
  EXPECT_THAT(declared, IsAccepted());
  EXPECT_THAT(with(declared, "-fno-builtin"), IsAccepted());
  EXPECT_THAT(with(c("int cbrt(int); int f(int n) { return cbrt(n); }"), "-fno-builtin"), IsRefused("cannot be seen"));
  EXPECT_THAT(c("int f(int n) { if (__builtin_expect(n < 0, 0)) __builtin_trap(); return n; }"), IsAccepted());
}

TEST(Library, AUsersNamespaceIsNoLibrary) {
  EXPECT_THAT(rewritten(cpp("namespace boost { int g(int n) { static const int first = n; return first; } }\n"
                            "int f(int n) { return boost::g(n); }")),
              testing::ContainsRegex("MEMOIZE_GUARD.*first call decides"));
  EXPECT_THAT(cpp("namespace Eigen { int g(int n) { asm(\"nop\"); return n; } } int f(int n) { return Eigen::g(n); }"),
              IsRefused("assembly"));
}

TEST(Library, ABuiltinThatLooksAtAnAddressIsNotPure) {
  EXPECT_THAT(c("int f(const char* p) { return __builtin_is_aligned(p, 16); }"), Not(IsAccepted()));
  EXPECT_THAT(c("int f(double x) { return __builtin_isnan(x) + __builtin_popcount(x); }"), IsAccepted());
}

TEST(Library, ErrnoMustBeClearedOnEveryPath) {
  const auto function = [](const std::string& body) { return c("#include <errno.h>\nint f(int n) {" + body + "}"); };
  const auto reads = IsRefused("reads 'errno'");
  EXPECT_THAT(function("if (n) { errno = 0; if (n > 1) return errno; } return 0;"), IsAccepted());
  EXPECT_THAT(function("if (n) errno = 0; return errno;"), reads);
  EXPECT_THAT(function("if (n) goto end; errno = 0; end: return errno;"), reads);
  EXPECT_THAT(function("switch (n) { case 0: errno = 0; default: return errno; }"), reads);
  EXPECT_THAT(function("int* status = &errno; return *status;"), reads);
  EXPECT_THAT(function("errno = 0; errno |= n; return n;"), IsRefused("sets 'errno'"));
}

TEST(Library, SigngamIsCheckedHoweverLgammaIsCalled) {
  const std::string header = "#include <math.h>\n";
  const std::string indirect = "double f(double x) { double (*g)(double) = lgamma; return g(x); }";
  EXPECT_THAT(rewritten(c(header + indirect)), HasSubstr("memoize_signgam_is_unread"));
  EXPECT_THAT(c(header + indirect + "int sign(void) { return signgam; }"), IsRefused("signgam"));
  EXPECT_THAT(rewritten(c(header + "double f(double x) { int sign; return lgamma_r(x, &sign); }")),
              Not(HasSubstr("signgam")));
}

TEST(Library, ComparatorsSeeOnlyWhatTheyAreGiven) {
  const std::string search =
      "#include <stdlib.h>\nint g; static const int table[] = {1, 2};\n"
      "int f(int n) { int compare(const void*, const void*); return !bsearch(&g, table, 2, 4, compare); }\n";
  EXPECT_THAT(c(search + "int compare(const void* key, const void* one) { return *(int*)key - *(int*)one; }"),
              IsAccepted());
  EXPECT_THAT(c(search + "int compare(const void* key, const void* one) { return ++*(int*)key - *(int*)one; }"),
              IsRefused("writes the global 'g'"));
}

TEST(Library, StreamsNeitherMakeNorKeepPointers) {
  const std::string header = "#include <sstream>\nint g;\n";
  const std::vector<std::string> lines = verdicts(
      cpp(header + "int scans(int n) { std::istringstream in(\"0x10\"); void* p; in >> p; return *(int*)p; }\n" +
          "int keeps(int n) { std::ostringstream out; out.pword(0) = &g; return *(int*)out.pword(0) = n; }\n" +
          "struct Source : std::streambuf { int underflow() override { return ++g, -1; } };\n" +
          "int drains(int n) { Source source; std::ostringstream out; out << &source; return n; }"));
  EXPECT_THAT(lines, testing::Each(Not(HasSubstr("accepted"))));
  EXPECT_THAT(lines, testing::SizeIs(testing::Ge(3)));
}

TEST(Library, CharactersDoNotCarryPointers) {
  const std::vector<std::string> lines = verdicts(cpp(R"(
      #include <sstream>
      double streams(const double* x) {
        const double *a = x, *b = nullptr;
        std::stringstream s;
        s.write((const char*)&a, sizeof a);
        s.read((char*)&b, sizeof b);
        return *b;
      }
      std::string appends(const int* p) { return std::string().append((const char*)&p, sizeof p); })"));
  EXPECT_THAT(lines, testing::Each(Not(HasSubstr("accepted"))));
  EXPECT_THAT(lines, testing::SizeIs(2));
}

TEST(Library, QsortMovesPointersBetweenItsPieces) {
  EXPECT_THAT(rewritten(c(R"(
      #include <stdlib.h>
      struct item { long key; const double* value; };
      int compare(const void* a, const void* b) { return *(const long*)a - *(const long*)b; }
      double f(int k, const double* a, const double* second) {
        struct { struct item low, high; } pair = {{k, a}, {1, second}};
        qsort(&pair, 2, sizeof pair.low, compare);
        return *pair.low.value;
      })")),
              HasSubstr("KEY(memoize_call, second)"));
}

TEST(Library, PrintfMayWriteASignedChar) {
  EXPECT_THAT(rewritten(c(R"(
      #include <stdio.h>
      int width(void);
      int f(int n) { return n + width(); }
      static signed char count;
      int width(void) { return count; }
      void print(void) { printf("ab%hhn", &count); })")),
              testing::HasSubstr("MEMOIZE_ADDRESS_OF(count)"));
}

TEST(Library, AnAssumptionIsNotEvaluated) {
  EXPECT_THAT(c("int g; int f(int n) { __builtin_assume(++g); return n; }"), IsAccepted());
}

TEST(Library, OpenMpDirectivesCountUnlessOnlySimdIsOn) {
  const Snippet orphan =
      c("int f(int n) { int s = 0;\n#pragma omp for\nfor (int i = 0; i < n; ++i) s += i; return s; }");
  EXPECT_THAT(orphan, IsRefused("OpenMP directive 'for'"));
  EXPECT_THAT(with(orphan, "-fopenmp-simd"), IsAccepted());
  EXPECT_THAT(c("int f(int n) { int s = 0;\n#pragma omp parallel\n#pragma omp for reduction(+ : s)\n"
                "for (int i = 0; i < n; ++i) s += i; return s; }"),
              IsAccepted());
}

TEST(Library, OpenMpClausesRunConstructors) {
  const auto region = [](const std::string& clause) {
    return with(cpp("int g; struct A { int n; A() : n(0) {} A(const A& a) : n(a.n) { ++g; } };\n"
                    "int f(int n) { A a;\n#pragma omp parallel " +
                    clause + "\n(void)n;\nreturn n; }"),
                "-fopenmp");
  };
  EXPECT_THAT(region("private(a)"), IsAccepted());
  EXPECT_THAT(region("firstprivate(a)"), IsRefused("writes the global 'g'"));
}

TEST(Format, GivesEachArgumentOfPrintfItsUse) {
  using enum Conversion::Kind;
  EXPECT_THAT(parsePrintFormat("100%% %%p"), Optional(IsEmpty()));
  EXPECT_THAT(parsePrintFormat("%-*.*s%m%ls"),
              Optional(ElementsAre(Conversion{Number, 0}, Conversion{Number, 1}, Conversion{Characters, 2},
                                   Conversion{Errno}, Conversion{Characters, 3})));
  EXPECT_THAT(parsePrintFormat("%3$*1$s %2$#20p %4$hhn"),
              Optional(ElementsAre(Conversion{Number, 0}, Conversion{String, 2}, Conversion{Pointer, 1},
                                   Conversion{Count, 3})));
  for (const char* malformed : {"%", "%5", "%y", "%1$d %d"}) EXPECT_EQ(parsePrintFormat(malformed), std::nullopt);
}

TEST(Format, GivesEachArgumentOfScanfItsUse) {
  using enum Conversion::Kind;
  EXPECT_THAT(parseScanFormat("%*d%9[^]%n]%c%2c%ms%p"),
              Optional(ElementsAre(Conversion{String, 0}, Conversion{Number, 1}, Conversion{Characters, 2},
                                   Conversion{String, 3, true}, Conversion{Pointer, 4})));
  for (const char* malformed : {"%[]", "%md", "%.2f"}) EXPECT_EQ(parseScanFormat(malformed), std::nullopt);
}

}  // namespace
}  // namespace memoize
