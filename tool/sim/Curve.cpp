// In parallel, after Chimetto (2017). The stack at the end of two segments is the cleanup of their own last-use stacks,
// one after the other, and so the stack that seeds each segment is a prefix product of those before it.
//
// A use whose key came earlier in its segment has its distance without the seed. So each thread goes through its
// segment once, from an empty stack, and leaves only the first uses for when its seed is ready. That is a pass less
// than the thesis makes, and what has to run in turn follows the number of keys and not the length.
#include "sim/Curve.h"

#include <atomic>
#include <condition_variable>
#include <future>
#include <mutex>
#include <thread>

#include "llvm/ADT/STLExtras.h"

namespace memoize {
namespace {

constexpr std::size_t kAhead = 18;  // requests, by which keys are prefetched

/// Calls `use` with each request and its distance. That waits for a few to be known, so that its loads overlap.
template <class Use>
void follow(llvm::ArrayRef<Request> requests, std::vector<LruStack>& stacks, Use use) {
  std::array<std::uint32_t, 512> distances;
  for (; !requests.empty(); requests = requests.drop_front(std::min(requests.size(), distances.size()))) {
    const llvm::ArrayRef<Request> lot = requests.take_front(distances.size());
    for (const Request& request : lot) grownTo(stacks, request.table);
    for (const Request& request : lot.take_front(kAhead)) stacks[request.table].prefetch(request.key);
    for (std::size_t i = 0; i < lot.size(); ++i) {
      if (i + kAhead < lot.size()) stacks[lot[i + kAhead].table].prefetch(lot[i + kAhead].key);
      if (i + kAhead / 3 < lot.size()) stacks[lot[i + kAhead / 3].table].prefetchTape(lot[i + kAhead / 3].key);
      distances[i] = stacks[lot[i].table].use(lot[i].key);
    }
    for (std::size_t i = 0; i < lot.size(); ++i) use(lot[i], distances[i]);
  }
}

template <class Use>
void follow(llvm::ArrayRef<std::uint64_t> keys, LruStack& stack, Use use) {
  for (const auto& [index, key] : llvm::enumerate(keys)) {
    if (index + kAhead < keys.size()) stack.prefetch(keys[index + kAhead]);
    use(stack.use(key));
  }
}

llvm::Error checkKeys(llvm::ArrayRef<LruStack> stacks) {
  std::size_t most = 0;
  for (const LruStack& stack : stacks) most = std::max(most, stack.size());
  return checkDistinctKeys(most);
}

/// In stretches that stay in the processor's cache.
template <class Follower>
llvm::Error followAll(Trace& trace, Follower& follower) {
  for (Stretch stretch;;) {
    if (llvm::Error error = trace.read(128 << 10, stretch)) return error;
    if (stretch.empty()) return llvm::Error::success();
    stretch.forEach([&](llvm::ArrayRef<Request> requests) { follower.add(requests); });
    if (llvm::Error error = checkKeys(follower.stacks)) return error;
  }
}

void addTo(std::vector<Distances>& sums, llvm::ArrayRef<Distances> tables) {
  for (const auto& [table, distances] : llvm::enumerate(tables)) grownTo(sums, table).add(distances);
}

/// What one thread makes of its segments.
class Segment {
 public:
  void add(llvm::ArrayRef<Request> requests) {
    uses_ += requests.size();
    follow(requests, stacks, [&](const Request& request, std::uint32_t distance) {
      distance == LruStack::kNew ? grownTo(firstUses_, request.table).push_back(request.key)
                                 : grownTo(distances, request.table).count(distance);
    });
  }

  /// Takes the last uses, for the seed of the next segment. Returns whether the seeded stacks are spared most work.
  bool close() {
    std::size_t keys = 0;
    lastUses_.clear();
    for (LruStack& stack : stacks) {
      keys += lastUses_.emplace_back(stack.keys()).size();
      stack.clear();
    }
    return 3 * keys <= std::exchange(uses_, 0);
  }

  void join(Curves& seeded) {
    for (const auto& [table, keys] : llvm::enumerate(firstUses_)) {
      if (keys.empty()) continue;
      LruStack& stack = grownTo(seeded.stacks, table);
      follow(keys, stack, [&, &counts = grownTo(distances, table)](std::uint32_t distance) { counts.count(distance); });
      follow(grownTo(lastUses_, table), stack, [](std::uint32_t /*distance*/) {});
      keys.clear();
    }
  }

  std::vector<LruStack> stacks;
  std::vector<Distances> distances;

