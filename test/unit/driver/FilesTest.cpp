#include "support/Files.h"

#include <filesystem>

#include "Scratch.h"

namespace memoize {
namespace {

using testing::HasSubstr;
using Files = ScratchTest;

TEST(Paths, InsideMeansBelowAWholeComponent) {
  EXPECT_TRUE(isInside("/a/b/c", "/a/b"));
  EXPECT_TRUE(isInside("/a", "/"));
  EXPECT_FALSE(isInside("/a/bc", "/a/b"));
  EXPECT_FALSE(isInside("/a/b", "/a/b"));
  EXPECT_EQ(relativePath("/a/b", "/"), "a/b");
  EXPECT_EQ(relativePath("/a/bc", "/a/b"), "/a/bc");
}

TEST_F(Files, RealPathFollowsLinksAboveAFileThatDoesNotExistYet) {
  write("real/a.c", "");
  std::filesystem::create_symlink("real", path("link"));
  EXPECT_EQ(realPath("link/new/../b.c", directory), path("real/b.c"));
}

TEST_F(Files, NoFileChangesIfOneCannotBeWritten) {
  write("100%/a.c", "old");
  const llvm::SmallVector<FileText> files = {{path("100%/a.c"), "new"}, {path("100%/a.c/b.c"), "new"}};
  EXPECT_THAT(toString(writeFiles(files)), HasSubstr("cannot write '" + path("100%/a.c/b.c")));
  EXPECT_EQ(read("100%/a.c"), "old");
  EXPECT_EQ(std::distance(std::filesystem::directory_iterator(path("100%")), {}), 1);
}

TEST(Encoding, WideTextIsNamed) {
  using std::string_literals::operator""s;
  EXPECT_THAT(toString(checkEncoding("a", "\xFF\xFEi\0"s)), HasSubstr("UTF-16"));
  EXPECT_THAT(toString(checkEncoding("a", "i\0n\0"s)), HasSubstr("UTF-16"));
  EXPECT_THAT(toString(checkEncoding("a", "\xFF\xFE\0\0"s)), HasSubstr("UTF-32"));
  EXPECT_EQ(toString(checkEncoding("a", "\xEF\xBB\xBF// \xE9")), "");
  EXPECT_EQ(toString(checkEncoding("a", "")), "");
}

}  // namespace
}  // namespace memoize
