#include "driver/rewriter/Diff.h"

#include <random>

#include "Scratch.h"
#include "driver/process/Process.h"

namespace memoize {
namespace {

using testing::StartsWith;
using Patch = ScratchTest;

TEST(Diff, EqualTextsHaveNone) { EXPECT_EQ(unifiedDiff("f", "a\n", "a\n"), ""); }

TEST(Diff, DistantChangesGetTheirOwnHunks) {
  EXPECT_EQ(unifiedDiff("f", "1\n2\n3\n4\n5\n6\n7\n8", "0\n1\n2\n3\n4\n5\n6\n7\n9"),
            "--- a/f\n+++ b/f\n"
            "@@ -1,3 +1,4 @@\n+0\n 1\n 2\n 3\n"
            "@@ -5,4 +6,4 @@\n 5\n 6\n 7\n-8\n\\ No newline at end of file\n+9\n\\ No newline at end of file\n");
}

TEST(Diff, UnusualNamesAreWrittenAsGitWritesThem) {
  EXPECT_THAT(unifiedDiff("a b", "", "x\n"), StartsWith("--- a/a b\t\n"));
  EXPECT_THAT(unifiedDiff("a\n\"", "", "x\n"), StartsWith("--- \"a/a\\n\\\"\"\n"));
}

TEST_F(Patch, AppliesTheDiffsOfRandomEdits) {
  std::mt19937 random(1);
  const auto line = [&] { return std::to_string(random() % 25) + "\n"; };
  std::vector<std::string> wanted;
  std::string diffs;
  for (int file = 0; file < 200; ++file) {
    std::string before = line();
    std::string after = before;
    for (auto lines = random() % 60; lines > 0; --lines) {
      const std::string text = line();
      if (random() % 10 != 0) before += text;
      if (random() % 10 != 0) after += text;
    }
    if (random() % 4 == 0) before.pop_back();
    if (random() % 4 == 0) after.pop_back();
    write(std::to_string(file), before);
    diffs += unifiedDiff(std::to_string(file), before, after);
    wanted.push_back(after);
  }
  write("all.diff", diffs);
  const std::vector<std::string> patch = {"patch", "-d", directory, "-p1", "--fuzz=0", "-i", "all.diff"};
  ASSERT_EQ(errorOf(captureOutput(patch)), "no error");
  for (std::size_t file = 0; file < wanted.size(); ++file) EXPECT_EQ(read(std::to_string(file)), wanted[file]);
}

}  // namespace
}  // namespace memoize
