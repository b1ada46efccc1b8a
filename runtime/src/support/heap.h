// The runtime's memory. Nothing here changes errno.
//
// It comes from the C library's own allocator, or a sanitizer's, and never from a malloc that the program defines. That
// one may count its calls, be unfit for threads, or hold its lock while it calls a memoized function.

#pragma once

#include <cstddef>
#include <new>

namespace memoize::runtime {

inline constexpr size_t kCacheLine = 64;

// False in a static program that defines malloc. Every allocation then fails.
bool hasHeap();

// These return null on failure. What they return is given back to deallocate.
void* allocate(size_t bytes);
void* reallocate(void* block, size_t bytes);
void* allocateZeroed(size_t bytes);       // leaves fresh pages untouched
void* allocateZeroedLines(size_t bytes);  // shares no cache line with another block
void deallocate(void* block);

// For a block that the program will give to free.
void* allocateForProgram(size_t bytes);

template <class T, class... Arguments>
T* create(Arguments... arguments) {
  static_assert(alignof(T) <= kCacheLine);
  void* block = allocateZeroedLines(sizeof(T));
  return block ? new (block) T(arguments...) : nullptr;
}

template <class T>
void destroy(T* object) {
  object->~T();
  deallocate(object);
}

// What a block of this size takes from the allocator, as glibc's rounds it.
inline size_t footprint(size_t bytes) {
  constexpr size_t kMapped = 128 << 10;
  if (bytes >= kMapped) return (bytes + 16 + 4095) / 4096 * 4096;
  return bytes == 0 ? 0 : bytes <= 24 ? 32 : (bytes + 8 + 15) / 16 * 16;
}

// The same, by asking if possible. A thread that cannot get an arena takes a whole page for each block.
size_t footprintOf(void* block, size_t bytes);

// Asks the allocator to give the pages that it holds free back to the system.
struct Returned {
  size_t bytes;      // about
  size_t most_kept;  // free bytes that the allocator may still hold
};
Returned returnFreeMemory();

}  // namespace memoize::runtime
