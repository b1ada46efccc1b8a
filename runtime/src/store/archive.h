// The saved results of one function, for lookups: its files, opened at its first miss and again as others add some.
// Thread-safe.

#pragma once

#include "store/block_cache.h"
#include "store/directory.h"
#include "store/segment.h"

namespace memoize::runtime {

class Archive {
 public:
  Archive(const char* directory, Identity identity, BlockCache& cache)
      : directory_(directory), identity_(identity), cache_(cache) {}
  Archive(const Archive&) = delete;
  ~Archive() { closeAll(); }

  // A new entry, or null.
  Entry* find(Bytes key);

  // Has the next lookup look for new files.
  void expectFiles() { next_listing_.store(0, std::memory_order_relaxed); }

  // Lets go of its files, until the next lookup. Needs the lock.
  void closeAll();

  // Appends the files in which damage has been found since the last call.
  void takeDamaged(List<FileName>& names);

  RwLock lock;

 private:
  struct Item {
    FileName name;
    Segment* segment;  // null if it cannot be used
    Fault fault;
    bool is_used;
  };

  Found search(Bytes key);
  void list();
  bool listOnce();
  Item open(const FileName& name);
  static void close(const Item& item);
  void noteFault(Item& item, Fault fault);
  void noteUse(Item& item);

  const char* const directory_;
  const Identity identity_;
  BlockCache& cache_;
  List<Item> items_;  // the latest first
  std::atomic<uint64_t> next_listing_{0};
  std::atomic<bool> has_damage_{false};
};

// A process warns once of all that goes wrong with its saved results.
[[gnu::format(printf, 1, 2)]] void warnOfFiles(const char* format, ...);

}  // namespace memoize::runtime
