// Built with -O2 and no sanitizer, as either changes the size of frames.

#include <pthread.h>

#include "memo.h"

namespace {

Memo depth_memo;

unsigned depth(int n) {
  return memoize::call(
      depth_memo.table, [&] { return n == 0 ? 1 : (depth(n - 1) * 31 + static_cast<unsigned>(n)) % 1000003; },
      memoize::by_value(n));
}

TEST(Stack, AHundredThousandLevelsFitInEightMegabytes) {
  pthread_attr_t attributes;
  pthread_attr_init(&attributes);
  pthread_attr_setstacksize(&attributes, 8 << 20);
  pthread_t thread{};
  const auto recurse = [](void*) -> void* { return depth(100000) ? nullptr : &depth_memo; };
  ASSERT_EQ(pthread_create(&thread, &attributes, recurse, nullptr), 0);
  pthread_join(thread, nullptr);
  EXPECT_EQ(depth_memo.counts(), "0 hits, 100001 misses, 0 bypassed");
}

}  // namespace
