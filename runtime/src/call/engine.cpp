// The general path. A call is counted exactly once: when it is found, or when it ends without getting that far.

#include "call/engine.h"

#include <cstdlib>

namespace memoize::runtime {
namespace {

using Stage = Call::Stage;

Call& self(memoize_call* call) { return *static_cast<Call*>(call); }

Call& withExtras(memoize_call* call) {
  self(call).has_extras = true;
  return self(call);
}

bool mustBypass(Call& call) {
  return call.refused || call.failed() ||
         (call.has_extras &&
          (call.splices.failed() || call.snapshot.failed() || call.parts.failed() || call.overlap.found()));
}

// The value that the entry gives this call, or one with a null start.
Bytes usableValue(Call& call, bool to_verify) {
  const Entry& entry = *call.entry;
  if (MEMOIZE_LIKELY(entry.marks_size == 0 && !to_verify)) return entry.value();
  call.has_extras = true;
  call.expected.append(entry.value().data(), entry.value_size);
  if (call.expected.failed()) return {};
  if (entry.marks_size != 0 && !call.snapshot.resolve(entry.marks(), call.expected.data())) return {};
  return entry.value_size != 0 ? call.expected.from(0) : entry.value();
}

// Has a null start if the call is a miss.
Bytes findValue(Call& call, const Key& key, bool to_verify) {
  Bytes value;
  call.function->table.find(key, [&](Entry& entry) {
    if (entry.value_size <= call.small_value.size() && entry.marks_size == 0 && !to_verify) {
      value = {call.small_value.data(), entry.value_size};
      copyBytes(call.small_value.data(), entry.value().data(), entry.value_size);
      entry.countHit();
    } else {
      entry.retain();
      call.entry = &entry;
    }
  });
  if (!call.entry) return value;
  value = usableValue(call, to_verify);
  if (value.data()) call.entry->countHit();
  return value;
}

// The original may change its arguments, so what was borrowed from them is copied now.
void keepKey(Call& call, const Key& key) {
  call.hash = key.hash();
  call.key_size = key.size();
  if (!call.splices.empty() && call.extend(sizeof(Entry) + key.size() - call.size()))
    key.flatten(call.data() + sizeof(Entry));
}

void store(Call& call) {
  constexpr size_t kCopiedBytes = 4096;  // a larger buffer becomes the entry itself
  const size_t value_offset = sizeof(Entry) + call.key_size;
  const size_t value_size = call.size() - value_offset;
  if (!call.snapshot.empty())
    call.snapshot.appendMarks(call, value_offset, call.entry && call.entry->marks_size != 0 ? call.entry : nullptr);
  if (call.failed()) return;
  const size_t size = call.size();
  void* const block = size > kCopiedBytes ? reallocate(call.data(), size) : allocate(size);
  if (!block) return;
  if (size > kCopiedBytes)
    call.release();
  else
    std::memcpy(block, call.data(), size);
  call.function->table.put(new (block) Entry{.hash = call.hash,
                                             .key_size = call.key_size,
                                             .value_size = value_size,
                                             .marks_size = size - value_offset - value_size});
}

}  // namespace

Call* begin(memoize_table* table, Origin origin) {
  const auto [thread, function] = enter(table);
  if (!thread) return nullptr;
  Call* const call = thread->calls.push(*function, origin);
  if (MEMOIZE_UNLIKELY(!call || !call->extend(sizeof(Entry)))) {
    if (call) thread->calls.remove(*call);
    thread->count(*function, Outcome::Bypass);
    return nullptr;
  }
  // The outcome is not known yet, so the rarer one decides.
  const bool few_hits =
      thread->samples && thread->counted(*function, Outcome::Hit) < thread->counted(*function, Outcome::Miss);
  call->stopwatch.start(thread->sampleWeight(*function, few_hits ? Outcome::Hit : Outcome::Miss));
  return call;
}

void startComputing(Thread& thread, Call& call) {
  call.stage = Stage::Computing;
  thread.count(*call.function, Outcome::Miss);
  call.stopwatch.lap(call.function->time(Step::Miss));
}

void verify(const Call& call, Bytes computed) {
  if (std::ranges::equal(computed, call.expected.from(0))) return;
  const Function& function = *call.function;
  warn("MEMOIZE_VERIFY: '%s' (%s:%d) gave a result that differs from the stored one", function.name, function.file,
       function.line);
  std::abort();
}

}  // namespace memoize::runtime

using namespace memoize::runtime;  // NOLINT(google-build-using-namespace)

[[gnu::noinline]] memoize_call* memoize_begin(memoize_table* table, memoize_ticket* ticket) noexcept {
  Call* const call = begin(table, MEMOIZE_ORIGIN(ticket));
  *ticket = call ? call->ticket : MEMOIZE_TICKET_SKIP;
  return call;
}

