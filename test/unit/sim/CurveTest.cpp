#include <gmock/gmock.h>

#include <random>

#include "sim/Curve.h"

namespace memoize {
namespace {

class Listed final : public Trace {
 public:
  explicit Listed(llvm::ArrayRef<Request> requests) : left_(requests) {}

  llvm::Error read(std::size_t bytes, Stretch& stretch) override {
    stretch.requests = left_.take_front(bytes / sizeof(Request)).vec();
    left_ = left_.drop_front(stretch.requests.size());
    return llvm::Error::success();
  }

 private:
  llvm::ArrayRef<Request> left_;
};

std::vector<std::uint64_t> naiveCounts(llvm::ArrayRef<Request> requests, std::size_t table) {
  std::vector<std::uint64_t> stack, counts;
  for (const Request& request : requests) {
    if (request.table != table) continue;
    const auto found = std::ranges::find(stack, request.key);
    ++grownTo(counts, found == stack.end() ? 0 : static_cast<std::size_t>(stack.end() - found));
    if (found != stack.end()) stack.erase(found);
    stack.push_back(request.key);
  }
  return counts;
}

TEST(Curve, EqualsANaiveStackWithAnyThreadsAndSegments) {
  for (unsigned seed = 0; seed < 12; ++seed) {
    std::mt19937_64 random(seed);
    const std::uint64_t keys = std::uint64_t{3} << seed;
    std::vector<Request> requests(30000);
    for (Request& request : requests) {
      request.key = random() % (1 + random() % keys) - 1;
      request.table = random() % 2;
    }
    const std::vector expected = {naiveCounts(requests, 0), naiveCounts(requests, 1)};
    for (const auto& [threads, length] : {std::pair(1U, 1000U), {2, 7}, {2, 9000}, {3, 500}, {8, 3000}}) {
      Listed trace(requests);
      std::vector<std::vector<std::uint64_t>> found;
      for (const Distances& table : llvm::cantFail(distancesOf(trace, threads, length * sizeof(Request))))
        found.push_back(table.counts);
      EXPECT_TRUE(found == expected) << "seed " << seed << ", " << threads << " threads, segments of " << length;
    }
  }
}

}  // namespace
}  // namespace memoize
