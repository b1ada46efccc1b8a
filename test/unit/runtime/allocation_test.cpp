// Makes the library's allocations fail, through the linker's --wrap.

#include <sys/mman.h>

#include <random>
#include <thread>
#include <vector>

#include "c_intercepts.h"
#include "memo.h"

namespace {

// One allocation in this many fails, on this thread; 0 for none.
thread_local unsigned failure_period = 0;
thread_local std::minstd_rand failure_choices;

bool fails() {
  if (failure_period == 0 || failure_choices() % failure_period != 0) return false;
  errno = ENOMEM;
  return true;
}

}  // namespace

// NOLINTBEGIN(bugprone-reserved-identifier)
extern "C" {
decltype(malloc) __real_malloc;
decltype(realloc) __real_realloc;
decltype(aligned_alloc) __real_aligned_alloc;
decltype(mmap) __real_mmap;
void* __wrap_malloc(size_t size) { return fails() ? nullptr : __real_malloc(size); }
void* __wrap_realloc(void* block, size_t size) { return fails() ? nullptr : __real_realloc(block, size); }
void* __wrap_aligned_alloc(size_t alignment, size_t size) {
  return fails() ? nullptr : __real_aligned_alloc(alignment, size);
}
void* __wrap_mmap(void* address, size_t size, int protection, int flags, int file, off_t offset) {
  return fails() ? MAP_FAILED : __real_mmap(address, size, protection, flags, file, offset);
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
