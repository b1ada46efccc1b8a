#include "support/system.h"

#include <fcntl.h>
#include <malloc.h>
#include <pthread.h>
#include <sched.h>
#include <sys/mman.h>
#include <sys/resource.h>
#include <sys/syscall.h>
#include <unistd.h>

#include <algorithm>
#include <atomic>
#include <cstdio>
#include <cstdlib>
#include <cstring>
#include <ctime>

#include "support/undisturbed.h"

namespace memoize::runtime {
namespace {

constexpr size_t kHugePage = size_t{2} << 20;

size_t pageSize() { return static_cast<size_t>(getpagesize()); }

// 0 if it is not known.
size_t residentBytes() {
  char text[128];
  const char* const second = std::strchr(readInto(text, "/proc/self/statm"), ' ');
  return second ? std::strtoul(second, nullptr, 10) * pageSize() : 0;
}

void advise(unsigned char* begin, unsigned char* end, size_t unit, int advice) {
  const KeepErrno keep;
  begin += -reinterpret_cast<uintptr_t>(begin) % unit;
  end -= reinterpret_cast<uintptr_t>(end) % unit;
  if (begin < end) madvise(begin, static_cast<size_t>(end - begin), advice);
}

}  // namespace

NoCancellation::NoCancellation() { pthread_setcancelstate(PTHREAD_CANCEL_DISABLE, &before_); }
NoCancellation::~NoCancellation() { pthread_setcancelstate(before_, nullptr); }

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

size_t footprintOf(void* block) { return malloc_usable_size(block) + sizeof(size_t); }

Returned returnFreeMemory() {
#if __GLIBC__ == 2 && __GLIBC_MINOR__ >= 33
  const KeepErrno keep;
  const size_t before = residentBytes();
  malloc_trim(0);
  return {before - std::min(before, residentBytes()), before != 0 ? mallinfo2().fordblks : 0};
#else
  return {0, 0};
#endif
}

char* readInto(std::span<char> text, const char* path) {
  const KeepErrno keep;
  const NoCancellation no_cancellation;
  const int file = open(path, O_RDONLY | O_CLOEXEC);
  const ssize_t size = file < 0 ? 0 : read(file, text.data(), text.size() - 1);
  if (file >= 0) close(file);
  text[static_cast<size_t>(std::max<ssize_t>(size, 0))] = '\0';
  return text.data();
}

size_t wholePages(size_t bytes) { return (bytes + pageSize() - 1) / pageSize() * pageSize(); }

uint64_t addressSpaceLimit() {
  uint64_t least = UINT64_MAX;
  for (const auto resource : {RLIMIT_AS, RLIMIT_DATA})
    if (rlimit limit{}; getrlimit(resource, &limit) == 0) least = std::min<uint64_t>(least, limit.rlim_cur);
  return least;
}

unsigned char* mapAround(size_t below, size_t above) {
  const KeepErrno keep;
  const size_t alignment = above >= kHugePage ? kHugePage : pageSize();
  const size_t bytes = wholePages(below) + wholePages(above) + alignment - pageSize();
  // Where address space is limited we take at most a quarter, and leave some of that for the small tables to come.
  static constinit std::atomic<uint64_t> mapped{0};
  if (mapped.load(std::memory_order_relaxed) + 2 * uint64_t{bytes} > addressSpaceLimit() / 4) return nullptr;
  void* mapping = mmap(nullptr, bytes, PROT_READ | PROT_WRITE, MAP_PRIVATE | MAP_ANONYMOUS | MAP_NORESERVE, -1, 0);
  if (mapping == MAP_FAILED) return nullptr;
  mapped.fetch_add(bytes, std::memory_order_relaxed);
  // Where huge pages are the default, one could bring in far more than was counted.
  madvise(mapping, bytes, MADV_NOHUGEPAGE);
  unsigned char* const middle = static_cast<unsigned char*>(mapping) + wholePages(below);
  return middle + -reinterpret_cast<uintptr_t>(middle) % alignment;
}

void preferHugePages(unsigned char* begin, unsigned char* end) { advise(begin, end, kHugePage, MADV_HUGEPAGE); }

void expectToFill(unsigned char* begin, unsigned char* end) {
  // Whole pages at both ends, because a mapping that is split in two can no longer be moved or grown.
  if (static_cast<size_t>(end - begin) >= 2 * kHugePage)
    advise(begin - (pageSize() - 1), end + (pageSize() - 1), pageSize(), MADV_HUGEPAGE);
}

void discardPages(unsigned char* begin, unsigned char* end) {
  advise(begin, end, pageSize(), MADV_NOHUGEPAGE);  // or a late reader's touch could bring 2 MB back
  advise(begin, end, pageSize(), MADV_DONTNEED);
}

uint64_t readClock(clockid_t clock) {
  const KeepErrno keep;
  timespec time{};
  clock_gettime(clock, &time);
  return static_cast<uint64_t>(time.tv_sec) * kSecond + static_cast<uint64_t>(time.tv_nsec);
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
  va_list arguments;
  va_start(arguments, format);
  warnWith(format, arguments);
  va_end(arguments);
}

void warnWith(const char* format, va_list arguments) {
  const Undisturbed undisturbed;
  char message[1024];
  std::vsnprintf(message, sizeof message, format, arguments);
  dprintf(STDERR_FILENO, "memoize: %s\n", message);
}

}  // namespace memoize::runtime