void memoize_touch(memoize_call* call, unsigned part, int is_output, const void* data, memoize_size bytes) noexcept {
  // The locals of a memoize_write reuse the same addresses from one part to the next, and belong to none.
  const auto address = reinterpret_cast<uintptr_t>(data);
  if (address >= MEMOIZE_ORIGIN(nullptr).frame && address < self(call).origin.frame) return;
  withExtras(call).overlap.add(part, is_output != 0, data, bytes);
}

void memoize_refuse(memoize_call* call) noexcept { self(call).refused = true; }

void memoize_refuse_if_exhausted(memoize_call* call) noexcept {
  if (errno == ENOMEM) memoize_refuse(call);
}

void memoize_grow_and_append(memoize_call* call, const void* data, memoize_size bytes) noexcept {
  self(call).append(data, bytes);
}

void memoize_borrow(memoize_call* call, const void* data, memoize_size bytes) noexcept {
  withExtras(call).splices.push({self(call).size() - sizeof(Entry), {static_cast<const unsigned char*>(data), bytes}});
}

memoize_size memoize_open_length(memoize_call* call) noexcept {
  self(call).extend(sizeof(memoize_word));
  return self(call).size();
}

void memoize_close_length(memoize_call* opaque, memoize_size mark) noexcept {
  Call& call = self(opaque);
  if (call.failed()) return;
  memoize_word length = call.size() - mark;
  const std::span<Splice> splices = call.splices.all();
  for (auto splice = splices.rbegin(); splice != splices.rend() && splice->offset + sizeof(Entry) >= mark; ++splice)
    length += splice->bytes.size();
  std::memcpy(call.data() + mark - sizeof length, &length, sizeof length);
}

void memoize_snapshot(memoize_call* call, const void* data, memoize_size scalar, memoize_size count) noexcept {
  withExtras(call).snapshot.add(data, scalar, count);
}

memoize_value memoize_find(memoize_call* opaque) noexcept {
  Call& call = self(opaque);
  Thread& thread = *this_thread;
  Function& function = *call.function;
  if (MEMOIZE_UNLIKELY(mustBypass(call))) {
    memoize_end(call.ticket);
    return {};
  }
  const Key key(call.from(sizeof(Entry)), call.splices.all());
  const bool to_verify = thread.verifies && !thread.calls.verifying();
  const Bytes value = findValue(call, key, to_verify);
  if (!value.data()) {
    keepKey(call, key);
    call.splices.clear();
    startComputing(thread, call);
    return {};
  }
  thread.count(function, Outcome::Hit);
  if (MEMOIZE_LIKELY(!to_verify)) {
    call.stage = Stage::Replaying;
    return {value.data(), value.data() + value.size()};
  }
  call.stopwatch.lap(function.time(Step::Hit));
  call.key_size = call.size() - sizeof(Entry);
  call.splices.clear();
  call.stage = Stage::Computing;
  thread.calls.startVerifying(call);
  return {};
}

memoize_call* memoize_resume(memoize_ticket ticket) noexcept {
  Call* const call = ticket > MEMOIZE_TICKET_MISS && this_thread ? this_thread->calls.find(ticket) : nullptr;
  if (!call) return nullptr;
  call->stage = Stage::Saving;
  call->stopwatch.lap(call->function->time(Step::Compute));
  return call;
}

void memoize_commit(memoize_call* opaque) noexcept {
  Call& call = self(opaque);
  if (!call.refused && !call.failed()) {
    if (call.verifying) {
      verify(call, call.from(sizeof(Entry) + call.key_size));
    } else {
      store(call);
      call.stopwatch.stop(call.function->time(Step::Store));
    }
  }
  this_thread->calls.remove(call);
}

void memoize_end(memoize_ticket ticket) noexcept {
  Thread* const thread = this_thread;
  Call* const call = thread ? thread->calls.find(ticket) : nullptr;
  if (!call) return;
  if (call->stage == Stage::Replaying) call->stopwatch.stop(call->function->time(Step::Hit));
  if (call->stage == Stage::Keying) thread->count(*call->function, Outcome::Bypass);
  thread->calls.remove(*call);
}

void memoize_update(void* to, const void* from, memoize_size scalar, memoize_size count) noexcept {
  auto* const target = static_cast<unsigned char*>(to);
  const auto* const source = static_cast<const unsigned char*>(from);
  withScalarSize(scalar, [=](auto size) {
    for (size_t offset = 0; offset < count * size; offset += size)
      if (std::memcmp(target + offset, source + offset, size) != 0) std::memcpy(target + offset, source + offset, size);
  });
}

void memoize_codec_mismatch() noexcept {
  warn("a memoize_read did not read what its memoize_write wrote");
  std::abort();
}
