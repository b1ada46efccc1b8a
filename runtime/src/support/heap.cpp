#include "support/heap.h"

#include <malloc.h>
#include <memoize/detail/base.h>

#include <algorithm>
#include <cstdlib>
#include <cstring>

#include "support/system.h"

// All are weak, since a static link would otherwise add the C library's malloc to the program's.
// NOLINTBEGIN(bugprone-reserved-identifier, readability-redundant-declaration)
MEMOIZE_API [[gnu::weak]] void* __libc_malloc(size_t bytes);
MEMOIZE_API [[gnu::weak]] void* __libc_calloc(size_t count, size_t size);
MEMOIZE_API [[gnu::weak]] void* __libc_realloc(void* block, size_t bytes);
MEMOIZE_API [[gnu::weak]] void* __libc_memalign(size_t alignment, size_t bytes);
MEMOIZE_API [[gnu::weak]] void __libc_free(void* block);
MEMOIZE_API [[gnu::weak]] void* __interceptor_malloc(size_t bytes);
MEMOIZE_API [[gnu::weak]] void* __interceptor_calloc(size_t count, size_t size);
MEMOIZE_API [[gnu::weak]] void* __interceptor_realloc(void* block, size_t bytes);
MEMOIZE_API [[gnu::weak]] void* __interceptor_memalign(size_t alignment, size_t bytes);
MEMOIZE_API [[gnu::weak]] void __interceptor_free(void* block);
// NOLINTEND(bugprone-reserved-identifier, readability-redundant-declaration)
#pragma weak malloc_usable_size
#if __GLIBC__ == 2 && __GLIBC_MINOR__ >= 33
#define MEMOIZE_CAN_TRIM
#pragma weak malloc_trim
#pragma weak mallinfo2
#endif

namespace memoize::runtime {
namespace {

struct Allocator {
  void* (*malloc)(size_t);
  void* (*calloc)(size_t, size_t);
  void* (*realloc)(void*, size_t);
  void* (*memalign)(size_t, size_t);
  void (*free)(void*);
};

const Allocator kLibrary = {__libc_malloc, __libc_calloc, __libc_realloc, __libc_memalign, __libc_free};

// A sanitizer must see blocks come and go, or it reports races and leaks that are not there.
const Allocator kSanitizer = {__interceptor_malloc, __interceptor_calloc, __interceptor_realloc, __interceptor_memalign,
                              __interceptor_free};

const Allocator& allocator() { return kSanitizer.malloc ? kSanitizer : kLibrary; }

// Whether malloc_usable_size and its like speak of our blocks.
bool isSharedWithProgram() {
  void* (*programs)(size_t) = std::malloc;
  __asm__("" : "+r"(programs));  // a compiler takes functions with different names to differ
  return programs == allocator().malloc;
}

#ifdef MEMOIZE_CAN_TRIM
// 0 if it is not known.
size_t residentBytes() {
  char text[128];
  const char* const second = std::strchr(readInto(text, "/proc/self/statm"), ' ');
  return second ? std::strtoul(second, nullptr, 10) * wholePages(1) : 0;
}
#endif

}  // namespace

bool hasHeap() { return allocator().malloc != nullptr; }

void* allocate(size_t bytes) {
  const KeepErrno keep;
  return hasHeap() ? allocator().malloc(bytes) : nullptr;
}

void* reallocate(void* block, size_t bytes) {
  const KeepErrno keep;
  return hasHeap() ? allocator().realloc(block, bytes) : nullptr;
}

void* allocateZeroed(size_t bytes) {
  const KeepErrno keep;
  return hasHeap() ? allocator().calloc(1, bytes) : nullptr;
}

void* allocateZeroedLines(size_t bytes) {
  const KeepErrno keep;
  bytes = (bytes + kCacheLine - 1) / kCacheLine * kCacheLine;
  void* const block = hasHeap() ? allocator().memalign(kCacheLine, bytes) : nullptr;
  return block ? std::memset(block, 0, bytes) : nullptr;
}

void deallocate(void* block) {
  const KeepErrno keep;
  if (block) allocator().free(block);
}

void* allocateForProgram(size_t bytes) {
  const KeepErrno keep;
  return std::malloc(bytes);
}

size_t footprintOf(void* block, size_t bytes) {
  return isSharedWithProgram() && &malloc_usable_size ? malloc_usable_size(block) + sizeof(size_t) : footprint(bytes);
}

Returned returnFreeMemory() {
#ifdef MEMOIZE_CAN_TRIM
  if (isSharedWithProgram() && &malloc_trim && &mallinfo2) {
    const KeepErrno keep;
    const size_t before = residentBytes();
    malloc_trim(0);
    return {before - std::min(before, residentBytes()), before != 0 ? mallinfo2().fordblks : 0};
  }
#endif
  return {0, 0};
}

}  // namespace memoize::runtime
