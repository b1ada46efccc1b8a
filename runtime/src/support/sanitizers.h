// Tells a sanitizer in the user's program what it cannot see in this library, which is built without one.
//
// ThreadSanitizer sees our calls to malloc and memcpy but not our atomics, and would take them for races.

#pragma once

#include <memoize/detail/base.h>

// NOLINTBEGIN(bugprone-reserved-identifier)
MEMOIZE_API [[gnu::weak]] void __tsan_acquire(void* address);
MEMOIZE_API [[gnu::weak]] void __tsan_release(void* address);
MEMOIZE_API [[gnu::weak]] void __lsan_ignore_object(const void* block);
MEMOIZE_API [[gnu::weak]] void* __asan_region_is_poisoned(void* begin, memoize_size bytes);
// NOLINTEND(bugprone-reserved-identifier)

namespace memoize::runtime {

// When the library itself is checked, announcements would only hide its faults.
#ifdef MEMOIZE_THREAD_SANITIZER
inline constexpr bool kAnnounce = false;
#else
inline constexpr bool kAnnounce = true;
#endif

inline void announceAcquire(void* address) {
  if (kAnnounce && MEMOIZE_UNLIKELY(__tsan_acquire)) __tsan_acquire(address);
}

inline void announceRelease(void* address) {
  if (kAnnounce && MEMOIZE_UNLIKELY(__tsan_release)) __tsan_release(address);
}

inline void announceKeptForEver(const void* block) {
  if (__lsan_ignore_object) __lsan_ignore_object(block);
}

inline bool hasAddressSanitizer() { return __asan_region_is_poisoned != nullptr; }

inline bool isPoisoned(memoize_address begin, memoize_size bytes) {
  // NOLINTNEXTLINE(performance-no-int-to-ptr)
  return hasAddressSanitizer() && __asan_region_is_poisoned(reinterpret_cast<void*>(begin), bytes);
}

}  // namespace memoize::runtime
