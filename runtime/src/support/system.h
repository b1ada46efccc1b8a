// The runtime's use of the system. Nothing here throws or is a cancellation point, and only writeAll changes errno.
//
// The runtime is linked into C programs, so it uses only those parts of the C++ library that live in headers.

#pragma once

#include <cerrno>
#include <cstdarg>
#include <cstddef>
#include <cstdint>
#include <ctime>
#include <span>

#include "support/heap.h"

namespace memoize::runtime {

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

// As much of a file as fits, with a terminator. Empty if it cannot be read.
char* readInto(std::span<char> text, const char* path);

// False, with errno set, if the file did not take it all.
bool writeAll(int file, const void* data, size_t bytes);

// Empty if it is not set, and in a set-user-ID program, which must not write files that its caller names.
const char* environmentVariable(const char* name);

// As getauxval.
uintptr_t auxiliaryValue(unsigned long type);

// 0 if it is not known.
uint64_t physicalMemory();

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
