// The runtime's use of the C library. Nothing here throws, changes errno or is a cancellation point.
//
// The runtime is linked into C programs, so it uses only those parts of the C++ library that live in headers.

#pragma once

#include <cerrno>
#include <cstddef>
#include <cstdint>
#include <new>

namespace memoize::runtime {

inline constexpr size_t kCacheLine = 64;

class KeepErrno {
 public:
  KeepErrno() = default;
  KeepErrno(const KeepErrno&) = delete;
  // Volatile, because Clang believes that malloc leaves errno alone and would drop the store.
  ~KeepErrno() { *static_cast<volatile int*>(&errno) = saved_; }

 private:
  int saved_ = errno;
};

// These return null on failure. What they return is given back to deallocate.
void* allocate(size_t bytes);
void* reallocate(void* block, size_t bytes);
void* allocateZeroedLines(size_t bytes);  // shares no cache line with another block
void deallocate(void* block);

template <class T>
T* create() {
  static_assert(alignof(T) <= kCacheLine);
  void* block = allocateZeroedLines(sizeof(T));
  return block ? new (block) T : nullptr;
}

template <class T>
void destroy(T* object) {
  object->~T();
  deallocate(object);
}

// Zeroed pages that are never unmapped, or null. Discarding returns their memory and leaves them readable as zeros.
void* mapPages(size_t bytes);
void discardPages(void* pages, size_t bytes);

// Waits a little, and longer as `attempt` grows.
void backOff(unsigned attempt);

// Prints "memoize: <message>\n" on standard error.
[[gnu::format(printf, 1, 2)]] void warn(const char* format, ...);

}  // namespace memoize::runtime
