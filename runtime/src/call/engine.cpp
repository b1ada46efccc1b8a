// The general path. A call is counted exactly once: when it is found, or when it ends without getting that far.

#include "call/engine.h"

#include <cstdlib>

namespace memoize::runtime {
namespace {

using Errand = Call::Errand;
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
  call.expected.clear();
  call.expected.append(entry.value().data(), entry.value_size);
  if (call.expected.failed()) return {};
  if (entry.marks_size != 0 && !call.snapshot.resolve(entry.marks(), call.expected.data())) return {};
  return entry.value_size != 0 ? call.expected.from(0) : entry.value();
}

// Has a null start if the call is a miss.
Bytes findValue(Call& call, const Key& key, bool to_verify) {
  Bytes value;
  bool to_save = false;
  if (MEMOIZE_UNLIKELY(call.entry)) std::exchange(call.entry, nullptr)->release();
  call.function->table.find(key, [&](Entry& entry) {
    call.cost = entry.nanoseconds();
    to_save = call.function->table.hasEarnedSaving(entry);
    if (entry.value_size <= call.small_value.size() && entry.marks_size == 0 && !to_verify && !to_save) {
      value = {call.small_value.data(), entry.value_size};
      copyBytes(call.small_value.data(), entry.value().data(), entry.value_size);
    } else {
      entry.retain();
      call.entry = &entry;
    }
  });
  if (MEMOIZE_UNLIKELY(to_save)) call.function->keeper->keepReused(*call.entry, call.cost);
  return call.entry ? usableValue(call, to_verify) : value;
}

// The same, from the second level. The key must have been kept. The call has the entry even if the table will not.
Bytes restoreValue(Call& call, bool to_verify) {
  if (call.entry || call.failed()) return {};
  call.entry = call.function->keeper->fetch(call.from(sizeof(Entry)));
  if (!call.entry) return {};
  call.entry->hash = call.hash;
  call.cost = call.entry->nanoseconds();
  call.entry->retain();
  call.function->table.put(call.entry);
  const Bytes value = usableValue(call, to_verify);
  if (!value.data()) return {};
  call.flight.land();
  call.function->restored.fetch_add(1, std::memory_order_relaxed);
  return value;
}

// For a function that has a keeper. Returns false if the call has ended.
bool weigh(const Caller& caller, Call& call) {
  size_t size = call.size() - sizeof(Entry);
  for (const Splice& splice : call.splices.all()) size += splice.bytes.size();
  call.is_bulky = size >= kBulkyKey;
  if (call.errand != Errand::Undecided) return true;
  const Route way = routeBySize(caller, size);
  call.errand = way == Route::Probe ? Errand::Probe : Errand::Store;
  if (way == Route::Skip) memoize_end(call.ticket);
  return way != Route::Skip;
}

// The original may change its arguments, so what was borrowed from them is copied now. Neither that nor the value is
// built up further than it could be stored.
void keepKey(Call& call, const Key& key) {
  call.limitTo(std::min(call.function->keeper ? SIZE_MAX : call.function->table.budget().limit(), Entry::kLargest));
  if (!call.splices.empty() && call.extend(sizeof(Entry) + key.size() - call.size()))
    key.flatten(call.data() + sizeof(Entry));
}

bool store(Call& call) {
  constexpr size_t kCopiedBytes = 4096;  // a larger buffer becomes the entry itself
  if (call.refused || call.failed()) return false;
  const size_t value_offset = sizeof(Entry) + call.key_size;
  const size_t value_size = call.size() - value_offset;
  if (!call.snapshot.empty())
    call.snapshot.appendMarks(call, value_offset, call.entry && call.entry->marks_size != 0 ? call.entry : nullptr);
  const size_t size = call.size();
  if (call.failed() || size > Entry::kLargest) return false;
  void* const block = size > kCopiedBytes ? reallocate(call.data(), size) : allocate(size);
  if (!block) return false;
  if (size > kCopiedBytes)
    call.release();
  else
    std::memcpy(block, call.data(), size);
  auto* const entry = new (block) Entry{.hash = call.hash,
                                        .key_size = static_cast<uint32_t>(call.key_size),
                                        .value_size = static_cast<uint32_t>(value_size),
                                        .marks_size = static_cast<uint32_t>(size - value_offset - value_size),
                                        .cost = toFloatExactly(call.cost)};
  if (call.function->keeper) call.function->keeper->keepComputed(*entry, call.cost);
  return call.function->table.put(entry);
}

// Runs the original, for the call's errand.
memoize_value compute(const Caller& caller, Call& call) {
  call.splices.clear();
  startComputing(caller, call);
  return {};
}

}  // namespace

void digestKey(Call& call) {
  const uint64_t splices = call.splices.all().size();
  for (const Splice& splice : call.splices.all()) {
    const Digest digest = digestBytes(splice.bytes.data(), splice.bytes.size());
    const uint64_t words[] = {splice.offset, splice.bytes.size(), digest.low, digest.high};
    call.append(words, sizeof words);
  }
  call.append(&splices, sizeof splices);
  if (call.failed()) return;
  const Digest digest = digestBytes(call.data() + sizeof(Entry), call.size() - sizeof(Entry));
  call.splices.clear();
  call.next = call.data() + sizeof(Entry);
  call.append(&digest, sizeof digest);
}

