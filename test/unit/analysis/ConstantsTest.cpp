#include "Verdict.h"

namespace memoize {
namespace {

using testing::AllOf;
using testing::HasSubstr;
using testing::Not;

constexpr const char* kWait = "MEMOIZE_STARTUP_IS_OVER()";

/// How `f` treats the variable `table`: "constant", "keyed", or why it is refused.
std::string treatment(const Snippet& snippet) {
  const std::string text = rewritten(snippet);
  if (text.find("memoize_table") == std::string::npos) return verdict(snippet);
  const bool isKeyed = text.find("(::table") != std::string::npos || text.find("&table") != std::string::npos ||
                       text.find("&(table") != std::string::npos;
  return isKeyed ? "keyed" : "constant";
}

std::string inC(const std::string& uses) {
  return treatment(c("static char table[100] = {1}; int f(int n) { return table[n]; }" + uses));
}

std::string inCpp(const std::string& uses) {
  return treatment(cpp("static char table[100] = {1}; int f(int n) { return table[n]; }" + uses));
}

TEST(Constants, ReadsKeepATableOutOfTheKey) {
  for (const char* uses : {
           "int g(void) { return table[1] + sizeof table; }",
           "static int first(char* p) { return *p; } int g(void) { return first(table); }",
           "int printf(const char*, ...); void g(void) { printf(\"%d %s\", 1, table); }",
           "\n#include <unistd.h>\nvoid g(void) { write(1, table, 100); }",
           "int g(char* to) { __builtin_strcpy(to, table); return __builtin_strlen(table); }",
           "static struct { char* p; } view = {table}; int g(void) { return view.p[1]; }",
           "void unseen(int); void g(void) { char* p = table; unseen(*p); }",
       }) {
    EXPECT_EQ(inC(uses), "constant") << uses;
  }
  EXPECT_EQ(treatment(c("static double table[9] = {1}; double f(int n) { return table[n]; }"
                        "void g(void* to) { __builtin_memcpy(to, table, sizeof table); }")),
            "constant");
  EXPECT_EQ(inCpp("int g() { const auto& r = table; return [&] { return r[0]; }(); }"), "constant");
  EXPECT_EQ(inCpp("template <class T> T sum() { T s = 0; for (T x : table) s += x; return s; } int s = sum<int>();"),
            "constant");
}

TEST(Constants, AnAddressThatGoesOutOfSightMayBeWrittenThrough) {
  for (const char* uses : {
           "int scanf(const char*, ...); void g(void) { scanf(\"%9s\", table); }",
           "int printf(const char*, ...); void g(void) { printf(\"%n\", (int*)table); }",
           "void unseen(const char*); void g(void) { unseen(table); }",
           "void unseen(); void g(void) { unseen(1, 2, table); }",
           "struct S { char* p; }; void unseen(const struct S*); void g(void) { struct S s = {table}; unseen(&s); }",
           "struct S { char* p; }; static const struct S s = {table}; void u(const void*); void g(void) { u(&s); }",
           "struct S { char* p; }; struct S* unseen(void); void g(void) { unseen()->p = table; }",
           "struct S { char* p; }; void unseen(struct S**); void g(void) { struct S* s; unseen(&s); s->p = table; }",
           R"(static void set(int n, ...) { __builtin_va_list a; __builtin_va_start(a, n);
                *__builtin_va_arg(a, char*) = 1; } void g(void) { set(1, table); })",
           "void g(long to) { *(char**)to = table; }",
           "void g(long to) { ((void (*)(char*))to)(table); }",
           "static _Atomic(char*) p; void g(void) { p = table; } void h(void) { *p = 2; }",
           "static char** p = (char*[]){table}; void g(void) { p[0][0] = 2; }",
           "static long address = (long)table; void g(void) { *(char*)address = 2; }",
           "__attribute__((weak)) void g(void) { table[0] = 2; }",
       }) {
    EXPECT_EQ(inC(uses), "keyed") << uses;
  }
  EXPECT_EQ(inCpp("void g() { throw table; }"), "keyed");
  EXPECT_EQ(inCpp("struct Job { void* p; }; void start(Job); void g() { start({table}); }"), "keyed");
}

TEST(Constants, AliasesAndAssemblyCanNameATable) {
  EXPECT_EQ(inC("extern char other[100] __attribute__((alias(\"table\")));"), "keyed");
  EXPECT_EQ(inC("void g(void) { __asm__(\"# table\"); }"), "keyed");
  EXPECT_EQ(inC("__asm__(\".set other, table\");"), "keyed");
  EXPECT_EQ(inC("void g(void) { __asm__(\"\" : \"=m\"(table)); }"), "keyed");
  EXPECT_EQ(inC("void g(void) { __asm__(\"nop\"); }"), "constant");
}

