// A file descriptor in a program that may close it behind our back, and then use its number for something else.

#pragma once

#include <sys/stat.h>

#include "store/format.h"

namespace memoize::runtime {

// Failures leave their cause in errno.
class File {
 public:
  File() = default;
  File(const File&) = delete;
  ~File() { close(); }

  // Follows no symbolic link, and creates files for the user alone.
  bool open(const char* path, int flags);
  bool adopt(int descriptor);
  void close();

  bool isOpen() const { return descriptor_ >= 0; }
  bool isStillOurs() const;
  int descriptor() const { return descriptor_; }
  const struct stat& status() const { return status_; }  // when it was opened

  // Reading past the end is Damaged.
  Fault read(uint64_t offset, void* to, size_t bytes) const;
  bool write(uint64_t offset, Bytes bytes) const;
  bool append(Bytes bytes) const;  // also to a pipe

  // Sets the time of last access, in seconds since 1970, and changes nothing else that a backup would notice.
  void setLastUse(int64_t seconds) const;

 private:
  template <class Write>
  bool writeAll(Bytes bytes, Write write_some) const;

  int descriptor_ = -1;
  struct stat status_{};
};

inline int64_t secondsSince1970() { return static_cast<int64_t>(readClock(CLOCK_REALTIME) / kSecond); }

// Bytes that are in a file or in memory.
struct Input {
  Fault read(uint64_t offset, void* to, size_t bytes) const;

  const File* file;
  Bytes memory;
};

}  // namespace memoize::runtime
