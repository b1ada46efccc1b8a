// Makes the library's allocations fail, through the linker's --wrap.

#include <random>
#include <thread>
#include <vector>

#include "c_intercepts.h"
#include "memo.h"
#include "support/heap.h"
#include "support/sanitizers.h"

namespace {

// One allocation in this many fails, on this thread; 0 for none.
thread_local unsigned failure_period = 0;
thread_local std::minstd_rand failure_choices;

bool fails() { return failure_period != 0 && failure_choices() % failure_period == 0; }

}  // namespace

// These are the library's allocate, reallocate, allocateZeroedLines and mapAround.
// NOLINTBEGIN(bugprone-reserved-identifier)
extern "C" {
void* __real__ZN7memoize7runtime8allocateEm(size_t bytes);
void* __wrap__ZN7memoize7runtime8allocateEm(size_t bytes) {
  return fails() ? nullptr : __real__ZN7memoize7runtime8allocateEm(bytes);
}
void* __real__ZN7memoize7runtime10reallocateEPvm(void* block, size_t bytes);
void* __wrap__ZN7memoize7runtime10reallocateEPvm(void* block, size_t bytes) {
  return fails() ? nullptr : __real__ZN7memoize7runtime10reallocateEPvm(block, bytes);
}
void* __real__ZN7memoize7runtime19allocateZeroedLinesEm(size_t bytes);
void* __wrap__ZN7memoize7runtime19allocateZeroedLinesEm(size_t bytes) {
  return fails() ? nullptr : __real__ZN7memoize7runtime19allocateZeroedLinesEm(bytes);
}
void* __real__ZN7memoize7runtime9mapAroundEmm(size_t below, size_t above);
void* __wrap__ZN7memoize7runtime9mapAroundEmm(size_t below, size_t above) {
  return fails() ? nullptr : __real__ZN7memoize7runtime9mapAroundEmm(below, above);
}
}
// NOLINTEND(bugprone-reserved-identifier)

namespace {

void callEveryPath(Memo& small, Memo& general, int key) {
  EXPECT_EQ(small([key] { return key * 3; }, memoize::by_value(key)), key * 3);
  const std::string text(static_cast<size_t>(key % 7) * 900, 'x');
  std::vector<int> cells(100, key);
  const auto original = [&] {
    cells[0] = 1;
    return text + "!";
  };
  errno = EDOM;
  EXPECT_EQ(general(original, memoize::in(text), memoize::maybe_out(cells.data(), cells.size())), text + "!");
  EXPECT_EQ(errno, EDOM);
  EXPECT_EQ(cells[0], 1);
  EXPECT_EQ(cells[99], key);
}

TEST(Allocation, AFailureLeavesErrnoAlone) {
  if (memoize::runtime::hasAddressSanitizer() || __tsan_acquire) GTEST_SKIP() << "a sanitizer would end the program";
  constexpr size_t kTooMany = size_t{1} << 60;
  errno = EDOM;
  EXPECT_EQ(memoize::runtime::allocate(kTooMany), nullptr);
  EXPECT_EQ(memoize::runtime::reallocate(nullptr, kTooMany), nullptr);
  EXPECT_EQ(memoize::runtime::allocateZeroedLines(kTooMany), nullptr);
  EXPECT_EQ(errno, EDOM);
}

TEST(Allocation, AFailureAnywhereCostsOnlyARecomputation) {
  for (unsigned seed = 1; seed <= 60; ++seed) {
    Memo small{.options = MEMOIZE_ALWAYS | (seed % 4 == 0 ? MEMOIZE_PLFU : 0)};
    Memo general{.options = MEMOIZE_ALWAYS | (seed % 5 == 0 ? MEMOIZE_DIGEST : 0), .capacity = seed % 3 * 20};
    std::thread([&] {
      failure_choices.seed(seed);
      failure_period = 1 + seed % 6;
      for (int i = 0; i < 150; ++i) callEveryPath(small, general, i % 120);
      failure_period = 0;
      for (int i = 0; i < 100; ++i) callEveryPath(small, general, 0);
    }).join();
    EXPECT_GT(small.statistics().hits, 0U) << "seed " << seed;
    EXPECT_GT(general.statistics().hits, 0U) << "seed " << seed;
  }
}

}  // namespace
