// The general form of a C intercept: interprets a list of parts on top of the engine.
//
// A value holds the outputs that may be left unwritten, then the other outputs, then the result.

#include <memoize/detail/pack.h>
#include <memoize/guards.h>
#include <memoize/parts.h>

#include <cstdlib>

#include "call/engine.h"

namespace memoize::runtime {
namespace {

constexpr memoize_field kLongDoubleField = {0, MEMOIZE_LONG_DOUBLE_BYTES, MEMOIZE_LONG_DOUBLE_BYTES, nullptr};
constexpr size_t kMaxBitFieldBytes = 16;

// Shows a visitor the significant pieces of `bytes` bytes of objects: runs of scalars, and bit-fields.
template <class Visitor>
void traverse(Visitor& visitor, unsigned char* at, size_t bytes, size_t scalar, const memoize_type* type) {
  if (bytes == 0) return;
  if (!type) return visitor.scalars(at, scalar, bytes);
  for (unsigned char* object = at; object < at + bytes; object += type->size) {
    for (const memoize_field& field : std::span(type->fields, type->field_count)) {
      if (field.scalar != 0)
        traverse(visitor, object + field.offset, field.size, field.scalar, field.type);
      else
        visitor.bits(object, field.offset, field.offset + std::min(field.size, 8 * kMaxBitFieldBytes));
    }
  }
}

size_t bytesOf(const memoize_part& part) { return part.data ? static_cast<size_t>(part.count) * part.size : 0; }

template <class Visitor>
void traverse(Visitor&& visitor, const memoize_part& part, const void* data) {
  if (data)
    traverse(visitor, static_cast<unsigned char*>(const_cast<void*>(data)), static_cast<size_t>(part.count) * part.size,
             part.scalar, part.type);
}

enum class Target { Key, Value, Snapshot };

template <Target To>
struct Encoder {
  void scalars(const unsigned char* at, size_t scalar, size_t bytes) {
    if (To == Target::Snapshot)
      memoize_snapshot(&call, at, scalar, bytes / scalar);
    else if (To == Target::Key && bytes >= MEMOIZE_BORROW_BYTES)
      memoize_borrow(&call, at, bytes);
    else
      call.append(at, bytes);
  }
  void bits(const unsigned char* object, size_t first, size_t end) {
    unsigned char value[kMaxBitFieldBytes];
    size_t size = 0;
    for (; first < end; first += 8) value[size++] = memoize_get_bits(object, first, end);
    if (size != 0) scalars(value, size, size);
  }
  Call& call;
};

struct Decoder {
  void scalars(unsigned char* at, size_t scalar, size_t bytes) {
    if (if_changed)
      memoize_update(at, next, scalar, bytes / scalar);
    else
      std::memcpy(at, next, bytes);
    next += bytes;
  }
  void bits(unsigned char* object, size_t first, size_t end) {
    for (; first < end; first += 8) memoize_set_bits(object, first, end, *next++);
  }
  const unsigned char*& next;
  bool if_changed;
};

bool isResult(const memoize_part& part) { return part.role >= MEMOIZE_ROLE_RESULT && part.role < MEMOIZE_ROLE_STATE; }

bool isOutput(const memoize_part& part) {
  return part.role == MEMOIZE_ROLE_OUT || part.role == MEMOIZE_ROLE_INOUT || part.role == MEMOIZE_ROLE_MAYBE_OUT;
}

// In characters, with the terminator.
size_t stringLength(const void* text, size_t width) {
  if (!text) return 0;
  if (width == 1) return std::strlen(static_cast<const char*>(text)) + 1;
  const auto* const start = static_cast<const unsigned char*>(text);
  size_t length = 0;
  while (memoize_load_bytes(start + length * width, width) != 0) ++length;
  return length + 1;
}

bool hasValidCount(const memoize_part& part) {
  memoize_word bytes = 0;
  return !__builtin_mul_overflow(part.count, std::max<size_t>(part.size, 1), &bytes) && bytes < MEMOIZE_MAX_PART_BYTES;
}

void writeKey(Call& call, std::span<const memoize_part> parts) {
  if (!std::ranges::all_of(parts, hasValidCount)) return memoize_refuse(&call);
  const bool has_outputs = std::ranges::any_of(parts, isOutput);
  unsigned number = 0;
  call.has_extras = true;
  for (memoize_part part : parts) {
    if (isResult(part) || isOutput(part)) call.parts.push(part);
    if (isResult(part)) continue;
    if (part.role == MEMOIZE_ROLE_COUNTER) {
      call.overlap.add(number++, true, part.data, part.size);
      continue;
    }
    if (part.role == MEMOIZE_ROLE_STATE) {
      if (has_outputs) memoize_append_state(&call, static_cast<const memoize_state*>(part.data), 1);
      memoize_append_state(&call, static_cast<const memoize_state*>(part.data), 0);
      continue;
    }
    if (part.role == MEMOIZE_ROLE_STRING) part.count = stringLength(part.data, part.size);
    // The size is here because that of a variable-length array is known only now.
    const memoize_word header[] = {part.count * 2 + (part.data != nullptr), part.size};
    call.append(header, sizeof header);
    if (has_outputs) call.overlap.add(number++, isOutput(part), part.data, bytesOf(part));
    if (part.role == MEMOIZE_ROLE_MAYBE_OUT)
      traverse(Encoder<Target::Snapshot>{call}, part, part.data);
    else if (part.role != MEMOIZE_ROLE_OUT)
      traverse(Encoder<Target::Key>{call}, part, part.data);
  }
}

template <class Use>
void forEachOutput(const Call& call, Use use) {
  for (const memoize_part& part : call.parts.all())
    if (part.role == MEMOIZE_ROLE_MAYBE_OUT) use(part);
  for (const memoize_part& part : call.parts.all())
    if (part.role == MEMOIZE_ROLE_OUT || part.role == MEMOIZE_ROLE_INOUT) use(part);
}

const memoize_part* resultOf(const Call& call) {
  const auto found = std::ranges::find_if(call.parts.all(), isResult);
  return found != call.parts.all().end() ? &*found : nullptr;
}

// A fresh result is saved as its number of elements, 0 for null, and then those.
void saveResult(Call& call, memoize_part part, const void* result) {
  if (part.role != MEMOIZE_ROLE_RESULT) {
    std::memcpy(static_cast<void*>(&result), result, sizeof result);
    if (!result) memoize_refuse_if_exhausted(&call);
    part.count = part.role == MEMOIZE_ROLE_MALLOC_STRING_RESULT ? stringLength(result, 1) : result != nullptr;
    call.append(&part.count, sizeof part.count);
  }
  traverse(Encoder<Target::Value>{call}, part, result);
}

void replayResult(const unsigned char* next, memoize_part part, void* result) {
  if (part.role != MEMOIZE_ROLE_RESULT) {
    std::memcpy(&part.count, std::exchange(next, next + sizeof part.count), sizeof part.count);
    void* const fresh = part.count != 0 ? allocateForProgram(static_cast<size_t>(part.count) * part.size) : nullptr;
    std::memcpy(result, static_cast<const void*>(&fresh), sizeof fresh);
    result = fresh;
  }
  if (result && part.type) std::memset(result, 0, part.size);
  traverse(Decoder{next, false}, part, result);
}

}  // namespace
}  // namespace memoize::runtime

