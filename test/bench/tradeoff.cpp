// tradeoff_bench [no-reuse | eviction | memory [KEYS]]: all parts, or one. docs/benchmarks.md has the method.

#include "tradeoff.h"

#include <cstdlib>
#include <string_view>

int main(int argc, char** argv) {
  const auto wanted = [&](std::string_view part) { return argc < 2 || argv[1] == part; };
  // First, while this process is small, since each measurement is of a copy of it.
  if (wanted("memory")) measurePeakMemory(argc > 2 ? std::strtoull(argv[2], nullptr, 10) : 100'000'000);
  if (wanted("no-reuse")) measureNoReuse();
  if (wanted("eviction")) measureEviction();
}
