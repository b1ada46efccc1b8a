#include "call/snapshot.h"

namespace memoize::runtime {
namespace {

enum Mark : unsigned char { Unknown, Written, Untouched };

}  // namespace

void Snapshot::add(const void* data, size_t scalar, size_t count) {
  if (count == 0) return;
  before_.append(data, scalar * count);
  if (!runs_.empty() && runs_.back().scalar == scalar)
    runs_.back().count += count;
  else
    runs_.push({scalar, count});
}

// Whether visit(index, offset, size) holds for each scalar in turn.
template <class Visit>
bool Snapshot::allScalars(Visit visit) const {
  size_t index = 0;
  size_t offset = 0;
  return std::ranges::all_of(runs_.all(), [&](const Run& run) {
    return withScalarSize(run.scalar, [&](auto size) {
      for (size_t i = 0; i < run.count; ++i, offset += size)
        if (!visit(index++, offset, size)) return false;
      return true;
    });
  });
}

bool Snapshot::resolve(Bytes marks, unsigned char* value) const {
  const unsigned char* const before = before_.data();
  return allScalars([=](size_t index, size_t offset, auto size) {
    if (marks[index] == Untouched) std::memcpy(value + offset, before + offset, size);
    return marks[index] != Unknown || std::memcmp(value + offset, before + offset, size) == 0;
  });
}

void Snapshot::appendMarks(Buffer& buffer, size_t value_offset, const Entry* previous) const {
  const unsigned char* const before = before_.data();
  const unsigned char* after = buffer.data() + value_offset;
  if (allScalars([=](size_t /*index*/, size_t offset, auto size) {
        return std::memcmp(after + offset, before + offset, size) != 0;
      }))
    return;
  size_t count = 0;
  for (const Run& run : runs_.all()) count += run.count;
  unsigned char* const marks = buffer.extend(count);
  if (!marks) return;
  after = buffer.data() + value_offset;
  bool all_written = true;
  allScalars([&](size_t index, size_t offset, auto size) {
    const auto differs = [&](const unsigned char* other) {
      return std::memcmp(after + offset, other + offset, size) != 0;
    };
    if (differs(before))
      marks[index] = Written;
    else if (!previous)
      marks[index] = Unknown;
    else
      marks[index] = differs(previous->value().data()) ? +Untouched : previous->marks()[index];
    all_written = all_written && marks[index] == Written;
    return true;
  });
  if (all_written) buffer.next = marks;
}

}  // namespace memoize::runtime
