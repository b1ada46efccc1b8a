// In each source, «before¦after» is the edit, and KEEP marks the function whose fingerprint is compared.
#include <regex>

#include "Verdict.h"

namespace memoize {
namespace {

using testing::HasSubstr;

Snippet edited(Snippet snippet, const char* side) {
  snippet.source = "#define KEEP _Pragma(\"memoize persist\")\n" +
                   std::regex_replace(snippet.source, std::regex("«([\\s\\S]*?)¦([\\s\\S]*?)»"), side);
  return snippet;
}

/// The first in the text.
std::string fingerprint(const Snippet& snippet) {
  const std::string text = rewritten(snippet);
  std::smatch found;
  EXPECT_TRUE(std::regex_search(text, found, std::regex("MEMOIZE_LASTING\\([^\"]*\"([0-9a-f]{32})\""))) << text;
  return found[1];
}

MATCHER(Invalidates, "") { return fingerprint(edited(arg, "$1")) != fingerprint(edited(arg, "$2")); }
MATCHER(KeepsResults, "") { return fingerprint(edited(arg, "$1")) == fingerprint(edited(arg, "$2")); }

TEST(Fingerprint, FollowsTheBody) {
  for (const char* body : {"return n «+¦-» 1;",
                           "return n + «1¦2»;",
                           "return n * «0.1¦0.10000000000000002»;",
                           "return n * «0.1¦0.1f»;",
                           "return «n++¦++n»;",
                           "«int¦unsigned» m = n; return m / 2;",
                           "int a = 1, b = 2; return «a¦b» + n;",
                           "return «(n + 1) * 2¦n + 1 * 2»;",
                           "return \"«ab¦ac»\"[n & 1];",
                           "return '«a¦b»' + n;",
                           "if (n) { n++; «} n--; {¦n--;» } return n;",
                           "for («n++;;¦;;n++») return n;",
                           "a: if (n++ > 9) return n; b: if (n++ < 5) goto «a¦b»; return n;",
                           "switch (n) { case «1¦2»: return 5; } return 0;",
                           "int t[4] = {[«1¦2»] = 7}; return t[n & 3];",
                           "union { int i; float x; } u = {«.i¦.x» = 1}; return u.i;",
                           "return sizeof(«int¦long») + n;",
                           "double t[n + «1¦2»]; return sizeof t;",
                           "return n ?: «1¦2»;",
                           "return _Generic(n, int: «1¦2», default: 3);",
                           "«\n¦» return __LINE__ + n;",
                           "«\n¦» return __builtin_LINE() + n;",
                           "return __builtin_«sin¦cos»(n);",
                           "static const int t[] = {1, «2¦3»}; return t[n & 1];"}) {
    EXPECT_THAT(c(std::string("KEEP double f(int n) { ") + body + " }"), Invalidates());
  }
}

TEST(Fingerprint, FollowsWhatTheBodyUses) {
  for (const char* source : {
           "#define K «1¦2»\nKEEP int f(int n) { return n * K; }",
           "enum { A = «1¦2», B }; KEEP int f(int n) { return n * B; }",
           "static const double k = «1¦2»; KEEP double f(int n) { return n * k; }",
           "static double t[9] = {«1¦2»}; KEEP double f(int n) { return t[n]; }",
           "typedef «float¦double» real; KEEP double f(int n) { return (real)n / 3; }",
           "static int h(int n) { return n + «1¦2»; } static int g(int n) { return h(n); } KEEP int f(int n) { return "
           "g(n); }",
           "static int g(int n) { return «1¦2»; } static int (*const t[])(int) = {g}; KEEP int f(int n) { return "
           "t[0](n); }",
           "struct s { «int a, b;¦int b, a;» }; KEEP struct s f(int n) { struct s r; r.a = n; r.b = 0; return r; }",
           "struct s { int a : «3¦4»; }; KEEP int f(int n) { struct s r = {n}; return r.a; }",
           "struct «¦__attribute__((packed))» s { char c; int a; }; KEEP int f(struct s v) { return v.a; }",
           "static void g(int** p) { **p = «1¦2»; } KEEP int f(int n) { { int* p __attribute__((cleanup(g))) = &n; } "
           "return n; }",
           "KEEP int f(«int a, int b¦int b, int a») { return a - b; }",
           "«¦#pragma STDC FP_CONTRACT OFF»\nKEEP double f(double x) { return x * x + 1; }",
           "«¦_Pragma(\"GCC optimize(\\\"Ofast\\\")\")»\nKEEP double f(double x) { return x * x + 1; }",
           "__attribute__((optimize(\"«O1¦Ofast»\"))) double g(double x) { return x + 1; } KEEP double f(double x) { "
           "return g(x); }",
           "KEEP double f(int n) { double s = 0;\n«¦#pragma omp simd reduction(+:s)»\nfor (int i = 0; i < n; ++i) s += "
           "i; return s; }",
       }) {
    EXPECT_THAT(c(source), Invalidates());
  }
}

TEST(Fingerprint, FollowsWhatCxxRunsUnseen) {
  for (
      const char* source : {
          "int g(int k = «1¦2») { return k; } KEEP int f(int n) { return n * g(); }",
          "struct S { int k = «1¦2»; }; KEEP int f(int n) { return n * S().k; }",
          "struct S { int k; S() : k(«1¦2») {} }; struct T : S {}; KEEP int f(int n) { return n * T().k; }",
          "struct S { int& k; ~S() { k += «1¦2»; } }; struct T { S s; }; KEEP int f(int n) { { T t{{n}}; } return n; }",
          "struct S { int& k; ~S() { k += «1¦2»; } }; KEEP int f(int n) { S{n}; return n; }",
          "struct S { int& k; ~S() { k += «1¦2»; } }; KEEP int f(int n) { delete new S{n}; return n; }",
          "struct B { virtual int g() const { return 0; } }; struct D : B { int g() const override { return «1¦2»; } };"
          "int h(const B& b) { return b.g(); } KEEP int f(int n) { return h(D()) + n; }",
          "int g(long) { return 1; } «¦int g(int) { return 2; }» KEEP int f(int n) { return g(n); }",
          "template <class T> int g(T) { return 1; } «¦template <> int g(int) { return 2; }» KEEP int f(int n) { "
          "return g(n); }",
          "template <int N> int g() { return N; } KEEP int f(int n) { return g<«1¦2»>() + n; }",
          "constexpr int g() { return «1¦2»; } KEEP int f(int n) { constexpr int k = g(); return k * n; }",
          "KEEP int f(int n) { int a = 1, b = 2; return [&x = «a¦b»] { return x; }() + n; }",
          "KEEP int f(int n) { int (*g)(int) = [](auto m) { return m + «1¦2»; }; return g(n); }",
          "int g() { const int k = «1¦2»; KEEP auto f = [](int n) { return n * k; }; return f(1); }",
          "struct P { int a, b; }; KEEP int f(P p) { auto [«x, y¦y, x»] = p; return x - y; }",
          "double g(int n) { return n * «1¦2»; } const double t[9] = {g(1)}; KEEP double f(int n) { return t[n]; }",
          "int g(int n) { throw \"«a¦b»\"; } KEEP int f(int n) { try { return g(n); } catch (const char*) { return 0; "
          "} }",
          "int g(int line = __builtin_LINE()) { return line; } «\n¦» KEEP int f(int n) { return n + g(); }",
          "struct G { int a, b; }; template <class W> void memoize_write(W& w, const G& g) { w(«g.a, g.b¦g.b, g.a»); }"
          "KEEP int f(const G& g) { return g.a - g.b; }",
      }) {
    EXPECT_THAT(cpp(source), Invalidates());
  }
}

TEST(Fingerprint, FollowsOpenMpClauses) {
  for (const char* source :
       {"const int t = «1¦2»; KEEP int f(int n) { int s = 0;\n#pragma omp parallel reduction(+:s) num_threads(t)\ns += "
        "n;\nreturn s; }",
        "int g(int a, int b) { return a «+¦*» b; }\n#pragma omp declare reduction(my:int:omp_out = g(omp_out, "
        "omp_in))\n"
        "KEEP int f(int n) { int s = 0;\n#pragma omp parallel reduction(my:s)\ns += n;\nreturn s; }"}) {
    EXPECT_THAT((Snippet{source, {"clang++", "-xc++", "-fopenmp"}}), Invalidates());
  }
  const Snippet reader = {
      "int t; int f(int n) { int s = 0;\n#pragma omp parallel reduction(+:s) num_threads(t)\ns += n;\nreturn s; }",
      {"clang", "-xc", "-fopenmp"}};
  EXPECT_THAT(rewritten(reader), HasSubstr("&t)"));
}

TEST(Fingerprint, FollowsWhatClangDoesNotShow) {
  EXPECT_THAT(c("struct «¦__attribute__((scalar_storage_order(\"big-endian\")))» s { int a; }; KEEP int f(struct s v) "
                "{ return v.a; }"),
              Invalidates());
  EXPECT_THAT(c("int a(int n) { return 1; } int b(int n) { return 2; } int g(int) __attribute__((alias(\"«a¦b»\")));\n"
                "#pragma memoize persist trust(g)\nint f(int n) { return g(n); }"),
              Invalidates());
  EXPECT_THAT(cpp("struct B {}; struct D : «public¦private» B {}; KEEP int f(int n) { try { throw D(); } catch (B&) { "
                  "return n; } catch (...) {} return 2; }"),
              Invalidates());
  EXPECT_THAT(cpp("struct In { int v; int raw() const { return v * «1¦2»; } }; template <class T> struct B { T in; };"
                  "template <class W, class T> void memoize_write(W& w, const B<T>& b) { w(b.in.raw()); } KEEP int "
                  "f(const B<In>& b) { return b.in.v; }"),
              Invalidates());
}

TEST(Fingerprint, FollowsTheClausesThatAffectResults) {
  EXPECT_THAT(c("#pragma memoize persist round(x, «0.5¦0.25»)\ndouble f(double x) { return x; }"), Invalidates());
  EXPECT_THAT(
      c("static const double k = «1¦2»;\n#pragma memoize persist round(x, k)\ndouble f(double x) { return x; }"),
      Invalidates());
  EXPECT_THAT(
      c("#pragma memoize round(x, «1¦2»)\ndouble g(double x) { return x; } KEEP double f(double x) { return g(x); }"),
      Invalidates());
  EXPECT_THAT(c("#pragma memoize persist ignore(«a¦b»)\nint f(int a, int b) { return a + b; }"), Invalidates());
  EXPECT_THAT(c("int g(int);\n#pragma memoize persist trust(g) version(«1¦2»)\nint f(int n) { return g(n); }"),
              Invalidates());
  EXPECT_THAT(c("#pragma memoize assume_pure version(\"«a¦b»\")\nint g(int); KEEP int f(int n) { return g(n); }"),
              Invalidates());
  EXPECT_THAT(c("int rand(void); int g(int n) { return rand() * «0¦1»; }\n#pragma memoize persist trust(g)\nint f(int "
                "n) { return g(n); }"),
              Invalidates());
  EXPECT_THAT(c("#pragma memoize persist «¦always capacity(9) policy(lru) min_hits(2) shared range(n, 0, 5)»\nint "
                "f(int n) { return n; }"),
              KeepsResults());
}

TEST(Fingerprint, IgnoresWhatCannotMatter) {
  for (const char* source : {
           "«\n\n/* moved */¦» KEEP int f(int n) { return n «+ // plus\n¦+»1; }",
           "«int other(int n) { return n * n; } struct u { int x; };\n#define UNUSED 1\n¦» KEEP int f(int n) { return "
           "n; }",
           "«static int g(void) { return 1; } static int h(void) { return 2; }¦static int h(void) { return 2; } static "
           "int g(void) { return 1; }»"
           "KEEP int f(int n) { return g() - h() + n; }",
           "KEEP int f(int n) { int «a¦b» = n; return «a¦(b)» + «16¦0x10»; }",
           "__attribute__((optimize(\"«O2¦O3»\"))) int g(void) { return 1; } KEEP int f(int n) { return n; }",
           "«¦#pragma GCC push_options\n#pragma GCC optimize(3)\n#pragma GCC pop_options»\nKEEP int f(int n) { return "
           "n; }",
           "enum { A = 1 «¦, B» }; KEEP int f(int n) { return n * A; }",
           "#include <assert.h>\n«\n¦» KEEP int f(int n) { assert(«n > 0¦n>0»); return n; }",
           "#include <stdio.h>\n#include <stdlib.h>\n«\n¦» KEEP int f(int n) { if (n < 0) { printf(\"%d\", __LINE__); "
           "exit(1); } return n; }",
           "void g(int* p) {\n«¦#pragma omp simd»\nfor (int i = 0; i < 9; ++i) p[i] = 0; } KEEP int f(int n) { return "
           "n; }",
       }) {
    EXPECT_THAT(c(source), KeepsResults());
  }
  EXPECT_THAT(
      cpp("#include <cassert>\n«\n¦» KEEP int f(int n) { assert(n); try { throw n; } catch (int m) { return m; } }"),
      KeepsResults());
  EXPECT_THAT(cpp("«\n¦» KEEP int f(int n) { if (n < 0) throw __LINE__; return [n] { return n; }(); }"),
              KeepsResults());
  EXPECT_THAT(cpp("struct S { int k; «¦int other() { return 1; }» }; KEEP int f(S s) { return s.k; } «¦S g(S s) { S t; "
                  "t = s; return t; }»"),
              KeepsResults());
  EXPECT_THAT(cpp("template <class T> KEEP T f(T n) { return n / 2; } double a = f(1.0)«¦ + f(1)»;"), KeepsResults());
  EXPECT_THAT(
      cpp("#include <map>\n#include <string>\n#include <vector>\n«\n¦std::map<int, std::vector<double>> unrelated;»"
          "KEEP std::string f(const std::vector<double>& v) { return std::to_string(v.at(0)); }"),
      KeepsResults());
}

TEST(Fingerprint, ValuesFixedAtStartUpAreInputs) {
  const auto keyOf = [](const Snippet& snippet) { return rewritten(edited(snippet, "")); };
  const std::string use = "KEEP double f(int n) { return t[n]; }";
  EXPECT_THAT(keyOf(cpp("double get(); const double t[9] = {get()};" + use)), HasSubstr("memoize::in(::t)"));
  EXPECT_THAT(keyOf(cpp("double get(); const double k = get(); static double t[9] = {k};" + use)),
              HasSubstr("memoize::in(::t)"));
  EXPECT_THAT(keyOf(cpp("int scale; const double t[9] = {1.0 * scale};" + use)), HasSubstr("memoize::in(::t)"));
  EXPECT_THAT(keyOf(c("int x; const long t[9] = {(long)&x};" + use)), HasSubstr("MEMOIZE_IN(&t"));
  EXPECT_THAT(
      keyOf(cpp("#include <memory>\nconst std::unique_ptr<int> p(new int); const double t[9] = {1.0 * *p};" + use)),
      HasSubstr("memoize::in(::t)"));
  EXPECT_THAT(keyOf(c("extern const double t[9];" + use)), HasSubstr("MEMOIZE_IN(&t"));
  EXPECT_THAT(keyOf(cpp("double get() { return 2; } const double t[9] = {get()};" + use)),
              testing::Not(HasSubstr("memoize::in(")));
  EXPECT_THAT(keyOf(cpp("int scale; KEEP int f(int n) { static const int k = scale; return n * k; }")),
              HasSubstr("memoize_address_in"));
}

TEST(Fingerprint, AddressesAreRefused) {
  const auto marked = [](const char* source) { return edited(cpp(source), ""); };
  EXPECT_THAT(marked("KEEP const char* f(int n) { return n ? \"a\" : \"b\"; }"), IsRefused("returns an address"));
  EXPECT_THAT(marked("[[memoize(shared, trust(g))]] int f(int (*g)(int)) { return g(1); }"),
              IsRefused("the address in 'g'"));
  for (const char* address : {"&k", "(void*)g", "\"a\""}) {
    EXPECT_THAT(marked((std::string("const int k = 1; void g() {} KEEP char f(int n) { char text[32];"
                                    "__builtin_snprintf(text, 32, \"%p\", (const void*)") +
                        address + "); return text[n]; }")
                           .c_str()),
                IsRefused("formats a pointer"));
  }
}

TEST(Fingerprint, InstantiationsThatCannotBeToldApartAreRefused) {
  EXPECT_THAT(edited(cpp("template <class G> KEEP int f(G g) { return g(); } int a() { return f([] { return 1; }) + "
                         "f([] { return 2; }); }"),
                     ""),
              IsRefused("could not tell them apart"));
  EXPECT_THAT(
      edited(cpp("template <auto N> KEEP double f(int x) { return (N - x) / 2; } double a = f<1>(4) + f<1u>(4);"), ""),
      IsRefused("could not tell them apart"));
}

// Users' saved results are found by these. They do not depend on the compiler here, since the snippets name none.
TEST(Fingerprint, IsTheSameInEveryRelease) {
  EXPECT_EQ(fingerprint(edited(c("struct p { int n; double x; }; enum { K = 3 }; static const double t[] = {1, 2.5};"
                                 "static double g(double x) { return __builtin_sqrt(x); }\n"
                                 "#pragma memoize persist in(v[n]) out(r) round(w, 0.5) version(\"1\")\n"
                                 "int f(const struct p* v, int n, double w, double* r) { *r = 0;"
                                 "  for (int i = 0; i < n; ++i) if (v[i].n % K) *r += g(v[i].x) * t[i & 1] - w;"
                                 "  return n > 0 ? 'a' : sizeof *v; }"),
                               "")),
            "322411e84b4e51b863c46c945bf06bc3");
  EXPECT_EQ(
      fingerprint(edited(cpp("template <class T> struct Box { T v = 1; ~Box() {} T twice() const { return 2 * v; } };"
                             "struct S { Box<double> b; long f(int n, int& out) const; };"
                             "KEEP long S::f(int n, int& out) const { auto g = [&](auto k) { return b.twice() + k; };"
                             "  if (n < 0) throw 1; out = n; return g(n) + Box<long>().twice(); }"),
                         "")),
      "22fa9a93bc9eab76be72fb52628b2e28");
}

TEST(Fingerprint, IsAsReleasedWhereMoreIsNowKnown) {
  EXPECT_EQ(fingerprint(edited(c("KEEP double f(const double m[10], int n) { double s = 0; int k = 0;"
                                 "  for (int j = 0; j < n; j++) s += m[k++]; return s; }"),
                               "")),
            "99dc3886734e2ea4ab55663d7f5e2c14");
  EXPECT_EQ(fingerprint(edited(c("static void g(int on, double x, double* r) { if (x > 0 || on) *r = x; }"
                                 "KEEP void f(double x, double* r) { g(1, x, r); }"),
                               "")),
            "1e5c590b4d3f57643dd21976fa7f7b01");
}

}  // namespace
}  // namespace memoize
