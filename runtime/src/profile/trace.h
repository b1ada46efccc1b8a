// Writes MEMOIZE_TRACE. Each thread fills a buffer of its own, and takes the file's lock only to write that out.

#pragma once

#include <memoize/detail/base.h>

#include <array>
#include <atomic>

#include "profile/trace_format.h"
#include "support/system.h"

namespace memoize::runtime {

struct Function;

// For one thread, though any may write out what it holds.
class TraceBuffer {
 public:
  // Null if there is no memory.
  static TraceBuffer* create();
  // Writes it out, and frees it.
  void destroy();

  void add(size_t function, uint64_t hash, size_t size, uint64_t cost) {
    const uint16_t delay = MEMOIZE_LIKELY(unclocked_ != 0) ? (--unclocked_, uint16_t{0}) : readDelay();
    const size_t count = count_.load(std::memory_order_relaxed);
    block_.lookups[count] = {hash, static_cast<uint16_t>(function), squeeze(size), squeeze(cost), delay};
    count_.store(count + (function < TracedLookup::kMostFunctions ? 1 : 0), std::memory_order_release);
  }

 private:
  friend struct TraceFile;
  // Also makes room for this lookup and for those that may follow unclocked.
  uint16_t readDelay();
  void restart(uint64_t now);

  std::atomic<size_t> count_{0};
  size_t unclocked_ = 0;  // lookups to come that share the last one's time
  uint64_t last_ = 0;
  uint64_t stale_at_ = 0;  // after which it is written out though it is not full
  TraceBuffer* next_ = nullptr;
  struct {
    uint64_t start;
    std::array<TracedLookup, TracedLookup::kMostInABlock> lookups;
  } block_{};
};

// Before its first lookup.
void traceFunction(const Function& function);

// In the child of a fork, whose thread has `own` or null. It goes on in a file of its own if the name has a %p.
void restartTrace(TraceBuffer* own);

void finishTrace();

}  // namespace memoize::runtime
