// A key as the caller holds it: a run of copied bytes, with large runs that were not copied spliced in.
//
// Two keys are equal when their spliced bytes are. The hash also depends on where the splices are, which follows from
// the types and sizes of the arguments; a difference there could only cause a miss.

#pragma once

#include "support/buffer.h"
#include "table/hash.h"

namespace memoize::runtime {

struct Splice {
  size_t offset;  // into the copied bytes; never less than that of the splice before
  Bytes bytes;
};

class Key {
 public:
  Key(Bytes copied, std::span<const Splice> splices)
      : copied_(copied), splices_(splices), size_(copied.size()), hash_(hashBytes(copied.data(), copied.size(), 0)) {
    for (const Splice& splice : splices) {
      size_ += splice.bytes.size();
      hash_ = hashBytes(splice.bytes.data(), splice.bytes.size(), hash_);
    }
  }

  size_t size() const { return size_; }
  uint64_t hash() const { return hash_; }

  bool equals(Bytes stored) const {
    if (stored.size() != size_) return false;
    const unsigned char* next = stored.data();
    const auto take = [&next](Bytes piece) {
      return std::memcmp(std::exchange(next, next + piece.size()), piece.data(), piece.size()) == 0;
    };
    size_t done = 0;
    for (const Splice& splice : splices_) {
      if (!take(copied_.subspan(done, splice.offset - done)) || !take(splice.bytes)) return false;
      done = splice.offset;
    }
    return take(copied_.subspan(done));
  }

  // Copies the splices in. The copied bytes must be at `start`, which has room for size() bytes.
  void flatten(unsigned char* start) const {
    unsigned char* front = start + size_;
    size_t left = copied_.size();
    for (size_t i = splices_.size(); i-- != 0;) {
      const Splice& splice = splices_[i];
      front -= left - splice.offset;
      std::memmove(front, start + splice.offset, left - splice.offset);
      front -= splice.bytes.size();
      std::memcpy(front, splice.bytes.data(), splice.bytes.size());
      left = splice.offset;
    }
  }

 private:
  Bytes copied_;
  std::span<const Splice> splices_;
  size_t size_;
  uint64_t hash_;
};

}  // namespace memoize::runtime
