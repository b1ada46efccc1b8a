// The runtime's use of the C library. Nothing here throws, changes errno or is a cancellation point.
//
// The runtime is linked into C programs, so it uses only those parts of the C++ library that live in headers.

#pragma once

#include <cerrno>
#include <cstdarg>
#include <cstddef>
#include <cstdint>
#include <ctime>
#include <new>
#include <span>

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

class NoCancellation {
 public:
  NoCancellation();
  NoCancellation(const NoCancellation&) = delete;
  ~NoCancellation();

 private:
  int before_ = 0;
};

// These return null on failure. What they return is given back to deallocate.
void* allocate(size_t bytes);
void* reallocate(void* block, size_t bytes);
void* allocateZeroedLines(size_t bytes);  // shares no cache line with another block
void deallocate(void* block);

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

// The same, by asking. A thread that cannot get an arena takes a whole page for each block.
size_t footprintOf(void* block);

// Asks the allocator to give the pages that it holds free back to the system.
struct Returned {
  size_t bytes;      // about
  size_t most_kept;  // free bytes that the allocator may still hold
};
Returned returnFreeMemory();

// As much of a file as fits, with a terminator. Empty if it cannot be read.
char* readInto(std::span<char> text, const char* path);

size_t wholePages(size_t bytes);

// The lesser of the limits on address space and on data.
uint64_t addressSpaceLimit();

// Zeroed pages that are never unmapped, so many bytes on either side of the address returned. Null on failure.
unsigned char* mapAround(size_t below, size_t above);

// These act on the whole pages within a range. Discarding returns their memory and leaves them readable as zeros.
void preferHugePages(unsigned char* begin, unsigned char* end);
void discardPages(unsigned char* begin, unsigned char* end);

// For a block from the allocator that is about to be written. If it is large, huge pages spare most of its faults.
void expectToFill(unsigned char* begin, unsigned char* end);

inline constexpr uint64_t kMicrosecond = 1'000, kMillisecond = 1'000'000, kSecond = 1'000'000'000;

// In nanoseconds, or 0 if there is no such clock.
uint64_t readClock(clockid_t clock = CLOCK_MONOTONIC);

// Waits a little, and longer as `attempt` grows.
void backOff(unsigned attempt);

// Prints "memoize: <message>\n" on standard error.
[[gnu::format(printf, 1, 2)]] void warn(const char* format, ...);
[[gnu::format(printf, 1, 0)]] void warnWith(const char* format, va_list arguments);

}  // namespace memoize::runtime
