// The energy-optimal dynamic programme of Zhu and Zhou's section 3.2, for several disks and modes.
//
// Their state is the cache's contents and the time since the last miss, and they maximise the time in standby. Here
// that time is one for each disk, and what is maximised is the energy saved against disks that never slow down. With
// two modes, a time-out and free transitions the two are the same. A state that cannot be reached has saved minus
// infinity.
#include <array>
#include <bit>
#include <cmath>
#include <map>

#include "sim/disk/Policies.h"

namespace memoize {
namespace {

constexpr std::size_t kMostRequests = 200, kMostBlocks = 64, kMostDisks = 4, kMostStates = 500'000;
constexpr double kMostContents = 5000;
constexpr std::uint32_t kNoVictim = UINT32_MAX;

class Scripted final : public Order {
 public:
  explicit Scripted(std::vector<std::uint32_t> victims) : victims_(std::move(victims)) {}
  void hit(const Request& /*request*/, std::size_t /*group*/) override {}
  void admit(const Request& /*request*/, std::size_t /*group*/) override {}
  std::uint32_t evict(const Request& /*incoming*/, std::size_t /*group*/) override { return victims_[next_++]; }

 private:
  const std::vector<std::uint32_t> victims_;
  std::size_t next_ = 0;
};

struct State {
  std::uint64_t cached = 0;  ///< A bit for each block.
  std::array<double, kMostDisks> freeAt{};

  bool operator<(const State& other) const { return std::tie(cached, freeAt) < std::tie(other.cached, other.freeAt); }
};

struct Best {
  double saved = -HUGE_VAL;
  const Best* before = nullptr;
  std::uint32_t victim = kNoVictim;
};

using Layer = std::map<State, Best>;

/// What a step of the disk saves. Over the whole trace the first terms add up to the same for any policy.
template <class Step>
double savedBy(const Storage& storage, double& freeAt, Step step) {
  Disk disk{freeAt};
  const double joules = step(disk);
  return storage.model.parameters.idleWatts *
             (std::min(disk.freeAt, storage.end()) - std::min(std::exchange(freeAt, disk.freeAt), storage.end())) -
         joules;
}

Layer advance(const Storage& storage, const Layer& layer, const Request& request) {
  Layer next;
  const std::uint64_t block = std::uint64_t{1} << request.key;
  for (const auto& [before, way] : layer) {
    State state = before;
    const bool hits = (state.cached & block) != 0;
    double saved = way.saved;
    if (storage.reachesDisk(request, hits))
      saved += savedBy(storage, state.freeAt[request.device],
                       [&](Disk& disk) { return disk.serve(storage.model, request.time); });
    const auto reach = [&, from = &way](std::uint64_t cached, std::uint32_t victim) {
      if (Best& best = next[{cached, state.freeAt}]; saved > best.saved) best = {saved, from, victim};
    };
    if (hits || storage.capacity == 0) {
      reach(state.cached, kNoVictim);
    } else if (static_cast<std::uint64_t>(std::popcount(state.cached)) < storage.capacity) {
      reach(state.cached | block, kNoVictim);
    } else {
      for (std::uint64_t left = state.cached; left != 0; left &= left - 1)
        reach((state.cached | block) ^ (left & -left), std::countr_zero(left));
    }
  }
  return next;
}

llvm::Error checkSize(const Storage& storage) {
  std::uint64_t blocks = 0;
  for (const Request& request : storage.requests.take_front(kMostRequests)) blocks = std::max(blocks, request.key + 1);
  double contents = 1;
  for (std::uint64_t i = 0; i < storage.capacity && storage.capacity < blocks; ++i)
    contents *= static_cast<double>(blocks - i) / static_cast<double>(i + 1);
  if (storage.requests.size() > kMostRequests || blocks > kMostBlocks || storage.disks > kMostDisks ||
      contents > kMostContents) {
    return llvm::createStringError(
        "'optimal' is for tiny inputs: its limits are 200 requests, 64 blocks, 4 disks, and 5000 ways to fill the "
        "cache; 'opg' comes close on larger ones");
  }
  if (storage.writing != Writing::Through && llvm::any_of(storage.requests, std::mem_fn(&Request::isWrite)))
    return llvm::createStringError("'optimal' takes writes only with write-through");
  return llvm::Error::success();
}

}  // namespace

std::unique_ptr<Order> scriptedOrder(std::vector<std::uint32_t> victims) {
  return std::make_unique<Scripted>(std::move(victims));
}

llvm::Expected<std::unique_ptr<Order>> optimalOrder(const Storage& storage) {
  if (llvm::Error error = checkSize(storage)) return error;
  State start;
  start.freeAt.fill(storage.start());
  std::vector<Layer> layers = {{{start, {.saved = 0}}}};
  layers.reserve(storage.requests.size() + 1);
  std::size_t states = 0;
  for (const Request& request : storage.requests) {
    states += layers.emplace_back(advance(storage, layers.back(), request)).size();
    if (states + layers.back().size() * std::min<std::uint64_t>(storage.capacity, kMostBlocks) / 4 > kMostStates)
      return llvm::createStringError(
          "'optimal' would pass its limit of 500,000 states: give it fewer requests, blocks or disks");
  }
  Best best;
  for (auto [state, way] :
       llvm::map_range(layers.back(), [](const auto& entry) { return std::pair(entry.first, &entry.second); })) {
    double saved = way->saved;
    for (std::size_t disk = 0; disk < storage.disks; ++disk)
      saved +=
          savedBy(storage, state.freeAt[disk], [&](Disk& one) { return one.idleUntil(storage.model, storage.end()); });
    if (saved > best.saved) best = {saved, way};
  }
  std::vector<std::uint32_t> victims;
  for (const Best* way = &best; way; way = way->before) {
    if (way->victim != kNoVictim) victims.insert(victims.begin(), way->victim);
  }
  return scriptedOrder(std::move(victims));
}

}  // namespace memoize
