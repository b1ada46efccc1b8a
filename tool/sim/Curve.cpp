// In parallel, after Chimetto (2017). The stack at the end of two segments is the cleanup of their own last-use stacks,
// one after the other, and so the stack that seeds each segment is a prefix product of those before it.
//
// A use whose key came earlier in its segment has its distance without the seed. So each thread goes through its
// segment once, from an empty stack, and leaves only the first uses for when its seed is ready. That is a pass less
// than the thesis makes, and what has to run in turn follows the number of keys and not the length.
#include "sim/Curve.h"

#include <atomic>
#include <condition_variable>
#include <mutex>
#include <thread>

#include "llvm/ADT/STLExtras.h"

namespace memoize {
namespace {

constexpr std::size_t kAhead = 16;  // requests, by which keys are prefetched

/// Calls `use` with each request and its distance.
template <class Use>
void follow(llvm::ArrayRef<Request> requests, std::vector<LruStack>& stacks, Use use) {
  for (const auto& [index, request] : llvm::enumerate(requests)) {
    LruStack& stack = grownTo(stacks, request.table);
    if (index + kAhead < requests.size()) stack.prefetch(requests[index + kAhead].key);
    use(request, stack.use(request.key));
  }
}

template <class Use>
void follow(llvm::ArrayRef<std::uint64_t> keys, LruStack& stack, Use use) {
  for (const auto& [index, key] : llvm::enumerate(keys)) {
    if (index + kAhead < keys.size()) stack.prefetch(keys[index + kAhead]);
    use(stack.use(key));
  }
}

/// What one thread makes of its segments.
class Segment {
 public:
  /// Returns whether that has spared the seeded stacks most of the work.
  bool walk(const Stretch& stretch) {
    std::size_t uses = 0, keys = 0;
    stretch.forEach([&](llvm::ArrayRef<Request> requests) {
      uses += requests.size();
      follow(requests, stacks_, [&](const Request& request, std::uint32_t distance) {
        distance == LruStack::kNew ? grownTo(firstUses_, request.table).push_back(request.key)
                                   : grownTo(distances, request.table).count(distance);
      });
    });
    lastUses_.clear();
    for (LruStack& stack : stacks_) {
      keys += lastUses_.emplace_back(stack.keys()).size();
      stack.clear();
    }
    return 3 * keys <= uses;
  }

  void join(Curves& seeded) {
    for (const auto& [table, keys] : llvm::enumerate(firstUses_)) {
      if (keys.empty()) continue;
      LruStack& stack = grownTo(seeded.stacks, table);
      follow(keys, stack, [&, &counts = grownTo(distances, table)](std::uint32_t distance) { counts.count(distance); });
      follow(lastUses_[table], stack, [](std::uint32_t /*distance*/) {});
      keys.clear();
    }
  }

  std::vector<Distances> distances;

 private:
  std::vector<LruStack> stacks_;
  std::vector<std::vector<std::uint64_t>> firstUses_, lastUses_;
};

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
      if (isAlone) isWorthwhile_ = segment.walk(stretch);
      std::unique_lock lock(joining_);
      joined_.wait(lock, [&] { return turnToJoin_ == *turn; });
      if (!isStopped_)
        isAlone ? segment.join(seeded_)
                : stretch.forEach([&](llvm::ArrayRef<Request> requests) { seeded_.add(requests); });
      if (llvm::errorToBool(seeded_.check())) isStopped_ = true;
      ++turnToJoin_;
      joined_.notify_all();
    }
    const std::scoped_lock lock(reading_);
    finished_.push_back(std::move(segment.distances));
  }

  llvm::Expected<std::vector<Distances>> finish() {
    if (error_) return std::move(*error_);
    if (llvm::Error error = seeded_.check()) return error;
    for (const std::vector<Distances>& tables : finished_) {
      for (const auto& [table, distances] : llvm::enumerate(tables)) grownTo(seeded_.distances, table).add(distances);
    }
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

void Distances::add(const Distances& other) {
  counts.resize(std::max(counts.size(), other.counts.size()));
  for (const auto& [distance, times] : llvm::enumerate(other.counts)) counts[distance] += times;
}

void Curves::add(llvm::ArrayRef<Request> requests) {
  follow(requests, stacks,
         [&](const Request& request, std::uint32_t distance) { grownTo(distances, request.table).count(distance); });
}

llvm::Error Curves::check() const {
  if (llvm::all_of(stacks, [](const LruStack& stack) { return stack.size() <= LruStack::kMostKeys; }))
    return llvm::Error::success();
  return llvm::createStringError("the trace has more distinct keys than the limit of 2^28");
}

llvm::Expected<std::vector<Distances>> distancesOf(Trace& trace, unsigned threads, std::size_t stretchBytes) {
  if (threads <= 1) {
    Curves curves;
    for (Stretch stretch;;) {
      if (llvm::Error error = trace.read(std::min<std::size_t>(stretchBytes, 256 << 10), stretch)) return error;
      if (stretch.empty()) return std::move(curves.distances);
      stretch.forEach([&](llvm::ArrayRef<Request> requests) { curves.add(requests); });
      if (llvm::Error error = curves.check()) return error;
    }
  }
  Pipeline pipeline(trace, stretchBytes);
  {
    std::vector<std::jthread> workers;
    workers.reserve(threads);
    for (unsigned i = 0; i < threads; ++i) workers.emplace_back([&] { pipeline.work(); });
  }
  return pipeline.finish();
}

}  // namespace memoize
