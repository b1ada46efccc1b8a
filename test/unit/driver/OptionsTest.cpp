#include "driver/Options.h"

#include "Scratch.h"

namespace memoize {
namespace {

using testing::ElementsAre;
using testing::HasSubstr;
using Mode = RewriterOptions::Mode;

TEST(RewriterOptions, ReadsEveryOption) {
  const RewriterOptions options =
      llvm::cantFail(parseRewriterOptions({"--all", "a.c", "--function", "f", "--function=g", "-p", "build", "-j3",
                                           "-o", "out", "--json", "--", "-o", "x"}));
  EXPECT_TRUE(options.selection.all);
  EXPECT_TRUE(options.json);
  EXPECT_THAT(options.selection.functions, ElementsAre("f", "g"));
  EXPECT_THAT(options.files, ElementsAre("a.c"));
  EXPECT_THAT(options.compilerFlags, ElementsAre("-o", "x"));
  EXPECT_EQ(options.database, "build");
  EXPECT_EQ(options.jobs, 3U);
  EXPECT_EQ(options.mode, Mode::Mirror);
  EXPECT_EQ(options.outputDirectory, "out");
}

TEST(RewriterOptions, JsonAloneOnlyChecks) {
  EXPECT_EQ(llvm::cantFail(parseRewriterOptions({"--json", "a.c", "b.c"})).mode, Mode::Check);
}

TEST(RewriterOptions, WrongUsageIsExplained) {
  EXPECT_THAT(errorOf(parseRewriterOptions({})), HasSubstr("no input"));
  EXPECT_THAT(errorOf(parseRewriterOptions({"a.c", "b.c"})), HasSubstr("only one file"));
  EXPECT_THAT(errorOf(parseRewriterOptions({"-p", "build"})), HasSubstr("only one file"));
  EXPECT_THAT(errorOf(parseRewriterOptions({"-i", "--diff", "a.c"})), HasSubstr("choose one"));
  EXPECT_THAT(errorOf(parseRewriterOptions({"--json", "--diff", "a.c"})), HasSubstr("both print"));
  EXPECT_THAT(errorOf(parseRewriterOptions({"a.c", "-j", "0"})), HasSubstr("positive number"));
  EXPECT_THAT(errorOf(parseRewriterOptions({"a.c", "-o"})), HasSubstr("'-o' needs a value"));
  EXPECT_THAT(errorOf(parseRewriterOptions({"a.c", "-o", ""})), HasSubstr("'-o' needs a value"));
  EXPECT_THAT(errorOf(parseRewriterOptions({"a.c", "-std=c99"})), HasSubstr("go after '--'"));
}

TEST(LauncherOptions, EverythingFromTheCompilerOnIsItsCommand) {
  const LauncherOptions options = llvm::cantFail(parseLauncherOptions({"-p", "build", "gcc", "-p", "--help", ""}));
  EXPECT_EQ(options.database, "build");
  EXPECT_EQ(options.reply, "");
  EXPECT_THAT(options.command, ElementsAre("gcc", "-p", "--help", ""));
}

TEST(LauncherOptions, RewriterOptionsAreUnknown) {
  EXPECT_THAT(errorOf(parseLauncherOptions({"--diff", "gcc"})), HasSubstr("unknown option '--diff'"));
  EXPECT_THAT(errorOf(parseLauncherOptions({"--all", "--"})), HasSubstr("no compiler"));
}

}  // namespace
}  // namespace memoize
