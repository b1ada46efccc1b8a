#include "driver/rewriter/Merge.h"

#include "Scratch.h"

namespace memoize {
namespace {

using testing::ElementsAre;
using testing::FieldsAre;
using testing::IsEmpty;
using testing::SizeIs;

/// What a unit makes of the function f in /p/h.h: it is taken, and the file given `text`, unless that is empty.
Outcome outcomeWith(const std::string& text, bool requested) {
  Outcome outcome;
  outcome.verdicts.push_back({"f", "./h.h", 1, !text.empty(), text.empty() ? "it is impure" : "", requested});
  if (!text.empty()) outcome.files.push_back({"/p/h.h", "./h.h", "int f();", {}, {{0, 0, text}}});
  return outcome;
}

Merged mergeTwo(const Outcome& first, const Outcome& second) {
  return merge({{"/p", "a.c", {}}, {"/p", "b.c", {}}}, {first, second});
}

TEST(Merge, HeaderThatUnitsAgreeOnAppearsOnce) {
  const Merged merged = mergeTwo(outcomeWith("x", true), outcomeWith("x", true));
  EXPECT_THAT(merged.files, SizeIs(1));
  EXPECT_THAT(merged.verdicts, ElementsAre(FieldsAre("f", "/p/h.h", 1, true, "", true, testing::_, IsEmpty(), "")));
  EXPECT_THAT(merged.conflicts, IsEmpty());
}

TEST(Merge, EditsToDifferentPartsOfAHeaderAreCombined) {
  Outcome first;
  first.files.push_back({"/p/h.h", "h.h", "abc", {}, {{0, 1, "A"}, {1, 1, "B"}}});
  Outcome second;
  second.files.push_back({"/p/h.h", "h.h", "abc", Prologue{true, false, {}}, {{1, 1, "B"}, {2, 1, "C"}}});
  EXPECT_EQ(render(mergeTwo(first, second).files.at(0)), "#include <memoize/memoize.h>\n#line 1\nABC");
}

TEST(Merge, HeaderHidesTheMacrosOfEveryUnit) {
  Outcome first = outcomeWith("x", true);
  Outcome second = first;
  first.files[0].prologue = {true, false, {"key"}};
  second.files[0].prologue = {true, false, {"size"}};
  EXPECT_THAT(mergeTwo(first, second).files.at(0).prologue->hiddenMacros, ElementsAre("key", "size"));

  second.files[0].prologue->isC = false;
  EXPECT_THAT(mergeTwo(first, second).conflicts, SizeIs(1));
}

TEST(Merge, DifferentTextsConflict) {
  for (const bool requested : {false, true}) {
    const Merged merged = mergeTwo(outcomeWith("x", requested), outcomeWith("y", requested));
    EXPECT_THAT(merged.files, IsEmpty());
    EXPECT_THAT(merged.conflicts, ElementsAre(FieldsAre("/p/h.h", "/p/a.c", "/p/b.c", requested)));
    EXPECT_FALSE(merged.verdicts.at(0).memoizable);
  }
}

TEST(Merge, FunctionThatOneUnitPassesOverIsNotRewrittenForTheOther) {
  const Outcome taken = outcomeWith("x", false);
  const Outcome skipped = outcomeWith("", false);
  for (const Merged& merged : {mergeTwo(taken, skipped), mergeTwo(skipped, taken)}) {
    EXPECT_THAT(merged.files, IsEmpty());
    EXPECT_EQ(merged.verdicts.at(0).reason, "it is impure");
  }
}

}  // namespace
}  // namespace memoize
