#include "driver/parse/Conditionals.h"

#include <gmock/gmock.h>

namespace memoize {
namespace {

bool isNeutral(const std::string& text) { return conditionalsIn(text).at(0).isNeutral; }

std::string forced(std::string text, std::size_t position) {
  force(text, conditionalsIn(text).back(), position);
  return text;
}

TEST(Conditionals, OnlyDirectivesCount) {
  EXPECT_THAT(conditionalsIn("/*\n#if A\n*/ auto s = R\"(\n#if B\n)\";\n#define S(x) # if\n#endif\n"),
              testing::IsEmpty());
  EXPECT_THAT(conditionalsIn("#if 0\ndon't\n # /**/ ifdef A\n#endif\n#endif"), testing::SizeIs(2));
}

TEST(Conditionals, GuardsAndConstantsAreTheSameForAllCompilers) {
  EXPECT_TRUE(isNeutral("// A header.\n#ifndef A\n#define A\nint a;\n#endif  // A\n"));
  EXPECT_TRUE(isNeutral("#if defined(__cplusplus)\n#else\n#endif\n"));
  EXPECT_FALSE(isNeutral("#ifndef A\n#define A\n#endif\nint a;\n"));
  EXPECT_FALSE(isNeutral("#ifndef A\n#define A\n#else\n#endif\n"));
  EXPECT_FALSE(isNeutral("#if 0\n#elif A\n#endif\n"));
}

TEST(Conditionals, ForcingKeepsEveryOffsetAndLine) {
  EXPECT_EQ(forced("#ifdef A\r\n#elif B \\\r\n|| C\r\n#else\r\n#endif", 1),
            "#if 0   \r\n#elif 1  \r\n    \r\n#else\r\n#endif");
  EXPECT_EQ(forced("# if A\n#else\n#endif\n", 1), "#if 0 \n#else\n#endif\n");
}

}  // namespace
}  // namespace memoize
