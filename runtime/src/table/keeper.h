// The second level behind a function's table, as a call sees it: saved results, a shared store, or both.
//
// A call reaches it only through these virtual functions, so programs that keep nothing link none of its code.
// None is pure, since that would need the C++ library.
// It is thread-safe, calls no memoized function, and lives as long as its function is called.

#pragma once

#include "table/entry.h"

namespace memoize::runtime {

class Keeper {
 public:
  // A new entry, without a hash, or null.
  virtual Entry* fetch(Bytes /*key*/) { return nullptr; }

  // These take a reference of their own. The second is for an entry that has had its min_hits.
  virtual void keepComputed(Entry& /*entry*/, uint64_t /*cost*/) {}
  virtual void keepReused(Entry& /*entry*/, uint64_t /*cost*/) {}

  // About what another process will pay for a result, in nanoseconds. 0 if not all results are kept.
  double restore_price = 0;

 protected:
  ~Keeper() = default;
};

}  // namespace memoize::runtime
