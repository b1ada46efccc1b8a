// The parts of the second level that need no process of their own.

#include <gmock/gmock.h>

#include <cfenv>
#include <map>
#include <random>

#include "store/identity.h"
#include "store/shared/address.h"
#include "store/shared/items.h"
#include "store/sparse.h"
#include "store/tally.h"

namespace memoize::runtime {
namespace {

TEST(Tally, StopsAskingForCheapResultsAndResumesForDearOnes) {
  Tally tally(50'000);
  int asked = 0;
  for (; asked < 1000 && tally.isWorthAsking(8); ++asked) tally.noteResult(8, 100);
  EXPECT_THAT(asked, testing::AllOf(testing::Gt(50), testing::Lt(200)));
  EXPECT_TRUE(tally.isWorthAsking(1 << 20));
  for (int i = 0; i < 1000; ++i) tally.noteResult(8, 100);
  tally.noteResult(8, 10 * kMillisecond);
  EXPECT_TRUE(tally.isWorthAsking(8));
}

TEST(Tally, OneSlowAnswerDoesNotStopIt) {
  Tally tally(50'000);
  tally.noteAnswer(8, kSecond);
  for (int i = 0; i < 1000; ++i) tally.noteResult(8, 100'000);
  EXPECT_TRUE(tally.isWorthAsking(8));
}

TEST(Sparse, ZlibReadsWhatItWrites) {
  loadZlib();
  std::mt19937 random(1);
  Buffer stream;
  for (int round = 0; round < 300; ++round) {
    std::vector<unsigned char> raw(5000 + random() % ChunkHeader::kLargest);
    for (size_t left = random() % (raw.size() / 1000); left != 0; --left)
      raw[random() % raw.size()] = static_cast<unsigned char>(random());
    ASSERT_TRUE(compressSparse(raw, stream));
    std::vector<unsigned char> back(raw.size(), 1);
    ASSERT_EQ(decompress(stream.from(0), back), Fault::None);
    ASSERT_EQ(back, raw);
  }
  EXPECT_FALSE(compressSparse(std::vector<unsigned char>(9000, 7), stream));
}

Identity identityOf(const char* signature, const memoize_lasting& lasting) {
  const memoize_table table =
      MEMOIZE_TABLE_INIT_LASTING("f", signature, __FILE__, __LINE__, MEMOIZE_PERSIST, 0, &lasting);
  Identity identity{};
  EXPECT_TRUE(identify(table, identity));
  return identity;
}

TEST(Identity, FollowsTheSignatureButNotThePlaceOfALambda) {
  const memoize_lasting lasting = MEMOIZE_LASTING("1", 0);
  EXPECT_NE(identityOf("int f(int)", lasting), identityOf("int f(long)", lasting));
  EXPECT_EQ(identityOf("f(G) [G = (lambda at a.cpp:1:2)]", lasting),
            identityOf("f(G) [G = (lambda at a.cpp:9:2)]", lasting));
}

TEST(Identity, FollowsTheRoundingMode) {
  const memoize_lasting lasting = MEMOIZE_LASTING("1", 0);
  const Identity usual = identityOf("", lasting);
  std::fesetround(FE_UPWARD);
  EXPECT_NE(identityOf("", lasting), usual);
  std::fesetround(FE_TONEAREST);
}

TEST(Address, ReadsAllOfARedisAddress) {
  RedisAddress address;
  memoize_store_problem problem{};
  ASSERT_TRUE(parseRedisAddress("me:a%3Ab%@@[::1]:7/12", address, &problem)) << problem.text;
  EXPECT_THAT((std::vector<std::string>{address.user, address.password, address.server.host, address.database}),
              testing::ElementsAre("me", "a:b%@", "::1", "12"));
  EXPECT_EQ(address.server.port, 7U);
}

// A user's driver.
std::map<std::string, std::string> items;
const memoize_store_driver kMapDriver = {
    "map",
    1024,
    [](const char*, unsigned, memoize_store_problem*) -> void* { return &items; },
    [](void*) {},
    [](void*, const char* key, memoize_store_sink* sink, memoize_store_problem*) {
      if (!items.contains(key)) return MEMOIZE_STORE_MISS;
      sink->append(sink, items[key].data(), items[key].size());
      return MEMOIZE_STORE_DONE;
    },
    [](void*, const char* key, const void* data, memoize_size bytes, memoize_store_problem*) {
      items[key].assign(static_cast<const char*>(data), bytes);
      return MEMOIZE_STORE_DONE;
    },
    nullptr};

TEST(Items, AResultOfAnySizeComesBackUnlessAPieceIsGone) {
  Client client(kMapDriver, "", 1);
  Compressor compressor;
  std::mt19937 random(1);
  for (size_t size = 900; size < 3100; ++size) {
    std::vector<unsigned char> value(size);
    std::ranges::generate(value, std::ref(random));
    Entry* const entry = Entry::make(bytesIn(size), value, 5);
    items.clear();
    ASSERT_TRUE(putResult(client, {1, 2}, *entry, 5, compressor));
    entry->release();
    for (const auto& item : items) ASSERT_LE(item.second.size(), 1024U);
    Entry* const back = getResult(client, {1, 2}, bytesIn(size)).entry;
    ASSERT_TRUE(back && std::ranges::equal(back->value(), value));
    back->release();
    ASSERT_FALSE(getResult(client, {1, 3}, bytesIn(size)).entry);
    items.erase(std::prev(items.end()));
    ASSERT_FALSE(getResult(client, {1, 2}, bytesIn(size)).entry);
  }
}

TEST(Items, NamesAreTheSameInEveryRelease) {
  Client client(kMapDriver, "", 1);
  Compressor compressor;
  Entry* const entry = Entry::make(bytesIn(uint64_t{7}), {}, 5);
  items.clear();
  putResult(client, identityOf("int f(int)", MEMOIZE_LASTING_ANYWHERE("1", 0)), *entry, 5, compressor);
  entry->release();
  EXPECT_THAT(items, testing::ElementsAre(testing::Key("memoize:1:3765fe25e7d35955420e2b8853d87abc")));
}

}  // namespace
}  // namespace memoize::runtime