Call* begin(memoize_table* table, Origin origin) {
  const Caller caller = enter(table);
  const Route way = routeGeneral(caller);
  if (way == Route::Skip) return nullptr;
  Thread& thread = *caller.thread;
  Call* const call = thread.calls.push(*caller.function, origin);
  if (MEMOIZE_UNLIKELY(!call || !call->extend(sizeof(Entry)))) {
    if (call) thread.calls.remove(*call);
    if (way != Route::Probe) caller.count(Outcome::Bypass);
    return nullptr;
  }
  if (way == Route::Probe) call->errand = Errand::Probe;
  if (way == Route::BySize) {
    call->errand = Errand::Undecided;
    call->stopwatch = {};
    return call;
  }
  // The outcome is not known yet, so the rarer one decides, for the first few hundred calls.
  const uint64_t hits = caller.ledger->ownCount(Outcome::Hit);
  const uint64_t misses = caller.ledger->ownCount(Outcome::Miss);
  call->stopwatch.start(thread.sampleWeight(std::max(std::min(hits, misses), (hits + misses) / 16)));
  return call;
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
  const Caller caller(thread, *call.function);
  if (MEMOIZE_UNLIKELY(call.function->keeper) && !weigh(caller, call)) return {};
  if (MEMOIZE_UNLIKELY(call.function->digests)) digestKey(call);
  if (MEMOIZE_UNLIKELY(mustBypass(call))) {
    memoize_end(call.ticket);
    return {};
  }
  const Key key(call.from(sizeof(Entry)), call.splices.all());
  call.hash = key.hash();
  call.key_size = key.size();
  if (MEMOIZE_UNLIKELY(call.errand == Errand::Probe)) return compute(caller, call);

  const bool to_verify = thread.verifies && !thread.calls.verifying();
  Bytes value;
  const auto find = [&] { return (value = findValue(call, key, to_verify)).data() != nullptr; };
  if (!find() && !(shouldClaim(caller) && findWithOthers(caller, call, find))) {
    keepKey(call, key);
    if (!call.function->keeper) return compute(caller, call);
    value = restoreValue(call, to_verify);
    if (!value.data()) return compute(caller, call);
  }
  if (MEMOIZE_UNLIKELY(call.is_bulky)) creditBulk(*call.function, call.cost, call.key_size);
  if (MEMOIZE_UNLIKELY(thread.trace))
    thread.trace->add(call.function->ledger, call.hash, call.key_size + value.size(), call.cost);
  if (MEMOIZE_UNLIKELY(countHit(caller, call.cost))) {
    call.errand = Errand::Audit;
    return compute(caller, call);
  }
  if (MEMOIZE_UNLIKELY(to_verify)) {
    call.function->sample(Step::Hit, call.stopwatch, key.size());
    call.key_size = call.size() - sizeof(Entry);
    thread.calls.startVerifying(call);
    return compute(caller, call);
  }
  call.stage = Stage::Replaying;
  call.key_size += value.size();
  return {value.data(), value.data() + value.size()};
}

memoize_call* memoize_resume(memoize_ticket ticket) noexcept {
  if (ticket <= MEMOIZE_TICKET_MISS) return nullptr;
  const uint64_t now = Clock::now();
  Call* const call = this_thread ? this_thread->calls.find(ticket) : nullptr;
  if (!call) return nullptr;
  if (endComputing({*this_thread, *call->function}, *call, now)) call->function->table.setCost(call->hash, call->cost);
  if (call->is_bulky && !call->effect && (call->errand == Errand::Store || call->errand == Errand::Probe))
    creditBulk(*call->function, call->cost, call->key_size);
  if ((call->errand == Errand::Store && !call->effect) || call->errand == Errand::Verify) return call;
  this_thread->calls.remove(*call);
  return nullptr;
}

void memoize_commit(memoize_call* opaque) noexcept {
  Call& call = self(opaque);
  Function& function = *call.function;
  if (call.errand == Errand::Store) {
    const size_t bytes = call.size();
    const Caller caller(*this_thread, function);
    if (caller.thread->trace) caller.thread->trace->add(function.ledger, call.hash, bytes - sizeof(Entry), call.cost);
    if (function.profile) function.profile->keys.add(call.hash);
    const bool refused = (call.is_bulky || isWorthStoring(caller, call.cost)) && !store(call);
    if (refused != function.was_refused.load(std::memory_order_relaxed))
      function.was_refused.store(refused, std::memory_order_relaxed);
    endStoring(caller, call, bytes);
  } else if (!call.refused && !call.failed()) {
    verify(call, call.from(sizeof(Entry) + call.key_size));
  }
  this_thread->calls.remove(call);
}

void memoize_end(memoize_ticket ticket) noexcept {
  Thread* const thread = this_thread;
  Call* const call = thread ? thread->calls.find(ticket) : nullptr;
  if (!call) return;
  if (call->stage == Stage::Replaying && MEMOIZE_UNLIKELY(call->stopwatch.running())) {
    call->function->sample(Step::Hit, call->stopwatch, call->key_size);
    settle({*thread, *call->function});
  }
  if (call->stage == Stage::Keying && call->errand != Errand::Probe)
    Caller(*thread, *call->function).count(Outcome::Bypass);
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
