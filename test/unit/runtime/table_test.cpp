// The tables under load. These tests call the inline probe by name, so that it also runs under ThreadSanitizer.

#include "table/table.h"

#include <sys/mman.h>

#include <atomic>
#include <latch>
#include <random>
#include <thread>
#include <vector>

#include "memo.h"

namespace {

using memoize::by_value;

bool probe(Memo& memo, memoize_word key, memoize_word& value) {
  return memoize_probe(&memo.table, &key, 1, &value, 1) == MEMOIZE_TICKET_HIT;
}

uint64_t scrambleThrough(Memo& memo, uint64_t key) {
  memoize_word value = 0;
  return probe(memo, key, value) ? value : memo([key] { return scramble(key); }, by_value(key));
}

TEST(Probe, MatchesExactlyTheEqualTags) {
  std::mt19937 random(1);
  constexpr unsigned char kTags[] = {0x00, 0x01, 0x7f, 0x80, 0x81, 0xff};
  for (int i = 0; i < 20000; ++i) {
    const unsigned char wanted = kTags[random() % 6];
    memoize_control control{{}, {wanted, wanted}, 1};
    unsigned expected = 0;
    for (unsigned slot = 0; slot < MEMOIZE_GROUP_SLOTS; ++slot) {
      control.tags[slot] = kTags[random() % 6];
      expected |= (control.tags[slot] == wanted ? 1U : 0U) << slot;
    }
    ASSERT_EQ(memoize_match(&control, wanted * 0x01010101U), expected);
  }
}

TEST(Pack, UnpacksWhatWasPackedAtAnyOffset) {
  std::mt19937 random(2);
  for (size_t at = 0; at < 16; ++at) {
    for (size_t size = 0; size <= 24; ++size) {
      std::array<unsigned char, 25> source{};
      std::array<unsigned char, 25> target{};
      std::array<memoize_word, 6> words{};
      std::array<memoize_word, 6> expected{};
      for (size_t i = 0; i < size; ++i) source[i] = static_cast<unsigned char>(random());
      std::memcpy(reinterpret_cast<char*>(expected.data()) + at, source.data(), size);
      ASSERT_EQ(memoize_pack(words.data(), at, source.data(), size), at + size);
      ASSERT_EQ(words, expected);
      memoize_unpack(words.data(), at, target.data(), size, static_cast<int>(size % 2));
      ASSERT_EQ(target, source);
    }
  }
}

TEST(Flat, ASteadyHitWritesNothingToTheArray) {
  Memo memo;
  memoize_word value = 0;
  for (int calls = 0; calls < 4; ++calls) scrambleThrough(memo, 7);
  // The control blocks of a new array are in the page below its view.
  void* const page = reinterpret_cast<void*>(memo.table.view - static_cast<uintptr_t>(sysconf(_SC_PAGESIZE)));
  ASSERT_EQ(mprotect(page, memo.statistics().bytes, PROT_READ), 0);
  EXPECT_TRUE(probe(memo, 7, value));
  EXPECT_EQ(value, scramble(7));
  EXPECT_FALSE(probe(memo, 0, value)) << "an empty slot holds zeros too";
  EXPECT_EQ(memo.counts(), "4 hits, 1 misses, 0 bypassed");
  ASSERT_EQ(mprotect(page, memo.statistics().bytes, PROT_READ | PROT_WRITE), 0);
}

TEST(Flat, StaysCompactAndInlineWhateverTheStride) {
  constexpr uint64_t kKeys = 30000;
  for (const uint64_t stride : {uint64_t{1}, uint64_t{832040}, uint64_t{1} << 32, uint64_t{1} << 48}) {
    Memo memo;
    for (int round = 0; round < 4; ++round)
      for (uint64_t i = 0; i < kKeys; ++i) ASSERT_EQ(scrambleThrough(memo, i * stride), scramble(i * stride));
    EXPECT_EQ(memo.statistics().misses, kKeys);
    EXPECT_EQ(memo.statistics().entries, kKeys);
    EXPECT_LE(memo.statistics().bytes, 48 * kKeys) << stride;
    uint64_t inline_hits = 0;
    for (uint64_t i = 0; i < kKeys; ++i) {
      memoize_word value = 0;
      if (probe(memo, i * stride, value))
        ++inline_hits;
      else
        scrambleThrough(memo, i * stride);
    }
    EXPECT_GE(inline_hits, kKeys * 95 / 100) << stride;
  }
}

TEST(Flat, AStaleViewReadsAsEmpty) {
  Memo memo;
  for (int round = 0; round < 5; ++round) scrambleThrough(memo, 0);
  Memo stale = memo;
  memoize_word value = 0;
  EXPECT_TRUE(probe(stale, 0, value));
  for (uint64_t key = 0; key < 1000; ++key) scrambleThrough(memo, key);
  EXPECT_FALSE(probe(stale, 0, value));
  EXPECT_TRUE(probe(memo, 0, value));
}

TEST(Key, SplicesCompareAndFlattenAsTheirBytes) {
  using namespace memoize::runtime;  // NOLINT(google-build-using-namespace)
  const auto bytes = [](const std::string& text) {
    return Bytes(reinterpret_cast<const unsigned char*>(text.data()), text.size());
  };
  std::string copied = "adf";
  copied.reserve(7);
  const std::string pieces[] = {"bc", "e", "g"};
  const Splice splices[] = {{1, bytes(pieces[0])}, {2, bytes(pieces[1])}, {3, bytes(pieces[2])}};
  const Key key(bytes(copied), splices);
  EXPECT_TRUE(key.equals(bytes("abcdefg")));
  EXPECT_FALSE(key.equals(bytes("abcdef")));
  for (size_t i = 0; i < key.size(); ++i) EXPECT_FALSE(key.equals(bytes(std::string("abcdefg").replace(i, 1, "?"))));
  copied.resize(key.size());
  key.flatten(reinterpret_cast<unsigned char*>(copied.data()));
  EXPECT_EQ(copied, "abcdefg");
}

TEST(Threads, EveryValueIsRightAndCountedDuringGrowth) {
  constexpr unsigned kThreads = 4;
  constexpr uint64_t kCalls = 60000;
  constexpr uint64_t kKeys = 10000;
  Memo small;
  Memo general;
  onThreads(kThreads, [&](unsigned seed) {
    std::mt19937 random(seed);
    for (uint64_t i = 0; i < kCalls; ++i) {
      const uint64_t key = i < kKeys ? i : random() % kKeys;
      ASSERT_EQ(scrambleThrough(small, key), scramble(key));
      ASSERT_EQ(scrambleThrough(small, key % 8), scramble(key % 8));
      if (i < 2 * kKeys) {
        ASSERT_EQ(general([key] { return std::to_string(key); }, by_value(key)), std::to_string(key));
      }
    }
  });
  EXPECT_EQ(small.statistics().calls, 2 * kThreads * kCalls);
  EXPECT_EQ(general.statistics().calls, 2 * kThreads * kKeys);
  for (const Memo* memo : {&small, &general}) {
    EXPECT_EQ(memo->statistics().entries, kKeys);
    EXPECT_LE(memo->statistics().misses, kThreads * kKeys);
  }
}

// Key 0 is the one that a discarded page would seem to hold.
TEST(Threads, ReadersSurviveMemoryBeingReclaimed) {
  Memo small;
  Memo general;
  const auto text = [&general](uint64_t key) {
    return general([key] { return std::string(99, key ? 'b' : 'a'); }, by_value(key));
  };
  scrambleThrough(small, 0);
  text(0);
  std::atomic<int> clearings = 0;
  onThreads(3, [&](unsigned thread) {
    for (uint64_t i = 0; clearings < 300; ++i) {
      ASSERT_EQ(scrambleThrough(small, i % 2), scramble(i % 2));
      ASSERT_EQ(text(i % 2), std::string(99, i % 2 ? 'b' : 'a'));
      if (thread != 0 || i % 50 != 0) continue;
      memoize_table_clear(&small.table);
      memoize_table_clear(&general.table);
      ++clearings;
    }
  });
  EXPECT_GE(small.statistics().misses, 300U);
}

TEST(Threads, ReplacedEntriesOutliveTheirReaders) {
  Memo memo;
  onThreads(3, [&](unsigned seed) {
    for (unsigned key = 0; key < 2000; ++key) {
      unsigned cells[] = {seed, seed};
      memo([&] { cells[0] = 1; }, by_value(key), memoize::maybe_out(cells));
      ASSERT_EQ(cells[0], 1U);
      ASSERT_EQ(cells[1], seed);
    }
  });
  EXPECT_EQ(memo.statistics().entries, 2000U);
}

TEST(Threads, CountsAreExactWhileAThreadRunsAndAfterItsLastDestructor) {
  static Memo memo;
  pthread_key_t key{};
  scrambleThrough(memo, 1);  // so that the library's key is older, and its destructor runs first
  ASSERT_EQ(pthread_key_create(&key, [](void*) { scrambleThrough(memo, 1); }), 0);
  std::latch called(1);
  std::latch checked(1);
  std::thread thread([&] {
    pthread_setspecific(key, &memo);
    for (int i = 0; i < 3000; ++i) scrambleThrough(memo, 1);
    called.count_down();
    checked.wait();
  });
  called.wait();
  EXPECT_EQ(memo.counts(), "3000 hits, 1 misses, 0 bypassed");
  checked.count_down();
  thread.join();
  EXPECT_EQ(memo.counts(), "3001 hits, 1 misses, 0 bypassed");
  pthread_key_delete(key);
}

}  // namespace
