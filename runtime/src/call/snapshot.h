// What the outputs that may be left unwritten held before a call, and what follows from comparing that with after.
//
// The original never reads them, so for a given key each scalar is either always written, with one value, or never.
// An entry marks each with what is known:
//   Written    it was seen to change. A hit writes the stored value.
//   Untouched  it ended two runs with different values. A hit leaves it.
//   Unknown    it ended as it began. A hit needs it to hold the stored value already, which is right in both cases.
// A lookup that fails on an Unknown scalar runs the original, and that run settles the scalar for good.
// An entry whose scalars are all Written has no marks.

#pragma once

#include "table/entry.h"

namespace memoize::runtime {

class Snapshot {
 public:
  void add(const void* data, size_t scalar, size_t count);

  bool empty() const { return runs_.empty(); }
  bool failed() const { return before_.failed() || runs_.failed(); }

  // Turns a copy of an entry's value into what this call would leave. Returns false if that cannot be known.
  bool resolve(Bytes marks, unsigned char* value) const;

  // Appends the marks for the value that starts at `value_offset` and ends the buffer. `previous` may be null.
  void appendMarks(Buffer& buffer, size_t value_offset, const Entry* previous) const;

  void clear() {
    before_.clear();
    runs_.clear();
  }

 private:
  struct Run {
    size_t scalar, count;
  };

  template <class Visit>
  bool allScalars(Visit visit) const;

  Buffer before_;
  List<Run> runs_;
};

// Calls `use` with `scalar`, as a constant if it is a common size, so that memcmp and memcpy become single moves.
template <class Use>
auto withScalarSize(size_t scalar, Use use) {
  switch (scalar) {
    case 1: return use(std::integral_constant<size_t, 1>());
    case 4: return use(std::integral_constant<size_t, 4>());
    case 8: return use(std::integral_constant<size_t, 8>());
    default: return use(scalar);
  }
}

}  // namespace memoize::runtime
