// Threads that miss on the same key.

#include <atomic>
#include <latch>
#include <stdexcept>

#include "memo.h"
#include "process/registry.h"

namespace {

using memoize::by_value;
using namespace std::chrono_literals;

// The inline path and the general one.
template <class T>
class Flights : public testing::Test {
 protected:
  template <class Work>
  void call(int key, Work work) {
    EXPECT_EQ(memo_([&] { return work(), T{static_cast<char>(key)}; }, by_value(key)), T{static_cast<char>(key)});
  }
  unsigned waitsGivenUp() const { return memoize::runtime::functionOf(&memo_.table)->waits_given_up; }

  Memo memo_;
};
using Results = testing::Types<char, std::string>;
TYPED_TEST_SUITE(Flights, Results);

TYPED_TEST(Flights, OneThreadComputesAndTheOthersHit) {
  std::latch ready(6);
  onThreads(6, [&](unsigned) {
    ready.arrive_and_wait();
    this->call(1, [] { std::this_thread::sleep_for(30ms); });
  });
  EXPECT_EQ(this->memo_.counts(), "5 hits, 1 misses, 0 bypassed");
}

TYPED_TEST(Flights, OtherKeysProceed) {
  std::latch all_inside(4);
  onThreads(4, [&](unsigned key) { this->call(static_cast<int>(key), [&] { all_inside.arrive_and_wait(); }); });
  EXPECT_EQ(this->waitsGivenUp(), 0U);
}

TYPED_TEST(Flights, AfterAnExceptionOneOfTheOthersTakesOver) {
  std::atomic<int> runs = 0;
  std::atomic<int> caught = 0;
  onThreads(5, [&](unsigned) {
    try {
      this->call(1, [&] {
        std::this_thread::sleep_for(30ms);
        if (runs++ == 0) throw std::runtime_error("first");
      });
    } catch (const std::runtime_error&) {
      ++caught;
    }
  });
  EXPECT_EQ(caught, 1);
  EXPECT_EQ(this->memo_.counts(), "3 hits, 2 misses, 0 bypassed");
}

// As when a thread that waits for its tasks runs someone else's.
TYPED_TEST(Flights, AThreadDoesNotWaitForItself) {
  onThreads(1, [&](unsigned) { this->call(1, [&] { this->call(1, [] {}); }); });
  EXPECT_EQ(this->memo_.counts(), "0 hits, 2 misses, 0 bypassed");
  EXPECT_EQ(this->waitsGivenUp(), 0U);
}

TYPED_TEST(Flights, ThreadsDoNotWaitInARing) {
  std::latch all_inside(3);
  onThreads(3, [&](unsigned key) {
    this->call(static_cast<int>(key), [&] {
      all_inside.arrive_and_wait();
      this->call(static_cast<int>((key + 1) % 3), [] {});
    });
  });
  EXPECT_EQ(this->memo_.counts(), "2 hits, 4 misses, 0 bypassed");
  EXPECT_EQ(this->waitsGivenUp(), 0U);
}

TYPED_TEST(Flights, AWaitForAThreadThatWaitsForTheWaiterIsGivenUp) {
  this->call(0, [] {});
  memoize::runtime::functionOf(&this->memo_.table)->waits_given_up = 2;  // which makes the wait short
  onThreads(1, [&](unsigned) { this->call(1, [&] { onThreads(1, [&](unsigned) { this->call(1, [] {}); }); }); });
  EXPECT_EQ(this->waitsGivenUp(), 3U);
}

}  // namespace
