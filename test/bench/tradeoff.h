// The parts of the benchmark of the trade-off. Each prints its figures beside their targets.

#pragma once

#include <sys/resource.h>
#include <sys/wait.h>
#include <unistd.h>

#include <cstdint>
#include <cstdlib>

// A chain of about five cycles a round, which no compiler can shorten.
inline uint64_t mix(uint64_t x, unsigned rounds) {
  for (unsigned i = 0; i < rounds; ++i) x = (x ^ x >> 29) * 0x9E3779B97F4A7C15;
  return x;
}

template <class Work>
rusage inChild(Work work) {
  const pid_t child = fork();
  if (child == 0) {
    work();
    _exit(0);
  }
  int status = 1;
  rusage usage{};
  if (wait4(child, &status, 0, &usage) != child || status != 0) std::abort();
  return usage;
}

void measureNoReuse();
void measureEviction();
void measurePeakMemory(uint64_t keys);