using namespace memoize::runtime;  // NOLINT(google-build-using-namespace)

const memoize_type memoize_long_double = {sizeof(long double), &kLongDoubleField, 1};

[[gnu::noinline]] int memoize_lookup(memoize_table* table, memoize_ticket* ticket, const memoize_part* parts,
                                     memoize_size count, void* result) noexcept {
  Call* const call = begin(table, MEMOIZE_ORIGIN(ticket));
  *ticket = call ? call->ticket : MEMOIZE_TICKET_SKIP;
  if (!call) return 0;
  writeKey(*call, {parts, count});
  const unsigned char* next = memoize_find(call).next;
  if (!next) return 0;
  forEachOutput(*call, [&next](const memoize_part& part) {
    traverse(Decoder{next, part.role != MEMOIZE_ROLE_OUT}, part, part.data);
  });
  if (const memoize_part* part = resultOf(*call)) replayResult(next, *part, result);
  memoize_end(*ticket);
  return 1;
}

void memoize_store(memoize_ticket ticket, const void* result) noexcept {
  auto* const call = static_cast<Call*>(memoize_resume(ticket));
  if (!call) return;
  forEachOutput(*call, [call](const memoize_part& part) { traverse(Encoder<Target::Value>{*call}, part, part.data); });
  if (const memoize_part* part = resultOf(*call)) saveResult(*call, *part, result);
  memoize_commit(call);
}
