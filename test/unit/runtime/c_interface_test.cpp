#include <gmock/gmock.h>
#include <sys/mman.h>

#include <cmath>
#include <cstring>
#include <numeric>
#include <vector>

#include "c_intercepts.h"
#include "memo.h"

namespace {

using testing::ElementsAre;

TEST(CSmall, RecursionGoesThroughTheTable) {
  EXPECT_EQ(paths(12, 12), 2704156);
  EXPECT_EQ(counts(paths_table), "121 hits, 168 misses, 0 bypassed");
}

TEST(CSmall, EveryByteOfAnUnalignedKeyCounts) {
  for (int round = 0; round < 6; ++round) {
    EXPECT_EQ(mixed(0, 0.0, 0, 0), 0U);
    EXPECT_EQ(mixed(1, 0.0, 0, 0), 1U);
    EXPECT_EQ(mixed(0, -0.0, 0, 0), 1ULL << 63);
    EXPECT_EQ(mixed(0, 5e-324, 0, 0), 31U);
    EXPECT_EQ(mixed(0, 0.0, 256, 0), 768U);
    EXPECT_EQ(mixed(0, 0.0, 0, 1 << 24), 7U << 24);
  }
  EXPECT_EQ(counts(mixed_table), "30 hits, 6 misses, 0 bypassed");
}

TEST(CSmall, PointersMayBeNullConstantOrOverlapping) {
  static const int kFinished = 3;  // in read-only memory
  for (int round = 0; round < 6; ++round) {
    int state = 0;
    double out = 9;
    step(&state, &out);
    EXPECT_EQ(state, 1);
    EXPECT_EQ(out, 0.5);
    step(nullptr, &out);
    EXPECT_EQ(out, -1);
    step(const_cast<int*>(&kFinished), nullptr);
  }
  double both = 0;
  step(reinterpret_cast<int*>(&both), &both);
  EXPECT_EQ(counts(step_table), "15 hits, 3 misses, 1 bypassed");
}

TEST(CSmall, NeedsNeitherInputsNorOutputs) {
  for (int round = 0; round < 6; ++round) {
    EXPECT_EQ(answer(), 42);
    nothing();
  }
  EXPECT_EQ(counts(answer_table), "5 hits, 1 misses, 0 bypassed");
  EXPECT_EQ(counts(nothing_table), "5 hits, 1 misses, 0 bypassed");
}

TEST(CSmall, ReturnsAStructWithConstMembers) {
  for (int round = 0; round < 6; ++round) EXPECT_THAT(split(1234), testing::FieldsAre(34, 12));
  EXPECT_EQ(counts(split_table), "5 hits, 1 misses, 0 bypassed");
}

void fill(item& made, int padding) {
  std::memset(&made, padding, sizeof made);
  made.kind = 'k';
  made.mass[0] = made.mass[1] = 2;
  made.total = 1.5L;
  made.low = 5;
  made.wide = -1000;
  for (point& corner : made.corners) {
    corner.tag = 't';
    corner.x = 4;
  }
}

TEST(CParts, DescribedFieldsCountAndPaddingDoesNot) {
  item input;
  for (const int padding : {0x00, 0xff}) {
    fill(input, padding);
    const item result = scale(&input, 2);
    EXPECT_EQ(result.total, 3);
    EXPECT_EQ(result.low, 5U);
    EXPECT_EQ(result.wide, -1000);
    EXPECT_EQ(result.corners[1].x, 8);
  }
  input.wide = 3096;  // differs in the top bit alone
  EXPECT_EQ(scale(&input, 2).wide, 3096);
  input.corners[1].tag = 'u';
  EXPECT_EQ(scale(&input, 2).corners[1].tag, 'u');
  input.total = -input.total;
  EXPECT_EQ(scale(&input, 2).total, -3);
  EXPECT_EQ(counts(scale_table), "1 hits, 4 misses, 0 bypassed");
}

TEST(CParts, ArraysAreKeyedInFullAndOddCallsBypass) {
  std::vector<int> x(5000);
  std::iota(x.begin(), x.end(), 0);
  for (const int last : {7, 7, 8}) {
    std::vector<int> y(x.size(), last);
    x.back() = last;
    reverse(x.data(), y.data(), 5000);
    EXPECT_TRUE(std::equal(x.rbegin(), x.rend(), y.begin()));
  }
  EXPECT_EQ(counts(reverse_table), "1 hits, 2 misses, 0 bypassed");
  reverse(x.data(), x.data() + 2, 2);  // adjacent
  reverse(x.data(), x.data(), 0);
  reverse(x.data(), nullptr, 2);
  EXPECT_EQ(counts(reverse_table), "1 hits, 5 misses, 0 bypassed");
  reverse(x.data(), x.data() + 1, 2);
  reverse(x.data() + 1, x.data(), 2);
  reverse(x.data(), x.data() + 2, -1);
  reverse(x.data(), nullptr, 1L << 62);
  EXPECT_EQ(counts(reverse_table), "1 hits, 5 misses, 4 bypassed");
}

TEST(CParts, WhatIsLeftUnwrittenIsLearnt) {
  for (const int old : {1, 1, 2, 3, 4}) {
    int digits[] = {old, old, old};
    EXPECT_EQ(parse("1x7", digits, 3), 3);
    EXPECT_THAT(digits, ElementsAre(1, old, 7));
  }
  EXPECT_EQ(counts(parse_table), "3 hits, 2 misses, 0 bypassed");
  EXPECT_EQ(parse(nullptr, nullptr, 0), 0);
  EXPECT_EQ(parse("", nullptr, 0), 0);
  EXPECT_EQ(counts(parse_table), "3 hits, 4 misses, 0 bypassed");
}

TEST(CParts, AHitWritesOnlyWhatChanges) {
  const long page = sysconf(_SC_PAGESIZE);
  auto* const pages =
      static_cast<char*>(mmap(nullptr, 2 * page, PROT_READ | PROT_WRITE, MAP_PRIVATE | MAP_ANONYMOUS, -1, 0));
  int* const values = reinterpret_cast<int*>(pages + page) - 1;
  values[1] = 5;
  ASSERT_EQ(mprotect(pages + page, page, PROT_READ), 0);
  for (int round = 0; round < 2; ++round) {
    values[0] = -1;
    clamp(values, 2);
    EXPECT_EQ(values[0], 0);
  }
  EXPECT_EQ(counts(clamp_table), "1 hits, 1 misses, 0 bypassed");
  munmap(pages, 2 * page);
}

TEST(CParts, AnAddressResultIsTheSameAddress) {
  const int a = 0;
  const int b = 1;
  EXPECT_EQ(name(&a), name(&b));
  EXPECT_STREQ(name(nullptr), "nothing");
  EXPECT_EQ(counts(name_table), "1 hits, 2 misses, 0 bypassed");
}

TEST(CParts, AFreshResultIsAnotherAllocation) {
  char* const first = repeat("ab");
  first[0] = 'X';
  char* const second = repeat("ab");
  EXPECT_STREQ(second, "abab");
  std::free(first);
  std::free(second);
  errno = 0;
  for (int round = 0; round < 2; ++round) {
    point* const boxed = box(3);
    EXPECT_THAT(*boxed, testing::FieldsAre('p', 3));
    std::free(boxed);
    EXPECT_EQ(box(-1), nullptr);
  }
  EXPECT_EQ(counts(box_table), "2 hits, 2 misses, 0 bypassed");
  errno = ENOMEM;
  EXPECT_EQ(box(-2), box(-2));
  EXPECT_EQ(counts(box_table), "2 hits, 4 misses, 0 bypassed") << "a null that may be a failure is not stored";
}

TEST(CParts, ALongjmpStoresNothing) {
  EXPECT_EQ(count_jumps(400), 200);
  EXPECT_EQ(counts(jump_table), "198 hits, 202 misses, 0 bypassed");
}

}  // namespace
