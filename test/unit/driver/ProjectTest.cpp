#include <algorithm>
#include <filesystem>

#include "Scratch.h"
#include "driver/Engine.h"

namespace memoize {
namespace {

using testing::AllOf;
using testing::ElementsAre;
using testing::HasSubstr;
using testing::IsEmpty;
using testing::Not;

/// A program whose first file has the function f. Each run is a new engine with the same cache.
class Project : public ScratchTest {
 protected:
  void add(const std::string& name, const std::string& text, const std::string& flag = "-w") {
    write(name, text);
    sources.push_back({directory, name, {name.ends_with(".c") ? "clang" : "clang++", "-Iearly", "-Ilate", flag}});
  }

  Outcome run() {
    return Engine(sources, {.selection = selection, .listsFilesUsed = true, .cacheDirectory = path("cache")}).run(0);
  }

  /// The rewritten text, or the reason why there is none.
  std::string result() {
    const Outcome outcome = run();
    if (!outcome.files.empty()) return render(outcome.files.front());
    return outcome.failed ? outcome.diagnostics : outcome.verdicts.at(0).reason;
  }

  /// All that the run asks to be added to other units.
  std::string additions() {
    std::string text;
    for (const Request& request : run().requests) {
      for (const FilePatch& patch : request.patches) {
        for (const Wrap& wrap : patch.wraps) text += wrap.before;
        for (const std::string& line : patch.epilogue) text += line;
      }
    }
    return text;
  }

  /// How many records a run writes, which is how many units it works on.
  int unitsWorkedOn() {
    namespace fs = std::filesystem;
    for (const auto& record : fs::directory_iterator(path("cache"))) fs::last_write_time(record, {});
    EXPECT_FALSE(run().failed);
    int count = 0;
    for (const auto& record : fs::directory_iterator(path("cache")))
      count += record.last_write_time() != fs::file_time_type();
    return count;
  }

  void addChain(int length, const std::string& last) {
    add("f.c", "int g0(int); int f(int n) { return g0(n); }");
    for (int i = 0; i < length; ++i) {
      const std::string next = i + 1 < length ? "g" + std::to_string(i + 1) : last;
      add("g" + std::to_string(i) + ".c",
          "int " + next + "(int); int g" + std::to_string(i) + "(int n) { return n ? " + next + "(n - 1) : 0; }");
    }
  }