 private:
  std::size_t uses_ = 0;
  std::vector<std::vector<std::uint64_t>> firstUses_, lastUses_;
};

/// One segment for each thread, where the trace can be read in several places at once.
llvm::Expected<std::vector<Distances>> distancesOfParts(llvm::ArrayRef<std::unique_ptr<Trace>> parts,
                                                        TraceFacts& facts) {
  std::vector<Segment> segments(parts.size());
  std::vector<std::future<llvm::Error>> walks;
  for (std::size_t index = 1; index < parts.size(); ++index) {
    walks.push_back(std::async(std::launch::async, [&, index] {
      llvm::Error error = followAll(*parts[index], segments[index]);
      if (index + 1 < parts.size()) segments[index].close();
      return error;
    }));
  }
  Curves seeded;
  llvm::Error error = followAll(*parts.front(), seeded);
  for (auto [walk, segment] : llvm::zip(walks, llvm::drop_begin(segments))) {
    error = llvm::joinErrors(std::move(error), walk.get());
    if (error) continue;
    segment.join(seeded);
    addTo(seeded.distances, segment.distances);
    error = checkKeys(seeded.stacks);
  }
  if (error) return error;
  llvm::append_range(facts.warnings, parts.back()->facts.warnings);
  return std::move(seeded.distances);
}

/// For a stream, whose segments the threads take in turn.
class Pipeline {
 public:
  Pipeline(Trace& trace, std::size_t stretchBytes) : trace_(trace), stretchBytes_(stretchBytes) {}

  void work() {
    constexpr std::uint64_t kRetryEvery = 16;
    Stretch stretch;
    Segment segment;
    while (const std::optional<std::uint64_t> turn = read(stretch)) {
      // The first has no seed to wait for. Where few keys recur within a segment, going through it alone is in vain.
      const bool isAlone = *turn != 0 && (isWorthwhile_ || *turn % kRetryEvery == 0);
      if (isAlone) {
        stretch.forEach([&](llvm::ArrayRef<Request> requests) { segment.add(requests); });
        isWorthwhile_ = segment.close();
      }
      std::unique_lock lock(joining_);
      joined_.wait(lock, [&] { return turnToJoin_ == *turn; });
      if (!isStopped_)
        isAlone ? segment.join(seeded_)
                : stretch.forEach([&](llvm::ArrayRef<Request> requests) { seeded_.add(requests); });
      if (llvm::errorToBool(checkKeys(seeded_.stacks))) isStopped_ = true;
      ++turnToJoin_;
      joined_.notify_all();
    }
    const std::scoped_lock lock(reading_);
    finished_.push_back(std::move(segment.distances));
  }

  llvm::Expected<std::vector<Distances>> finish() {
    if (error_) return std::move(*error_);
    if (llvm::Error error = checkKeys(seeded_.stacks)) return error;
    for (const std::vector<Distances>& tables : finished_) addTo(seeded_.distances, tables);
    return std::move(seeded_.distances);
  }

 private:
  std::optional<std::uint64_t> read(Stretch& stretch) {
    const std::scoped_lock lock(reading_);
    if (error_ || isStopped_) return std::nullopt;
    if (llvm::Error error = trace_.read(stretchBytes_, stretch)) error_ = std::move(error);
    return error_ || stretch.empty() ? std::nullopt : std::optional(turnsGiven_++);
  }

  Trace& trace_;
  const std::size_t stretchBytes_;
  std::atomic<bool> isWorthwhile_ = true, isStopped_ = false;

  std::mutex reading_;
  std::uint64_t turnsGiven_ = 0;
  std::optional<llvm::Error> error_;
  std::vector<std::vector<Distances>> finished_;

  std::mutex joining_;
  std::condition_variable joined_;
  std::uint64_t turnToJoin_ = 0;
  Curves seeded_;
};

}  // namespace

llvm::Error checkDistinctKeys(std::size_t count) {
  if (count <= LruStack::kMostKeys) return llvm::Error::success();
  return llvm::createStringError("the trace has more distinct keys than the limit of 2^28");
}

void Distances::add(const Distances& other) {
  counts.resize(std::max(counts.size(), other.counts.size()));
  for (const auto& [distance, times] : llvm::enumerate(other.counts)) counts[distance] += times;
}

void Curves::add(llvm::ArrayRef<Request> requests) {
  follow(requests, stacks,
         [&](const Request& request, std::uint32_t distance) { grownTo(distances, request.table).count(distance); });
}

llvm::Expected<std::vector<Distances>> distancesOf(Trace& trace, unsigned threads, std::size_t stretchBytes) {
  if (threads <= 1) {
    Curves curves;
    if (llvm::Error error = followAll(trace, curves)) return error;
    return std::move(curves.distances);
  }
  if (const std::vector<std::unique_ptr<Trace>> parts = trace.split(threads); !parts.empty())
    return distancesOfParts(parts, trace.facts);
  Pipeline pipeline(trace, stretchBytes);
  {
    std::vector<std::jthread> workers;
    workers.reserve(threads);
    for (unsigned i = 0; i < threads; ++i) workers.emplace_back([&] { pipeline.work(); });
  }
  return pipeline.finish();
}

}  // namespace memoize
