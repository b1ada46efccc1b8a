// Keeps a directory of saved results few in files, whole, and within its limit.
//
// Files are only ever replaced: a new one is complete and on the disk before those that it stands for are removed. So
// any number of processes may do this at once, beside readers and writers, and at worst save a record twice.

#pragma once

#include "store/directory.h"

namespace memoize::runtime {

inline constexpr uint64_t kDefaultDirectoryLimit = uint64_t{5} << 30;

// Spares others the same work. It does not wait, and counts as held where there are no locks.
class UpkeepLock {
 public:
  explicit UpkeepLock(const char* directory);
  UpkeepLock(const UpkeepLock&) = delete;
  ~UpkeepLock();
  bool isHeld() const { return is_held_; }

 private:
  int descriptor_;
  bool is_held_;
};

// Each of these returns 0 or an errno.

// Replaces a file by one with all of it that is whole, or removes it. One that is whole already stays.
int mend(const char* directory, const FileName& name);

// If a function has too many files for quick lookups, merges the smallest.
int consolidate(const char* directory, Identity function);

// Removes abandoned drafts. If the files then take more than `limit` bytes, drops the least valuable results until
// they take about 7/8 of it. The value of a result is its cost per byte, over one plus the days that its file has lain
// unused.
int prune(const char* directory, uint64_t limit);

}  // namespace memoize::runtime
