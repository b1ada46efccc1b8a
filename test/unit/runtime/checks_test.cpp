// What an intercept asks before it builds a key.

#include <gtest/gtest.h>
#include <memoize/table.h>
#include <sys/mman.h>
#include <unistd.h>

#include <cerrno>
#include <chrono>
#include <latch>
#include <memory>
#include <thread>

#include "process/alone.h"
#include "support/sanitizers.h"

namespace {

TEST(CanRead, LooksAtEveryPageOfTheRange) {
  // The pages stay mapped: a later test could get an address that is remembered as readable.
  const size_t page = static_cast<size_t>(sysconf(_SC_PAGESIZE));
  auto* const pages = static_cast<char*>(mmap(nullptr, 4 * page, PROT_NONE, MAP_PRIVATE | MAP_ANONYMOUS, -1, 0));
  ASSERT_NE(pages, MAP_FAILED);
  ASSERT_EQ(mprotect(pages, 2 * page, PROT_READ), 0);
  ASSERT_EQ(mprotect(pages + 3 * page, page, PROT_READ), 0);
  errno = EDOM;
  for (int round = 0; round < 2; ++round) {
    EXPECT_TRUE(MEMOIZE_CAN_READ((pages), 2 * page));
    EXPECT_TRUE(MEMOIZE_CAN_READ((pages + 2 * page - 1), 1));
    EXPECT_FALSE(MEMOIZE_CAN_READ((pages + 2 * page - 1), 2));
    EXPECT_FALSE(MEMOIZE_CAN_READ((pages), 4 * page)) << "both ends are readable";
    EXPECT_TRUE(MEMOIZE_CAN_READ((pages + 2 * page), 0));
    EXPECT_FALSE(MEMOIZE_READABLE(pages + 2 * page));
  }
  EXPECT_EQ(errno, EDOM);
}

TEST(CanRead, AcceptsNullAndRejectsWildRanges) {
  static const char kByte = 0;
  EXPECT_TRUE(memoize_can_read(0, 100'000));
  EXPECT_TRUE(memoize_is_readable(0));
  EXPECT_FALSE(memoize_can_read(8, 8));
  EXPECT_FALSE(memoize_can_read(UINTPTR_MAX - 3, 8));
  EXPECT_TRUE(MEMOIZE_CAN_READ((&kByte), 1));
  EXPECT_FALSE(MEMOIZE_CAN_READ((&kByte), -1));
  EXPECT_FALSE(MEMOIZE_CAN_READ((&kByte), MEMOIZE_MAX_PART_BYTES));
}

TEST(CanRead, SeesWhatAddressSanitizerHasPoisoned) {
  if (!memoize::runtime::hasAddressSanitizer()) GTEST_SKIP();
  auto block = std::make_unique<char[]>(10);
  const auto address = reinterpret_cast<memoize_address>(block.get());
  EXPECT_TRUE(memoize_can_read(address, 10));
  EXPECT_FALSE(memoize_can_read(address, 11));
  block.reset();
  EXPECT_FALSE(memoize_is_readable(address));
}

// A "no" is repeated for some calls, and the kernel may count a thread for a moment after it is joined.
bool becomesAlone() {
  const auto limit = std::chrono::steady_clock::now() + std::chrono::seconds(20);
  while (!memoize_is_alone())
    if (std::chrono::steady_clock::now() > limit) return false;
  return true;
}

bool isEverAlone() {
  for (int call = 0; call < 20'000; ++call)
    if (memoize_is_alone()) return true;
  return false;
}

TEST(IsAlone, CountsOnlyTheLiveThreadsOfTheProgram) {
  ASSERT_TRUE(becomesAlone());
  std::latch all_done(1);
  const std::jthread background([&] {
    const memoize::runtime::BackgroundThread ours;
    all_done.wait();
  });
  EXPECT_TRUE(becomesAlone());
  {
    std::latch done(1);
    const std::jthread other([&] { done.wait(); });
    errno = EDOM;
    EXPECT_FALSE(isEverAlone());
    EXPECT_EQ(errno, EDOM);
    done.count_down();
  }
  EXPECT_TRUE(becomesAlone());
  all_done.count_down();
}

}  // namespace
