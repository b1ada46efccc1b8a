// Each margin here is a hundredfold or more, so no slowness of the machine changes the outcome.
// RUN: memoize-cc %gxx -O2 %s -o %t && env MEMOIZE_ADAPT=1 %t | FileCheck %s
// RUN: memoize-cc %clangxx -O1 %s -o %t && env MEMOIZE_ADAPT=1 %t | FileCheck %s
// RUN: env MEMOIZE_ADAPT=0 %t first | FileCheck %s --check-prefix=NEVER
#include <memoize/control.h>
#include <unistd.h>

#include <cstdio>
#include <string>

using Word = unsigned long;

Word mix(Word x, Word rounds) {
  while (rounds--) x = (x ^ x >> 29) * 0x9E3779B97F4A7C15;
  return x;
}

[[memoize]] Word cheap(Word x) { return mix(x, 1); }
[[memoize]] Word cheap_text(const std::string& text) { return mix(text.size(), 1); }
[[memoize(always)]] Word insisted(Word x) { return mix(x, 1); }
[[memoize]] Word late(Word x, Word rounds) { return mix(x, rounds); }
[[memoize]] Word mostly_cheap(Word x) { return mix(x, x < 5 ? 1000000 : 1); }
int warm_ups;
Word warm_up() { return warm_ups++ ? 0 : usleep(100); }
[[memoize(trust(warm_up))]] Word once_cold(Word x) { return x + warm_up(); }
[[memoize]] Word paths(Word r, Word c) { return r == 0 || c == 0 ? 1 : paths(r - 1, c) + paths(r, c - 1); }

void show(const char* name) {
  const memoize_statistics s = memoize_get_statistics(name);
  std::printf("%s: %s, %s, %s\n", name, s.off ? "off" : "on", s.bytes ? "holds memory" : "empty",
              s.bypassed == 0 ? "none bypassed" : s.bypassed > s.calls / 2 ? "most bypassed" : "some bypassed");
}

volatile Word sink;

int main(int argc, char**) {
  // CHECK: cheap: off, empty, most bypassed
  // CHECK: cheap_text: off, empty, most bypassed
  // NEVER: cheap: on, holds memory, none bypassed
  for (Word i = 0; i < 2000000; ++i) sink = cheap(i);
  show("cheap");
  if (argc > 1) return 0;
  for (Word i = 0; i < 2000000; ++i) sink = cheap_text(std::to_string(i));
  show("cheap_text");

  // Its only miss is slow, so it is timed again, unless a busy machine has made that miss very slow.
  // CHECK: once_cold is doubted
  for (Word i = 0; i < 10000; ++i) sink = once_cold(1);
  if (warm_ups > 1 || memoize_get_statistics("once_cold").t_compute_ns > 5e6) std::puts("once_cold is doubted");

  // CHECK: insisted: on, holds memory, none bypassed
  for (Word i = 0; i < 200000; ++i) sink = insisted(i);
  show("insisted");

  // CHECK: late: off
  // CHECK: late: on, holds memory
  for (Word i = 0; i < 2000000; ++i) sink = late(i, 1);
  show("late");
  for (Word i = 0; i < 100000; ++i) sink = late(i % 10, 10000);
  show("late");

  // CHECK: mostly_cheap: on, holds memory, none bypassed
  for (Word i = 0; i < 200000; ++i) sink = mostly_cheap(i % 100 == 0 ? i / 100 % 5 : i + 5);
  show("mostly_cheap");
  // CHECK: few cheap ones kept
  if (memoize_get_statistics("mostly_cheap").entries < 100000) std::puts("few cheap ones kept");

  // Without its table this would never end. It is turned off first, and it has less room than it wants.
  // CHECK: paths: off
  // CHECK: 2548782591045708352
  // CHECK: paths: on
  for (Word i = 0; i < 2000000; ++i) sink = paths(i, 0);
  show("paths");
  memoize_clear(nullptr);
  memoize_set_budget(256 << 10);
  std::printf("%lu\n", paths(500, 500));
  show("paths");
}