  std::vector<Source> sources;
  Selection selection = {.functions = {"f"}};
};

TEST_F(Project, AnEditCostsOnlyTheUnitsWhoseSummariesChange) {
  addChain(40, "leaf");
  add("leaf.c", "int leaf(int n) { return n; }");
  add("other.c", "int leaf(int); int other(void) { return leaf(1); }");
  EXPECT_EQ(run().filesUsed.size(), 41U);
  EXPECT_EQ(unitsWorkedOn(), 0);
  EXPECT_EQ(run().filesUsed.size(), 41U);

  write("leaf.c", "int leaf(int n) { return n + 1; }");
  EXPECT_EQ(unitsWorkedOn(), 1);
  write("f.c", "int g0(int); int f(int n) { return 2 * g0(n); }");
  EXPECT_EQ(unitsWorkedOn(), 1);

  write("leaf.c", "int calls; int leaf(int n) { return ++calls; }");
  EXPECT_THAT(additions(), HasSubstr("writes the global 'calls'"));
}

TEST_F(Project, FollowsACycleThroughManyFiles) {
  addChain(40, "back");
  add("back.c", "int f(int); int back(int n) { return f(n); }");
  EXPECT_FALSE(run().failed);
  write("g20.c", "int g21(int), bias; int g20(int n) { return g21(n) + bias; }");
  EXPECT_THAT(result(), HasSubstr("extern int bias;"));
}

TEST_F(Project, NoticesAHeaderThatChangesOrIsShadowed) {
  add("f.c", "int g(int); int f(int n) { return g(n); }");
  add("g.c", "#include <step.h>\nint calls; int g(int n) { return n + STEP; }");
  write("late/step.h", "#define STEP 1");
  write("early/other.h", "");
  EXPECT_THAT(run().filesUsed, ElementsAre(path("g.c"), path("late/step.h")));
  write("late/step.h", "#define STEP calls");
  EXPECT_THAT(result(), HasSubstr("extern int calls;"));
  write("early/step.h", "#define STEP calls++");
  EXPECT_THAT(result(), HasSubstr("writes the global 'calls'"));
}

TEST_F(Project, ADamagedRecordIsWorkedOutAgain) {
  addChain(2, "abs");
  const std::string expected = result();
  for (const auto& record : std::filesystem::directory_iterator(path("cache"))) {
    std::filesystem::resize_file(record, record.file_size() / 2);
  }
  EXPECT_EQ(result(), expected);
}

TEST_F(Project, SummariesCarryOutputsGlobalsAndCallbacks) {
  add("f.cpp",
      "#include <vector>\nextern double rate; struct P { double x, unused; };"
      "void fill(std::vector<double>&, const P&); int twice(int (*)(int), int); int bias;"
      "static int add(int n) { return n + bias; }"
      "int f(std::vector<double>& v, const P& p) { fill(v, p); return twice(add, 1); }");
  add("g.cpp",
      "#include <vector>\ndouble rate; struct P { double x, unused; }; static double table[20] = {1};"
      "static const std::vector<double> weights = {1, 2};"
      "void fill(std::vector<double>& v, const P& p) { v.push_back(p.x * rate * table[3] * weights[1]); }"
      "int twice(int (*step)(int), int n) { return step(step(n)); }");
  selection = {.all = true, .functions = {}};
  EXPECT_THAT(result(), AllOf(HasSubstr("inout(v)"), HasSubstr("in(p.x)"), Not(HasSubstr("p.unused")),
                              HasSubstr("in(::rate)"), HasSubstr("in(::bias)")));
}

TEST_F(Project, StateThatAnotherFileKeepsIsSuppliedUnlessAClauseAllowsIt) {
  add("f.c", "int g(int); int f(int n) { return g(n); }");
  add("g.c", "static int level; int scale; void set(void) { ++level; } int g(int n) { return level + scale; }");
  selection = {.all = true, .functions = {}};
  EXPECT_THAT(additions(), HasSubstr("MEMOIZE_ADDRESS_OF(level)"));
  write("f.c", "int g(int);\n#pragma memoize assume_pure\nint f(int n) { return g(n); }");
  EXPECT_THAT(additions(), HasSubstr("MEMOIZE_ADDRESS_OF(level)"));
  write("f.c", "int g(int);\n#pragma memoize trust(g)\nint f(int n) { return g(n); }");
  EXPECT_THAT(result(), HasSubstr("extern int scale;"));
}

TEST_F(Project, SeveralDefinitionsMustHaveTheSameEffects) {
  add("f.c", "extern int level; int g(int); int f(int n) { return g(n); }");
  add("g.c", "int level; int g(int n) { return n * SCALE; }", "-DSCALE=1");
  add("g.c", "int level; int g(int n) { return n * SCALE; }", "-DSCALE=2");
  EXPECT_THAT(run().diagnostics, IsEmpty());
  add("g.c", "int level; int g(int n) { return n * SCALE; }", "-DSCALE=level");
  EXPECT_THAT(result(), HasSubstr("cannot be seen"));
}

TEST_F(Project, ALikelyDefinitionThatDoesNotParseIsNotPassedOver) {
  add("f.c", "int g(int); int f(int n) { return g(n); }");
  add("mock.c", "int g(int n) { return n; }");
  add("real.c", "#include \"generated.h\"\nint g(int n) { return n; }");
  EXPECT_THAT(result(), HasSubstr("cannot be seen"));
  write("generated.h", "");
  EXPECT_FALSE(run().failed);
}

TEST_F(Project, FindsADefinitionThatAMacroMakes) {
  add("f.c", "int get_x(void); int f(void) { return get_x(); }");
  add("g.c", "#define GETTER(name) int get_##name(void) { return 1; }\nGETTER(x)");
  EXPECT_THAT(run().filesUsed, ElementsAre(path("g.c")));
}

TEST_F(Project, AnEffectAnywhereInACycleIsGuardedUntilItIsRemoved) {
  addChain(20, "back");
  add("back.c", "int g0(int), g7(int); volatile int port; int back(int n) { return g0(n) + g7(n) + port; }");
  selection = {.all = true, .functions = {}};
  EXPECT_THAT(additions(), HasSubstr("volatile"));
  EXPECT_THAT(run().filesUsed, testing::Contains(path("back.c")));
  EXPECT_EQ(unitsWorkedOn(), 0);
  std::reverse(sources.begin() + 1, sources.end());
  std::filesystem::remove_all(path("cache"));
  EXPECT_THAT(additions(), HasSubstr("volatile"));

  write("back.c", "int g0(int), elsewhere(int); int back(int n) { return g0(n) + elsewhere(n); }");
  EXPECT_THAT(additions(), HasSubstr("'elsewhere'"));
  write("back.c", "int g0(int); int back(int n) { return g0(n); }");
  EXPECT_TRUE(run().verdicts.at(0).memoizable);
  EXPECT_THAT(additions(), IsEmpty());
}

TEST_F(Project, AnEffectThatAMarkTrustsDoesNotRefuseItsCallers) {
  add("f.c", "int g(int), h(int); int f(int n) { return g(n) + h(n); }");
  add("g.c", "void note(int);\n#pragma memoize trust(note)\nint g(int n) { note(n); return n; }");
  add("h.c", "void note(int);\n#pragma memoize assume_pure\nint h(int n) { note(n); return n; }");
  add("note.c", "void note(int n) { __asm__(\"\"); }");
  selection = {.all = true, .functions = {}};
  EXPECT_TRUE(run().verdicts.at(0).memoizable);
}

TEST_F(Project, WhatACalleeWithEffectsReadsIsInTheKeyOfACallerThatAssumesItPure) {
  add("f.c", "int g(const int*);\n#pragma memoize assume_pure\nint f(const int* p) { return g(p); }");
  add("g.c", "int scale; int g(const int* p) { __asm__(\"\"); return *p * scale; }");
  EXPECT_THAT(result(), HasSubstr("extern int scale;"));
}

TEST_F(Project, ATableThatACalleeWithEffectsWritesIsNotConstant) {
  add("f.c", "int g(int); int f(int n) { return g(n); }");
  add("g.c",
      "static int table[4] = {1, 2, 3, 4}; void load(int*);"
      "void loadAll(void) { load(table); } int g(int n) { return table[n]; }");
  add("load.c", "volatile int port; void load(int* values) { values[0] = port; }");
  selection = {.all = true, .functions = {}};
  EXPECT_THAT(additions(), HasSubstr("MEMOIZE_ADDRESS_OF(table)"));
}

}  // namespace
}  // namespace memoize
