// Asks the kernel whether memory can be read. That takes longer than a hit, so readable pages are remembered.

#include <linux/futex.h>
#include <memoize/table.h>

#include <atomic>

#include "support/kernel.h"
#include "support/sanitizers.h"
#include "support/system.h"

namespace memoize::runtime {
namespace {

constexpr uintptr_t kSmallestPage = 4096;
constexpr size_t kRemembered = 4096;

// Page numbers plus one, so that an empty slot matches no page.
constinit std::atomic<uintptr_t> readable_pages[kRemembered] = {};

bool isRemembered(uintptr_t page) {
  return readable_pages[page % kRemembered].load(std::memory_order_relaxed) == page + 1;
}

// This operation reads the first word of the page, and with counts of zero does nothing else.
bool askKernel(uintptr_t page) {
  const KeepErrno keep;
  uint32_t other = 0;
  if (kernel::call(SYS_futex, page * kSmallestPage, FUTEX_CMP_REQUEUE_PRIVATE, 0, 0L, &other, 0) != 0 &&
      errno != EAGAIN)
    return false;
  readable_pages[page % kRemembered].store(page + 1, std::memory_order_relaxed);
  return true;
}

[[gnu::noinline]] bool canReadSlowly(uintptr_t address, size_t bytes) {
  if (bytes >= MEMOIZE_MAX_PART_BYTES) return false;
  if (address == 0 || bytes == 0) return true;
  if (address < kSmallestPage || address + bytes < address) return false;
  for (uintptr_t page = address / kSmallestPage; page <= (address + bytes - 1) / kSmallestPage; ++page)
    if (!isRemembered(page) && !askKernel(page)) return false;
  return !isPoisoned(address, bytes);
}

bool canRead(uintptr_t address, size_t bytes) {
  const bool is_in_one_page = bytes <= kSmallestPage - address % kSmallestPage;
  if (MEMOIZE_LIKELY(is_in_one_page && isRemembered(address / kSmallestPage) && !hasAddressSanitizer())) return true;
  return canReadSlowly(address, bytes);
}

}  // namespace
}  // namespace memoize::runtime

int memoize_can_read(memoize_address address, memoize_size bytes) noexcept {
  return memoize::runtime::canRead(address, bytes);
}

int memoize_is_readable(memoize_address address) noexcept { return memoize::runtime::canRead(address, 1); }
