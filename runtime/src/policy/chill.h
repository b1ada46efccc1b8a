// The default policy as it fits into one byte for each slot of a flat array: a cost class and a chill.
//
// A hit halves the chill, so a hot entry needs no write. The two together give an entry's credit, which stands for its
// worth above the floor (see worth.h). The entry of least credit in a group goes first, and the others are charged that
// much. Credit has only four steps, so a charge is a chance of falling by one.

#pragma once

#include <array>

#include "policy/cost.h"

namespace memoize::runtime {

class SlotState {
 public:
  enum Chill : unsigned { Hot, Warm, New, Cold };
  static constexpr double kNewShare = 1.0 / 8;  // of its cost that a newcomer is credited with

  explicit SlotState(unsigned char byte) : byte_(byte) {}
  SlotState(uint64_t cost, Chill chill)
      : byte_(static_cast<unsigned char>(classOfCost(cost) + chill * MEMOIZE_COST_CLASSES)) {}

  unsigned char byte() const { return byte_; }
  Chill chill() const { return Chill(byte_ / MEMOIZE_COST_CLASSES); }
  uint64_t cost() const { return costOfClass(byte_ % MEMOIZE_COST_CLASSES); }
  double credit() const { return lossOf(cost()) * kShares[chill()]; }

  // `chance` is uniform in [0, 1).
  SlotState charged(double nanoseconds, double chance) const {
    if (chill() == Cold) return *this;
    const SlotState colder(static_cast<unsigned char>(byte_ + MEMOIZE_COST_CLASSES));
    return chance * (credit() - colder.credit()) < nanoseconds ? colder : *this;
  }

 private:
  // A cold entry keeps a trace of credit so that the cheapest of them goes first.
  static constexpr std::array<double, 4> kShares = {4, 1, kNewShare, 1.0 / 4096};

  unsigned char byte_;
};

}  // namespace memoize::runtime
