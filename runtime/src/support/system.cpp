#include "support/system.h"

#include <pthread.h>
#include <sched.h>
#include <sys/mman.h>
#include <sys/syscall.h>
#include <unistd.h>

#include <cstdarg>
#include <cstdio>
#include <cstdlib>
#include <cstring>
#include <ctime>

namespace memoize::runtime {

void* allocate(size_t bytes) {
  KeepErrno keep;
  return std::malloc(bytes);
}

void* reallocate(void* block, size_t bytes) {
  KeepErrno keep;
  return std::realloc(block, bytes);
}

void* allocateZeroedLines(size_t bytes) {
  KeepErrno keep;
  bytes = (bytes + kCacheLine - 1) / kCacheLine * kCacheLine;
  void* block = std::aligned_alloc(kCacheLine, bytes);
  return block ? std::memset(block, 0, bytes) : nullptr;
}

void deallocate(void* block) {
  KeepErrno keep;
  std::free(block);
}

void* mapPages(size_t bytes) {
  // Huge pages spare a large table most of its page faults and TLB misses, and need an aligned address.
  constexpr size_t kHugePage = size_t{2} << 20;
  KeepErrno keep;
  const size_t slack = bytes >= kHugePage ? kHugePage : 0;
  void* mapping = mmap(nullptr, bytes + slack, PROT_READ | PROT_WRITE, MAP_PRIVATE | MAP_ANONYMOUS, -1, 0);
  if (mapping == MAP_FAILED) return nullptr;
  if (slack == 0) return mapping;
  char* aligned = static_cast<char*>(mapping) + -reinterpret_cast<uintptr_t>(mapping) % kHugePage;
  madvise(aligned, bytes, MADV_HUGEPAGE);
  return aligned;
}

void discardPages(void* pages, size_t bytes) {
  KeepErrno keep;
  madvise(pages, bytes, MADV_NOHUGEPAGE);  // or a late reader's touch could bring 2 MB back
  madvise(pages, bytes, MADV_DONTNEED);
}

void backOff(unsigned attempt) {
  if (attempt < 64) {
#if defined(__x86_64__) || defined(__i386__)
    __builtin_ia32_pause();
#endif
    return;
  }
  KeepErrno keep;
  if (attempt < 128) {
    sched_yield();
    return;
  }
  // Only sleeping lets a holder of lower priority run. The library's nanosleep is a cancellation point.
  const timespec pause = {0, 50'000};
  syscall(SYS_nanosleep, &pause, nullptr);
}

void warn(const char* format, ...) {
  KeepErrno keep;
  char message[1024];
  va_list arguments;
  va_start(arguments, format);
  std::vsnprintf(message, sizeof message, format, arguments);
  va_end(arguments);
  int cancellation = 0;
  pthread_setcancelstate(PTHREAD_CANCEL_DISABLE, &cancellation);
  dprintf(STDERR_FILENO, "memoize: %s\n", message);
  pthread_setcancelstate(cancellation, nullptr);
}

}  // namespace memoize::runtime
