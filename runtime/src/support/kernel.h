// System calls, made without the C library. They fail as its functions do, with -1 and errno, but none is a
// cancellation point.
//
// ISO C leaves names such as read, flock and unlink to the program, and the linker would give us the program's own.
// test/unit/runtime/isolation_test.py lists the names that the runtime may take from the C library.

#pragma once

#include <fcntl.h>
#include <sys/mman.h>
#include <sys/resource.h>
#include <sys/stat.h>
#include <sys/syscall.h>
#include <unistd.h>

#include <cerrno>
#include <cstddef>
#include <cstdio>
#include <ctime>
#include <type_traits>

namespace memoize::runtime::kernel {

#if defined(__x86_64__) && defined(__LP64__)
inline long trap(long number, long a = 0, long b = 0, long c = 0, long d = 0, long e = 0, long f = 0) {
  register long r10 __asm__("r10") = d;
  register long r8 __asm__("r8") = e;
  register long r9 __asm__("r9") = f;
  __asm__ volatile("syscall"
                   : "+a"(number)
                   : "D"(a), "S"(b), "d"(c), "r"(r10), "r"(r8), "r"(r9)
                   : "rcx", "r11", "memory");
  return number;
}
#elif defined(__aarch64__) && defined(__LP64__)
inline long trap(long number, long a = 0, long b = 0, long c = 0, long d = 0, long e = 0, long f = 0) {
  register long x8 __asm__("x8") = number;
  register long x0 __asm__("x0") = a;
  register long x1 __asm__("x1") = b;
  register long x2 __asm__("x2") = c;
  register long x3 __asm__("x3") = d;
  register long x4 __asm__("x4") = e;
  register long x5 __asm__("x5") = f;
  __asm__ volatile("svc 0" : "+r"(x0) : "r"(x8), "r"(x1), "r"(x2), "r"(x3), "r"(x4), "r"(x5) : "memory");
  return x0;
}
#else
#define MEMOIZE_NO_TRAP
#endif

template <class T>
long toWord(T argument) {
  if constexpr (std::is_pointer_v<T> || std::is_null_pointer_v<T>)
    return reinterpret_cast<long>(argument);
  else
    return static_cast<long>(argument);
}

#ifndef MEMOIZE_NO_TRAP
template <class Result = int, class... Arguments>
Result call(long number, Arguments... arguments) {
  constexpr long kLastError = 4095;
  const long result = trap(number, toWord(arguments)...);
  if (result >= 0 || result < -kLastError) return static_cast<Result>(result);
  errno = static_cast<int>(-result);
  return -1;
}

inline int stat(const char* path, struct stat* status) { return call(SYS_newfstatat, AT_FDCWD, path, status, 0); }
inline int lstat(const char* path, struct stat* status) {
  return call(SYS_newfstatat, AT_FDCWD, path, status, AT_SYMLINK_NOFOLLOW);
}
inline int fstat(int file, struct stat* status) { return call(SYS_fstat, file, status); }
inline ssize_t pread(int file, void* to, size_t bytes, off_t offset) {
  return call<ssize_t>(SYS_pread64, file, to, bytes, offset);
}
inline ssize_t pwrite(int file, const void* from, size_t bytes, off_t offset) {
  return call<ssize_t>(SYS_pwrite64, file, from, bytes, offset);
}
inline int ftruncate(int file, off_t size) { return call(SYS_ftruncate, file, size); }
inline int futimens(int file, const timespec* times) { return call(SYS_utimensat, file, nullptr, times, 0); }
inline int rename(const char* from, const char* to) { return call(SYS_renameat, AT_FDCWD, from, AT_FDCWD, to); }
inline int getrlimit(int resource, rlimit* limit) { return call(SYS_prlimit64, 0, resource, nullptr, limit); }
inline int clock_gettime(clockid_t clock, timespec* time) { return call(SYS_clock_gettime, clock, time); }
inline uid_t geteuid() { return call<uid_t>(SYS_geteuid); }
inline void* mmap(void* address, size_t bytes, int protection, int flags, int file, off_t offset) {
  return reinterpret_cast<void*>(call<long>(SYS_mmap, address, bytes, protection, flags, file, offset));
}
#else
// On other processors the structures and arguments of these calls may differ from the C library's.
template <class Result = int, class... Arguments>
Result call(long number, Arguments... arguments) {
  return static_cast<Result>(syscall(number, toWord(arguments)...));
}

using ::clock_gettime, ::fstat, ::ftruncate, ::futimens, ::geteuid, ::getrlimit, ::lstat, ::mmap, ::pread, ::pwrite,
    ::rename, ::stat;
#endif

inline int open(const char* path, int flags, mode_t mode = 0) { return call(SYS_openat, AT_FDCWD, path, flags, mode); }
inline int close(int file) { return call(SYS_close, file); }
inline ssize_t read(int file, void* to, size_t bytes) { return call<ssize_t>(SYS_read, file, to, bytes); }
inline ssize_t write(int file, const void* from, size_t bytes) { return call<ssize_t>(SYS_write, file, from, bytes); }
inline int fcntl(int file, int command, int argument) { return call(SYS_fcntl, file, command, argument); }
inline int flock(int file, int operation) { return call(SYS_flock, file, operation); }
inline int fdatasync(int file) { return call(SYS_fdatasync, file); }
inline int mkdir(const char* path, mode_t mode) { return call(SYS_mkdirat, AT_FDCWD, path, mode); }
inline int unlink(const char* path) { return call(SYS_unlinkat, AT_FDCWD, path, 0); }
inline int madvise(void* address, size_t bytes, int advice) { return call(SYS_madvise, address, bytes, advice); }
inline pid_t getpid() { return call(SYS_getpid); }

// False also for a directory that cannot be reached from the root.
inline bool getcwd(char* path, size_t room) { return call(SYS_getcwd, path, room) > 0 && path[0] == '/'; }

}  // namespace memoize::runtime::kernel
