// The stack distance of each use of a key: the least capacity at which LRU would have it. O(log V) for V keys.
//
// Each key has the position of its last use on a tape. A position whose key has been used again is a hole, so the
// distance is the length of tape since the last use, less the holes there. The holes are bits, counted by a tree of
// prefix sums with 16 branches: a query is one load for each level, and an update one vector addition. When the tape is
// full the holes are squeezed out. docs/benchmarks.md compares this with a tree of the keys themselves.
#pragma once

#include <array>

#include "sim/KeyMap.h"

namespace memoize {

class LruStack {
 public:
  static constexpr std::uint32_t kNew = 0;
  static constexpr std::size_t kMostKeys = 1 << 28;

  LruStack() { rewind(0); }

  [[nodiscard]] std::size_t size() const { return positions_.size(); }
  void prefetch(std::uint64_t key) const { positions_.prefetch(key); }
  /// For a key that was prefetched a while ago.
  void prefetchTape(std::uint64_t key) const {
    const std::uint32_t word = std::min(positions_.guess(key), now_) / 64;
    __builtin_prefetch(holes_.data() + word);
    __builtin_prefetch(nodes_.data() + word / kBranches);
  }

  /// Returns kNew, or the distance from 1.
  std::uint32_t use(std::uint64_t key) {
    if (now_ == end_) squeeze();
    KeyMap::Slot& slot = positions_.slotOf(key);
    const std::uint32_t last = slot.value;
    slot.value = now_++;
    if (last == KeyMap::kAbsent) return kNew;
    const auto distance = static_cast<std::uint32_t>(size()) - rankOf(last);
    punch(last);
    return distance;
  }

  /// The least recent first. This is the "cleanup" of all the uses so far.
  std::vector<std::uint64_t> keys();

  void clear();

 private:
  static constexpr unsigned kBranches = 16;
  struct alignas(64) Node {
    std::array<std::uint32_t, kBranches> before{};  ///< The holes in earlier branches.
  };

  /// How many keys were last used before this position.
  [[nodiscard]] std::uint32_t rankOf(std::uint32_t position) const {
    std::uint32_t holes = countBits(holes_[position / 64] & ((std::uint64_t{1} << position % 64) - 1));
    for (std::uint32_t level = 0, index = position / 64; level < levels_; ++level, index /= kBranches) {
      holes += nodes_[starts_[level] + index / kBranches].before[index % kBranches];
    }
    return position - holes;
  }

  void punch(std::uint32_t position) {
    static constexpr auto kSteps = [] {
      std::array<std::uint32_t, 2 * kBranches> steps{};
      for (unsigned i = kBranches; i < steps.size(); ++i) steps[i] = 1;
      return steps;
    }();
    holes_[position / 64] |= std::uint64_t{1} << position % 64;
    for (std::uint32_t level = 0, index = position / 64; level < levels_; ++level, index /= kBranches) {
      std::uint32_t* __restrict before = nodes_[starts_[level] + index / kBranches].before.data();
      const std::uint32_t* __restrict added = &kSteps[kBranches - 1 - index % kBranches];
      for (unsigned branch = 0; branch < kBranches; ++branch) before[branch] += added[branch];
    }
  }

  /// std::popcount is a call unless the build assumes the instruction.
  static std::uint32_t countBits(std::uint64_t bits) {
    bits -= bits >> 1 & 0x5555555555555555;
    bits = (bits & 0x3333333333333333) + (bits >> 2 & 0x3333333333333333);
    return static_cast<std::uint32_t>(((bits + (bits >> 4)) & 0x0F0F0F0F0F0F0F0F) * 0x0101010101010101 >> 56);
  }

  void squeeze();
  /// Makes a tape without holes, with all the keys at its start.
  void rewind(std::size_t expectedKeys);

  KeyMap positions_;
  std::uint32_t now_ = 0, end_ = 0;
  std::vector<std::uint64_t> holes_;
  std::vector<Node> nodes_;
  std::array<std::uint32_t, 8> starts_{};  ///< Of each level in `nodes_`, from the leaves up.
  std::uint32_t levels_ = 0;
};

}  // namespace memoize
