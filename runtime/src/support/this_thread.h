// How a call finds the record of its thread.

#pragma once

#include <utility>

namespace memoize::runtime {

struct Thread;

// Null until the thread's first call, and within a NoReentry.
extern constinit thread_local Thread* this_thread;
extern constinit thread_local bool is_reentry_barred;

// For calls into libraries that may use the program's malloc, which may in turn call a memoized function. While it
// exists, such a call on this thread goes straight to its original.
class NoReentry {
 public:
  NoReentry() = default;
  NoReentry(const NoReentry&) = delete;
  ~NoReentry() {
    this_thread = thread_;
    is_reentry_barred = was_barred_;
  }

 private:
  Thread* const thread_ = std::exchange(this_thread, nullptr);
  const bool was_barred_ = std::exchange(is_reentry_barred, true);
};

}  // namespace memoize::runtime
