#include <gtest/gtest.h>

#include <algorithm>
#include <random>
#include <set>

#include "analysis/effects/Portable.h"
#include "analysis/effects/Solver.h"

namespace memoize {
namespace {

/// Function 0 is the only callee.
class OneCallee final : public Solver::Context {
 public:
  Solver::Callee callee(FunctionId /*function*/) override { return {&summary, false}; }
  std::vector<Overrider> overriders(std::uint32_t /*dynamicType*/, FunctionId /*method*/) override { return {}; }
  const InitialPointers& initialPointers(std::uint32_t /*global*/) override { return none_; }
  const Witness* keep(Witness witness) override { return &witnesses_.emplace_back(witness); }

  Summary summary;

 private:
  InitialPointers none_;
  std::deque<Witness> witnesses_;
};

constexpr Var kBlock = 1, kParameter = 2, kResult = 3;

Body returning(Var result, Block steps) {
  Body body;
  body.variables = kResult + 1;
  body.addresses = {{kBlock, {Object::Fresh}}, {kParameter, {Object::Parameter, kFirstArgument}}};
  body.steps = std::move(steps);
  body.steps.push_back({Body::Jump{Body::Jump::Return, result}});
  return body;
}

Step use(Var at, AccessKind kind) { return {Body::Access{.at = at, .kind = kind, .size = 1}}; }

Step callWithBlock(bool throughParameter) {
  Body::Call call;
  call.result = kResult;
  call.function = throughParameter ? kNoFunction : 0;
  call.through = kParameter;
  call.indirect = throughParameter;
  call.arguments = {0, 0, kBlock};
  return {call};
}

/// Whether the block that `caller` returns may be written. The callee's summary goes through its saved form.
bool isResultWritten(const Body& caller, const Body& callee = {}) {
  OneCallee context;
  PortableSummary portable;
  portable.summary = Solver(callee, context).solve();
  context.summary = summaryFromBytes(toBytes(portable)).value().summary;
  const Summary summary = Solver(caller, context).solve();
  EXPECT_TRUE(summary.isWellFormed());
  EXPECT_EQ(summary.returned.size(), 1U);
  return summary.mayBeWritten(summary.returned.begin()->node);
}

TEST(Summary, SaysWhetherANewBlockWasWritten) {
  for (const AccessKind kind : {AccessKind::Read, AccessKind::Write}) {
    const bool writes = kind == AccessKind::Write;
    EXPECT_EQ(isResultWritten(returning(kBlock, {use(kBlock, kind)})), writes);
    EXPECT_EQ(isResultWritten(returning(kBlock, {callWithBlock(false)}), returning(0, {use(kParameter, kind)})),
              writes);
    EXPECT_EQ(isResultWritten(returning(kResult, {callWithBlock(false)}), returning(kBlock, {use(kBlock, kind)})),
              writes);
  }
  EXPECT_FALSE(isResultWritten(returning(kBlock, {use(kParameter, AccessKind::Write)})));
  EXPECT_TRUE(isResultWritten(returning(kBlock, {callWithBlock(true)})));
}

TEST(Summary, KeepsTheEffectsOfACalleeThatIsTooLarge) {
  const Effect effect{Effect::Assembly};
  OneCallee context;
  context.summary.tooLarge = true;
  context.summary.effects = {{&effect, nullptr}};
  const Body caller = returning(0, {callWithBlock(false)});
  const Summary summary = Solver(caller, context).solve();
  EXPECT_TRUE(summary.tooLarge);
  ASSERT_EQ(summary.effects.size(), 1U);
  EXPECT_EQ(summary.effects.front().effect, &effect);
}

TEST(PointerSet, AMergeIsTheSortedUnion) {
  std::mt19937 random(1);
  for (int round = 0; round < 200; ++round) {
    PointerSet sets[2];
    std::set<std::uint64_t> expected;
    for (PointerSet& set : sets) {
      for (auto left = random() % 80; left > 0; --left) {
        const Pointer pointer{static_cast<NodeId>(random() % 40), {static_cast<std::int32_t>(random() % 8), 0}};
        set.insert(pointer);
        expected.insert(pointer.bits());
      }
    }
    const bool shouldGrow = expected.size() > sets[0].size();
    EXPECT_EQ(sets[0].insert(sets[1]), shouldGrow);
    EXPECT_TRUE(std::ranges::equal(sets[0], expected, {}, &Pointer::bits));
  }
}

TEST(PointerSet, ManyOffsetsIntoOneNodeBecomeAnywhere) {
  PointerSet set;
  for (std::int32_t offset = 0; offset < 1000; ++offset) set.insert({1, {offset, 0}});
  EXPECT_EQ(set.size(), 25U);
  EXPECT_EQ(set.end()[-1].offset.bytes, Offset::kAnywhere);
}

}  // namespace
}  // namespace memoize