TEST(Constants, EveryReferenceIsAccountedFor) {
  for (const char* uses : {
           "void set(char* p = table) { *p = 2; }",
           "template <char* P> void set() { *P = 2; } void g() { set<table>(); }",
           "constexpr char* p = table; template <char* P> void set() { *P = 2; } void g() { set<p>(); }",
           "void g() { struct Local { static void set() { table[0] = 2; } }; }",
           "void g() { [](auto n) { table[n] = 2; }(1); }",
           "void g() { constexpr char* p = table; struct Local { static void set() { *p = 2; } }; }",
           "void g() { char& r = table[0]; [] { r = 2; }(); }",
           "struct S { char* p; }; const S& s = S{table};",
           "void g() { static char* p = (table[0] = 2, nullptr); }",
           "template <class T> struct S { static inline char* p = table; }; void g() { *S<int>::p = 2; }",
       }) {
    EXPECT_EQ(inCpp(uses), "keyed") << uses;
  }
  Snippet parallel =
      c("static char table[100]; int f(int n) { return table[n]; } void g(void) {\n"
        "#pragma omp parallel for lastprivate(table)\n"
        "for (int i = 0; i < 2; ++i) {} }");
  parallel.flags.emplace_back("-fopenmp");
  EXPECT_EQ(treatment(parallel), "keyed");
}

TEST(Constants, AConstructorCanGiveItsObjectAway) {
  const auto with = [](const std::string& members) {
    return treatment(cpp("struct T; T* last; void unseen(void*); int seed(); struct T { int a[99];" + members +
                         "}; static T table; int f(int n) { return table.a[n]; }"));
  };
  EXPECT_EQ(with("T() { a[0] = seed(); }"), "constant");
  EXPECT_EQ(with("T() { last = this; }"), "keyed");
  EXPECT_EQ(with("T() { unseen(a); }"), "keyed");
  EXPECT_EQ(with("T();"), "keyed");
  EXPECT_EQ(with("~T() { a[0] = 1; seed(); }"), "keyed");
}

TEST(Constants, AComputedTableIsUsedOnlyOnceStartupIsOver) {
  const std::string reader = " int f(int n) { return table[n]; }";
  EXPECT_THAT(rewritten(cpp("int seed(); const int table[99] = {seed()};" + reader)),
              AllOf(HasSubstr(kWait), Not(HasSubstr("::table"))));
  EXPECT_THAT(rewritten(cpp("int seed(); static int table[99] = {seed()};" + reader)), HasSubstr(kWait));
  EXPECT_THAT(rewritten(cpp("extern const int table[99];" + reader)), HasSubstr(kWait));
  EXPECT_THAT(rewritten(cpp("const int table[99] = {1};" + reader)), Not(HasSubstr(kWait)));
  EXPECT_THAT(rewritten(cpp("int seed(); const int table[2] = {seed()};" + reader)), Not(HasSubstr(kWait)));
}

TEST(Constants, AThreadLocalMustStartAlikeInAllThreads) {
  const std::string reader = " int f(int n) { return table[n]; }";
  const auto varies = IsRefused("first use in a thread");
  EXPECT_THAT(cpp("int next; thread_local const int table[99] = {next++};" + reader), varies);
  EXPECT_THAT(cpp("int next; thread_local int table[2] = {next};" + reader), varies);
  EXPECT_THAT(cpp("extern thread_local int table[2];" + reader), varies);
  EXPECT_THAT(cpp("int base; int f(int n) { thread_local const int k = base; return n + k; }"), varies);
  const std::string computed = "int one() { return 1; } thread_local const int table[99] = {one()};";
  EXPECT_EQ(treatment(cpp(computed + reader)), "constant");
  EXPECT_THAT(cpp(computed + "int next; thread_local int id = next++;" + reader), varies);
  EXPECT_EQ(treatment(cpp("thread_local int table[99] = {1};" + reader)), "keyed");
  EXPECT_EQ(treatment(cpp("extern __thread int table[2];" + reader)), "keyed");
}

TEST(Constants, TheCallThatDecidesAStaticLocalMeetsAGuard) {
  const auto isGuarded = testing::HasSubstr("MEMOIZE_GUARD_FIRST_PASS");
  EXPECT_THAT(rewritten(cpp("int f(int n) { return [n] { static const int k = n; return k; }(); }")), isGuarded);
  EXPECT_THAT(rewritten(cpp("struct P { int a; }; int f(P p) { auto [a] = p; static const int k = a; return k; }")),
              isGuarded);
  EXPECT_THAT(cpp("int f(int n) { static const int k = [](int m) { int s = m; return s; }(1) * 2; return n * k; }"),
              IsAccepted());
}

}  // namespace
}  // namespace memoize
