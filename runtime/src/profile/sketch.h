// How many distinct keys there have been, within about 5%: HyperLogLog (Flajolet and others, 2007).
//
// The sketches of several processes can be joined, which shows how many keys they had in common. Thread-safe, though of
// two keys at the same instant one may be lost.

#pragma once

#include <algorithm>
#include <array>
#include <atomic>
#include <bit>
#include <cstdint>

namespace memoize::runtime {

class Sketch {
 public:
  static constexpr size_t kRegisters = 512;
  // A register is written as this character plus the most leading zeros that it has seen, plus one. 0 is none.
  static constexpr char kFirstCharacter = '0';
  static constexpr unsigned kMostRank = 42;

  void add(uint64_t hash) {
    hash = (hash ^ hash >> 32) * 0x9E3779B97F4A7C15;
    hash = (hash ^ hash >> 29) * 0xBF58476D1CE4E5B9;
    std::atomic<unsigned char>& most = registers_[hash >> 55];
    const auto rank = static_cast<unsigned char>(std::min<unsigned>(std::countl_zero(hash << 9) + 1, kMostRank));
    if (rank > most.load(std::memory_order_relaxed)) most.store(rank, std::memory_order_relaxed);
  }

  char character(size_t index) const {
    return static_cast<char>(kFirstCharacter + registers_[index].load(std::memory_order_relaxed));
  }

 private:
  std::array<std::atomic<unsigned char>, kRegisters> registers_{};
};

}  // namespace memoize::runtime
