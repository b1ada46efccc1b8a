#include "support/system.h"

#include <elf.h>
#include <fcntl.h>
#include <memoize/detail/base.h>
#include <pthread.h>
#include <sys/mman.h>
#include <sys/resource.h>
#include <sys/sysinfo.h>
#include <unistd.h>

#include <algorithm>
#include <atomic>
#include <cstdio>
#include <cstring>
#include <ctime>

#include "support/kernel.h"
#include "support/undisturbed.h"

// NOLINTBEGIN(bugprone-reserved-identifier)
MEMOIZE_API unsigned long __getauxval(unsigned long type);
MEMOIZE_API int __getpagesize();
// NOLINTEND(bugprone-reserved-identifier)

namespace memoize::runtime {
namespace {

constexpr size_t kHugePage = size_t{2} << 20;

size_t pageSize() { return static_cast<size_t>(__getpagesize()); }

void advise(unsigned char* begin, unsigned char* end, size_t unit, int advice) {
  const KeepErrno keep;
  begin += -reinterpret_cast<uintptr_t>(begin) % unit;
  end -= reinterpret_cast<uintptr_t>(end) % unit;
  if (begin < end) kernel::madvise(begin, static_cast<size_t>(end - begin), advice);
}

}  // namespace

NoCancellation::NoCancellation() { pthread_setcancelstate(PTHREAD_CANCEL_DISABLE, &before_); }
NoCancellation::~NoCancellation() { pthread_setcancelstate(before_, nullptr); }

char* readInto(std::span<char> text, const char* path) {
  const KeepErrno keep;
  const int file = kernel::open(path, O_RDONLY | O_CLOEXEC);
  const ssize_t size = file < 0 ? 0 : kernel::read(file, text.data(), text.size() - 1);
  if (file >= 0) kernel::close(file);
  text[static_cast<size_t>(std::max<ssize_t>(size, 0))] = '\0';
  return text.data();
}

bool writeAll(int file, const void* data, size_t bytes) {
  for (size_t done = 0; done < bytes;) {
    const ssize_t put = kernel::write(file, static_cast<const char*>(data) + done, bytes - done);
    if (put == 0 || (put < 0 && errno != EINTR)) return false;
    done += static_cast<size_t>(std::max<ssize_t>(put, 0));
  }
  return true;
}

const char* environmentVariable(const char* name) {
  if (auxiliaryValue(AT_SECURE) != 0) return "";
  const size_t length = std::strlen(name);
  for (char** entry = __environ; entry && *entry; ++entry)
    if (std::strncmp(*entry, name, length) == 0 && (*entry)[length] == '=') return *entry + length + 1;
  return "";
}

uintptr_t auxiliaryValue(unsigned long type) {
  const KeepErrno keep;
  return __getauxval(type);
}

uint64_t physicalMemory() {
  const KeepErrno keep;
  struct sysinfo machine{};
  return kernel::call(SYS_sysinfo, &machine) == 0 ? uint64_t{machine.totalram} * machine.mem_unit : 0;
}

size_t wholePages(size_t bytes) { return (bytes + pageSize() - 1) / pageSize() * pageSize(); }

uint64_t addressSpaceLimit() {
  const KeepErrno keep;
  uint64_t least = UINT64_MAX;
  for (const auto resource : {RLIMIT_AS, RLIMIT_DATA})
    if (rlimit limit{}; kernel::getrlimit(resource, &limit) == 0) least = std::min<uint64_t>(least, limit.rlim_cur);
  return least;
}

unsigned char* mapAround(size_t below, size_t above) {
  const KeepErrno keep;
  const size_t alignment = above >= kHugePage ? kHugePage : pageSize();
  const size_t bytes = wholePages(below) + wholePages(above) + alignment - pageSize();
  // Where address space is limited we take at most a quarter, and leave some of that for the small tables to come.
  static constinit std::atomic<uint64_t> mapped{0};
  if (mapped.load(std::memory_order_relaxed) + 2 * uint64_t{bytes} > addressSpaceLimit() / 4) return nullptr;
  void* mapping =
      kernel::mmap(nullptr, bytes, PROT_READ | PROT_WRITE, MAP_PRIVATE | MAP_ANONYMOUS | MAP_NORESERVE, -1, 0);
  if (mapping == MAP_FAILED) return nullptr;
  mapped.fetch_add(bytes, std::memory_order_relaxed);
  // Where huge pages are the default, one could bring in far more than was counted.
  kernel::madvise(mapping, bytes, MADV_NOHUGEPAGE);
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
  kernel::clock_gettime(clock, &time);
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
    kernel::call(SYS_sched_yield);
    return;
  }
  // Only sleeping lets a holder of lower priority run.
  const timespec pause = {0, 50'000};
  kernel::call(SYS_nanosleep, &pause, nullptr);
}

void warn(const char* format, ...) {
  va_list arguments;
  va_start(arguments, format);
  warnWith(format, arguments);
  va_end(arguments);
}

void warnWith(const char* format, va_list arguments) {
  const Undisturbed undisturbed;
  char line[1040] = "memoize: ";
  const size_t start = std::strlen(line);
  std::vsnprintf(line + start, sizeof line - start, format, arguments);
  const size_t length = std::strlen(line);
  line[length] = '\n';
  writeAll(STDERR_FILENO, line, length + 1);
}

}  // namespace memoize::runtime
