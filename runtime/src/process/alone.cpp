#include "process/alone.h"

#include <memoize/table.h>
#include <sys/stat.h>

#include <algorithm>
#include <atomic>
#include <cstdint>

#include "support/kernel.h"
#include "support/system.h"

// Nonzero until the process first starts a thread. It came with glibc 2.32.
MEMOIZE_API [[gnu::weak]] char __libc_single_threaded;  // NOLINT(bugprone-reserved-identifier)

namespace memoize::runtime {
namespace {

// The low half counts the background threads. The high half counts their starts, so that no change goes unseen.
constinit std::atomic<uint64_t> background_threads{0};
constexpr uint64_t kOneStart = uint64_t{1} << 32;

// "No" is always a safe answer, so it is repeated, for longer each time that the kernel confirms it.
struct Backoff {
  static constexpr uint32_t kLongest = 4095;
  uint32_t left = 0;
  uint32_t length = 0;
};
constinit thread_local Backoff backoff;

// A background thread that is starting or ending is taken for one of the program's.
bool kernelSeesNoOtherThread() {
  const KeepErrno keep;
  const uint64_t before = background_threads.load();
  struct stat tasks{};
  if (kernel::stat("/proc/self/task", &tasks) != 0 || background_threads.load() != before) return false;
  constexpr unsigned kLinksOfEmptyDirectory = 2;
  return tasks.st_nlink == kLinksOfEmptyDirectory + 1 + before % kOneStart;
}

[[gnu::noinline]] bool isAloneAgain() {
  const bool alone = kernelSeesNoOtherThread();
  backoff = alone ? Backoff() : Backoff{backoff.length, std::min(2 * backoff.length + 1, Backoff::kLongest)};
  return alone;
}

}  // namespace

BackgroundThread::BackgroundThread() { background_threads += kOneStart + 1; }
BackgroundThread::~BackgroundThread() { --background_threads; }

void forgetBackgroundThreads() { background_threads = 0; }

}  // namespace memoize::runtime

int memoize_is_alone() noexcept {
  using namespace memoize::runtime;  // NOLINT(google-build-using-namespace)
  if (&__libc_single_threaded && __libc_single_threaded) return 1;
  if (backoff.left == 0) return isAloneAgain();
  --backoff.left;
  return 0;
}
