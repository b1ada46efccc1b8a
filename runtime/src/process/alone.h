// Tells the runtime's own threads from the program's, for memoize_is_alone.

#pragma once

namespace memoize::runtime {

// While it exists, the thread that made it does not count as one of the program's.
class BackgroundThread {
 public:
  BackgroundThread();
  BackgroundThread(const BackgroundThread&) = delete;
  ~BackgroundThread();
};

// For the child of a fork, which inherits none of them.
void forgetBackgroundThreads();

}  // namespace memoize::runtime
