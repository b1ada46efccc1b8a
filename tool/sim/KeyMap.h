// 64-bit keys to 32-bit values, with open addressing. Unlike llvm::DenseMap it takes every key and can prefetch,
// without which a lookup waits for memory longer than all the rest of a request takes.
#pragma once

#include <cstdint>
#include <utility>
#include <vector>

namespace memoize {

/// An element, with the vector grown to have it.
template <class T>
[[gnu::always_inline]] inline T& grownTo(std::vector<T>& all, std::size_t index) {
  if (index >= all.size()) [[unlikely]]
    all.resize(index + 1);
  return all[index];
}

class KeyMap {
 public:
  static constexpr std::uint32_t kAbsent = UINT32_MAX;

  struct [[gnu::packed]] Slot {
    std::uint64_t key = 0;
    std::uint32_t value = kAbsent;
  };

  [[nodiscard]] std::size_t size() const { return size_; }
  void prefetch(std::uint64_t key) const {
    const Slot* slot = &slots_[home(key)];
    __builtin_prefetch(slot);
    __builtin_prefetch(reinterpret_cast<const char*>(slot) + 2 * sizeof *slot - 1);
  }
  /// The value of this key or of another, without a branch.
  [[nodiscard]] std::uint32_t guess(std::uint64_t key) const {
    const std::size_t at = home(key);
    return slots_[(at + (slots_[at].key == key ? 0 : 1)) & (slots_.size() - 1)].value;
  }

  /// For a new key its value is kAbsent, and the caller must give it another.
  Slot& slotOf(std::uint64_t key) {
    for (std::size_t at = home(key);; at = (at + 1) & (slots_.size() - 1)) {
      Slot& slot = slots_[at];
      if (slot.value != kAbsent && slot.key == key) return slot;
      if (slot.value != kAbsent) continue;
      if (2 * size_ >= slots_.size()) return grow(), slotOf(key);
      ++size_;
      slot.key = key;
      return slot;
    }
  }

  template <class Use>
  void forEach(Use use) {
    for (Slot& slot : slots_) {
      if (slot.value != kAbsent) use(slot);
    }
  }

  /// Keeps its room, if that was needed.
  void clear() {
    if (16 * size_ < slots_.size()) return void(*this = {});
    slots_.assign(slots_.size(), {});
    size_ = 0;
  }

 private:
  [[nodiscard]] std::size_t home(std::uint64_t key) const { return (key ^ key >> 29) * 0x9E3779B97F4A7C15 >> shift_; }

  [[gnu::noinline]] void grow() {
    const std::vector<Slot> old = std::exchange(slots_, std::vector<Slot>(2 * slots_.size()));
    --shift_;
    size_ = 0;
    for (const Slot& slot : old) {
      if (slot.value != kAbsent) slotOf(slot.key).value = slot.value;
    }
  }

  std::vector<Slot> slots_ = std::vector<Slot>(16);
  unsigned shift_ = 60;
  std::size_t size_ = 0;
};

}  // namespace memoize
