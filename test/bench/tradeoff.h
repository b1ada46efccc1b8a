// The parts of the benchmark of the trade-off. Each prints its figures beside their targets.

#pragma once

#include <cstdint>

// A chain of about five cycles a round, which no compiler can shorten.
inline uint64_t mix(uint64_t x, unsigned rounds) {
  for (unsigned i = 0; i < rounds; ++i) x = (x ^ x >> 29) * 0x9E3779B97F4A7C15;
  return x;
}

void measureNoReuse();
void measureEviction();
void measurePeakMemory(uint64_t keys);
