#include "driver/CompilerCommand.h"

#include "Scratch.h"
#include "driver/Translator.h"
#include "llvm/ADT/StringExtras.h"

namespace memoize {
namespace {

using testing::ElementsAre;
using testing::FieldsAre;
using Goal = CompilerCommand::Goal;

CompilerCommand parse(llvm::StringRef line) {
  Arguments words;
  llvm::append_range(words, llvm::map_range(llvm::split(line, ' '), [](llvm::StringRef word) { return word.str(); }));
  return llvm::cantFail(parseCompilerCommand(words, "/"));
}

/// The flags for the last unit, less those that every unit gets.
std::string flagsOf(llvm::StringRef line) {
  const CompilerCommand command = parse(line);
  const Arguments flags = Translator("runtime").translate(command, command.units.back()).flags;
  return llvm::join(llvm::ArrayRef(flags).drop_front(5).drop_back(2), " ");
}

TEST(CompilerCommand, KnowsWhereTheCompilerStops) {
  for (const char* line : {"gcc a.c", "gcc a.o", "gcc -shared a.c", "gcc -lfoo", "gcc -MD a.c", "gcc -x c -"}) {
    EXPECT_EQ(parse(line).goal, Goal::Link) << line;
  }
  for (const char* line : {"gcc -c a.c", "gcc -S a.c", "gcc -fsyntax-only a.c", "gcc -r a.o", "gcc a.h"}) {
    EXPECT_EQ(parse(line).goal, Goal::Compile) << line;
  }
  for (const char* line : {"gcc", "gcc -v", "gcc -E -c a.c", "gcc -MM a.c", "gcc -### a.c", "gcc a.c -o"}) {
    EXPECT_EQ(parse(line).goal, Goal::Inspect) << line;
  }
}

TEST(CompilerCommand, LanguageComesFromTheDriverTheSuffixAndX) {
  EXPECT_THAT(parse("gcc a.c /b.cc c.s d.o -x c++ e.c -x none f.h").units,
              ElementsAre(FieldsAre("a.c", "c"), FieldsAre("/b.cc", "c++"), FieldsAre("e.c", "c++"),
                          FieldsAre("f.h", "c-header")));
  EXPECT_THAT(parse("ccache /usr/bin/g++-12 a.c").units, ElementsAre(FieldsAre("a.c", "c++")));
}

TEST(CompilerCommand, ValuesOfOptionsAreNotInputs) {
  EXPECT_THAT(parse("gcc -o x.c -include y.c -MT z.c -dumpbase w.c -aux-info v.c a.c").units,
              ElementsAre(FieldsAre("a.c", "c")));
}

TEST(CompilerCommand, SettingsWriteNoFile) {
  EXPECT_THAT(parse("gcc -c -x c a.c -o a.o -MD -MF a.d -Wp,-MD,b.d -save-temps -fipa-pta -I inc").settings,
              ElementsAre("-fipa-pta", "-I", "inc"));
}

TEST(CompilerCommand, FindsTheDepfile) {
  EXPECT_EQ(depfileFor(parse("gcc -c src/a.c"), {"src/a.c", "c"}), "");
  EXPECT_EQ(depfileFor(parse("gcc -c src/a.c -MD"), {"src/a.c", "c"}), "a.d");
  EXPECT_EQ(depfileFor(parse("gcc -c src/a.c -MMD -o out/a.c.o"), {"src/a.c", "c"}), "out/a.c.d");
  EXPECT_EQ(depfileFor(parse("gcc -c src/a.c -MD -MF deps"), {"src/a.c", "c"}), "deps");
  EXPECT_EQ(depfileFor(parse("gcc -c src/a.c -Wp,-MMD,deps"), {"src/a.c", "c"}), "deps");
}

TEST(Translator, KeepsWhatChangesMeaning) {
  EXPECT_EQ(flagsOf("g++ -DA=1 -O2 -I inc -ffast-math -std=c++20 -fno-rtti -pthread -U A -isystem sys a.cpp"),
            "-std=c++20 -O2 -ffast-math -fno-rtti -pthread -DA=1 -I inc -U A -isystem sys");
  EXPECT_EQ(flagsOf("gcc -Wp,-DA,-UB -Xpreprocessor -DC a.c"), "-DA -UB -DC");
}

TEST(Translator, DropsOutputsWarningsAndLinking) {
  EXPECT_EQ(flagsOf("gcc -c a.c -o a.o -MD -MF a.d -g -Wall -Werror -pedantic-errors -lm -L. -Wl,-s --coverage"), "");
  EXPECT_EQ(flagsOf("clang -fplugin=x.so -ftime-trace -Xclang -load -Xclang x.so -include-pch a.pch a.c"), "");
}

TEST(Translator, DropsOptionsAndValuesThatOnlyGccKnows) {
  EXPECT_EQ(flagsOf("gcc -fipa-pta -O2 -fsanitize=bounds-strict -finput-charset=latin1 -mtune=intel -fwrapv a.c"),
            "-O2 -fwrapv");
}

TEST(Translator, EachLanguageGetsItsOwnStandard) {
  EXPECT_EQ(flagsOf("gcc -std=c99 -std=c11 -std=c++14 a.c"), "-std=c11");
  EXPECT_EQ(flagsOf("gcc -std=c++14 -std=c11 a.cpp"), "-std=c++14");
}

TEST(Translator, CrossCompilerNamesTheTarget) {
  EXPECT_EQ(flagsOf("/opt/bin/aarch64-linux-gnu-g++-12 -march=armv8.2-a a.cpp"),
            "--target=aarch64-linux-gnu -march=armv8.2-a");
  EXPECT_EQ(flagsOf("afl-gcc a.c"), "");
}

TEST(CompilerCommand, LooksPastOurOwnLauncher) {
  EXPECT_EQ(parse("/bin/memoize-cc --all -p build --function f ccache g++ -c a.c").compiler, "g++");
}

}  // namespace
}  // namespace memoize
