#include "driver/launcher/Depfile.h"

#include <gtest/gtest.h>

namespace memoize {
namespace {

TEST(Depfile, FilesJoinTheFirstRule) {
  EXPECT_EQ(addPrerequisites("a.o: a.c \\\n a.h\na.h:\n", {"b.c"}, true), "a.o: a.c \\\n a.h \\\n b.c\na.h:\nb.c:\n");
  EXPECT_EQ(addPrerequisites("a.o: a.c", {"b.c"}, false), "a.o: a.c \\\n b.c\n");
}

TEST(Depfile, NamesAreEscaped) {
  EXPECT_EQ(addPrerequisites("a.o:\n", {R"(a b#$\ .c)"}, false), "a.o: \\\n a\\ b\\#$$\\\\\\ .c\n");
}

}  // namespace
}  // namespace memoize
