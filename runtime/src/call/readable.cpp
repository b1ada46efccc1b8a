// Asks the kernel whether memory can be read. That takes longer than a hit, so readable pages are remembered.

#include <linux/futex.h>
#include <memoize/table.h>
#include <sys/syscall.h>
#include <unistd.h>

#include <atomic>

#include "support/system.h"

namespace memoize::runtime {
namespace {

constexpr uintptr_t kSmallestPage = 4096;
constexpr size_t kRemembered = 4096;

constinit std::atomic<uintptr_t> readable_pages[kRemembered] = {};

// This operation reads the word at `page`, and with counts of zero does nothing else.
bool canRead(uintptr_t page) {
  const KeepErrno keep;
  uint32_t other = 0;
  return syscall(SYS_futex, page, FUTEX_CMP_REQUEUE_PRIVATE, 0, 0L, &other, 0) == 0 || errno != EFAULT;
}

}  // namespace
}  // namespace memoize::runtime

int memoize_is_readable(memoize_address address) noexcept {
  using namespace memoize::runtime;  // NOLINT(google-build-using-namespace)
  const uintptr_t page = address / kSmallestPage;
  if (page == 0) return address == 0;
  std::atomic<uintptr_t>& known = readable_pages[page % kRemembered];
  if (known.load(std::memory_order_relaxed) == page) return 1;
  if (!canRead(page * kSmallestPage)) return 0;
  known.store(page, std::memory_order_relaxed);
  return 1;
}
