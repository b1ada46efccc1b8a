#include "driver/launcher/MarkSearch.h"

#include <gtest/gtest.h>

namespace memoize {
namespace {

TEST(MarkSearch, FindsEveryFormOfMark) {
  for (const char* text : {"[[memoize]] int f();", "[ [\nmemoize (in(p)) ] ]", "[[nodiscard, memoize]]",
                           "[[memoize, nodiscard]]", "#pragma memoize\n", "int x;\n#  pragma  memoize in(p)"}) {
    EXPECT_TRUE(mayHaveMarks(text)) << text;
  }
}

TEST(MarkSearch, OtherUsesOfTheWordAreNoMarks) {
  for (const char* text : {"", "memoize", "namespace memoize {}", "a[memoize]", "[[memoize::x]]", "[[memoized]]",
                           "a[0]; f(a, memoize(g));", "#pragma memoize_all"}) {
    EXPECT_FALSE(mayHaveMarks(text)) << text;
  }
}

TEST(MarkSearch, NamedFunctionIsLookedForWithoutItsScope) {
  EXPECT_TRUE(mayDefine("namespace a { int f(); }", "a::f"));
  EXPECT_TRUE(mayDefine("int operator ()(int);", "S::operator()"));
  EXPECT_FALSE(mayDefine("int fa(), af();", "a::f"));
}

TEST(MarkSearch, MacrosShowTheStandard) {
  EXPECT_EQ(standardShownBy("#define A 1\n#define __cplusplus 201402L\n"), "-std=gnu++14");
  EXPECT_EQ(standardShownBy("#define __cplusplus 202100L\n"), "-std=gnu++23");
  EXPECT_EQ(standardShownBy("#define __STDC_VERSION__ 201710L\n"), "-std=gnu17");
  EXPECT_EQ(standardShownBy(""), "");
}

}  // namespace
}  // namespace memoize
