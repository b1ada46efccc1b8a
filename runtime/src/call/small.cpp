// What the inline path leaves to the library: misses, entries outside their home group, the end of a grant, probes and
// verification. A plain miss needs no record of the call: its ticket is the ledger's stamp, if it is timed.

#include <memoize/small.h>

#include "call/engine.h"

namespace memoize::runtime {
namespace {

using Errand = Call::Errand;

void zeroValue(memoize_word* words, SlotShape shape) {
  // A loop that the compiler can see through becomes a call to memset, which is slower for so few words.
  for (volatile memoize_word& word : std::span(words + shape.key_words, shape.value_words)) word = 0;
}

// Only a call may touch the user's table, so an array that another function's call replaced is published here.
void publishView(memoize_table* table, const Function& function) {
  const uintptr_t view = function.table.view();
  if (MEMOIZE_UNLIKELY(__atomic_load_n(&table->view, __ATOMIC_RELAXED) != view))
    __atomic_store_n(&table->view, view, __ATOMIC_RELEASE);
}

void trace(const Caller& caller, const memoize_word* words, SlotShape shape, uint64_t cost) {
  caller.thread->trace->add(caller.function->ledger, memoize_hash_words(words, shape.key_words).position,
                            shape.words() * sizeof *words, cost);
}

// While there is a trace, no hit is served inline. This does no more than that path would, and records it.
[[gnu::flatten]] bool hitsWithTrace(const Caller& caller, memoize_word* words, SlotShape shape) {
  if (caller.thread->verifies || !caller.hasOwnLedger() || caller.ledger->ownCount(Outcome::Hit) < Thread::kAlwaysTimed)
    return false;
  const auto hits = [&](SlotShape known) {
    const uintptr_t view = caller.function->table.view();
    const FlatArray::Place place = FlatArray(view, memoize_groups(view), known).findAtHome(words);
    if (!place.control) return false;
    const uint64_t cost = costOfClass(memoize_warm(place.control, place.position));
    caller.ledger->countLoneHit(cost);
    trace(caller, words, known, cost);
    return true;
  };
  return shape.key_words == 1 && shape.value_words == 1 ? hits({1, 1}) : hits(shape);
}

// Hands a copy of the result to the function's keeper.
void keep(const Function& function, void (Keeper::*how)(Entry&, uint64_t), const memoize_word* words, SlotShape shape,
          uint64_t cost) {
  Entry* const entry = Entry::make(keyIn(words, shape), valueIn(words, shape), cost);
  if (!entry) return;
  (function.keeper->*how)(*entry, cost);
  entry->release();
}

class Lookup {
 public:
  Lookup(const Caller& caller, memoize_word* words, SlotShape shape, Origin origin)
      : caller_(caller), function_(*caller.function), words_(words), shape_(shape), origin_(origin) {}

  memoize_ticket probe() { return compute(record(Errand::Probe)); }

  memoize_ticket lookUp() {
    Thread& thread = *caller_.thread;
    thread.calls.discardAbandoned(origin_);
    // The library sees an unrepresentative share of the hits, so it times only those that end a grant.
    Stopwatch if_hit;
    Stopwatch if_miss;
    if_miss.start(thread.sampleWeight(caller_.ledger->ownCount(Outcome::Miss)));
    const bool has_hit = caller_.ledger->ownCount(Outcome::Hit) != 0;
    if (caller_.ledger->granted() == 0 && has_hit && caller_.ledger->audits_left == 0 && !thread.trace)
      if_hit.start(kHitsInAGrant);
    if (!has_hit && !function_.table.hasInlineHits()) if_hit.start(1);
    if (find()) {
      function_.sample(Step::Hit, if_hit, 0);
      if (!has_hit && !if_hit.running()) sampleAgain();
      return hit();
    }

    const bool claims = shouldClaim(caller_);
    Call* const call = claims || if_miss.running() || function_.is_guarded ? record(Errand::Store) : nullptr;
    if (call) call->stopwatch = if_miss;
    if ((call && claims && findWithOthers(caller_, *call, [this] { return find(); })) ||
        (MEMOIZE_UNLIKELY(function_.keeper) && restore())) {
      if (call) thread.calls.remove(*call);
      return hit();
    }
    if (call) return compute(call);
    caller_.count(Outcome::Miss);
    if (function_.is_guarded) return compute(nullptr);  // only a record can tell whether it meets a guard
    zeroValue(words_, shape_);
    return caller_.ledger->mayGoUntimed(origin_.frame) ? MEMOIZE_TICKET_MISS : startMiss(caller_, origin_.frame);
  }

 private:
  bool find() {
    bool to_save = false;
    cost_ = function_.table.findSmall(words_, shape_, &to_save);
    if (MEMOIZE_UNLIKELY(to_save)) keep(function_, &Keeper::keepReused, words_, shape_, cost_);
    return cost_ != 0;
  }

  [[gnu::noinline]] bool restore() {
    Entry* const entry = function_.keeper->fetch(keyIn(words_, shape_));
    if (!entry) return false;
    if (entry->value_size != valueIn(words_, shape_).size() || entry->marks_size != 0) {
      entry->release();
      return false;
    }
    copyBytes(words_ + shape_.key_words, entry->value().data(), entry->value_size);
    cost_ = entry->nanoseconds();
    function_.table.adoptSmall(entry, words_, shape_);
    function_.restored.fetch_add(1, std::memory_order_relaxed);
    return true;
  }

  // Times a thread's first hit by a second lookup, so that the misses before it need not read the clock.
  [[gnu::noinline]] void sampleAgain() {
    memoize_word copy[(MEMOIZE_SMALL_KEY_BYTES + MEMOIZE_SMALL_VALUE_BYTES) / sizeof(memoize_word)];
    std::copy_n(words_, shape_.key_words, copy);
    Stopwatch stopwatch;
    stopwatch.start(1);
    function_.table.findSmall(copy, shape_);
    function_.sample(Step::Hit, stopwatch, 0);
  }

  memoize_ticket hit() {
    CallStack& calls = caller_.thread->calls;
    if (MEMOIZE_UNLIKELY(caller_.thread->trace)) trace(caller_, words_, shape_, cost_);
    const bool audits = countHit(caller_, cost_);
    const bool verifies = caller_.thread->verifies && !calls.verifying();
    Call* const call = MEMOIZE_UNLIKELY(audits || verifies) ? record(Errand::Audit) : nullptr;
    if (!call) return MEMOIZE_TICKET_HIT;
    if (verifies) {
      call->has_extras = true;
      call->expected.append(valueIn(words_, shape_));
      calls.startVerifying(*call);
    }
    return compute(call);
  }

  // Null if there is no memory.
  Call* record(Errand errand) {
    Call* const call = caller_.thread->calls.push(function_, origin_);
    if (!call) return nullptr;
    call->errand = errand;
    call->stopwatch = {};
    call->hash = memoize_hash_words(words_, shape_.key_words).position;
    call->key_size = 0;
    call->cost = cost_;
    return call;
  }

  memoize_ticket compute(Call* call) {
    zeroValue(words_, shape_);
    if (!call) return MEMOIZE_TICKET_SKIP;
    startComputing(caller_, *call);
    return call->ticket;
  }

  const Caller& caller_;
  Function& function_;
  memoize_word* const words_;
  const SlotShape shape_;
  const Origin origin_;
  uint64_t cost_ = 0;
};

void put(memoize_table* table, const Caller& caller, const memoize_word* words, SlotShape shape, uint64_t cost) {
  Function& function = *caller.function;
  if (MEMOIZE_UNLIKELY(caller.thread->trace)) trace(caller, words, shape, cost);
  if (MEMOIZE_UNLIKELY(function.profile))
    function.profile->keys.add(memoize_hash_words(words, shape.key_words).position);
  if (isWorthStoring(caller, cost)) {
    function.table.putSmall(words, shape, cost, function.recurses.load(std::memory_order_relaxed));
    if (MEMOIZE_UNLIKELY(function.keeper)) keep(function, &Keeper::keepComputed, words, shape, cost);
  }
  publishView(table, function);
}

}  // namespace
}  // namespace memoize::runtime

using namespace memoize::runtime;  // NOLINT(google-build-using-namespace)

[[gnu::noinline]] memoize_ticket memoize_small_lookup(memoize_table* table, memoize_word* words, unsigned key_words,
                                                      unsigned value_words) noexcept {
  const SlotShape shape{key_words, value_words};
  const Caller caller = enter(table);
  const Route way = route(caller);
  if (way == Route::Skip) {
    zeroValue(words, shape);
    return MEMOIZE_TICKET_SKIP;
  }
  if (MEMOIZE_UNLIKELY(caller.thread->trace) && hitsWithTrace(caller, words, shape)) return MEMOIZE_TICKET_HIT;
  publishView(table, *caller.function);
  Lookup lookup(caller, words, shape, MEMOIZE_ORIGIN(words));
  return way == Route::Probe ? lookup.probe() : lookup.lookUp();
}

void memoize_small_store(memoize_table* table, const memoize_word* words, unsigned key_words, unsigned value_words,
                         memoize_ticket ticket) noexcept {
  const uint64_t now = ticket > MEMOIZE_TICKET_MISS ? Clock::now() : 0;
  if (ticket < MEMOIZE_TICKET_MISS || !this_thread) return;
  const SlotShape shape{key_words, value_words};
  Function& function = *functionOf(table);
  const Caller caller(*this_thread, function);
  if (MEMOIZE_UNLIKELY(function.inline_words.load(std::memory_order_relaxed) == 0) && function.table.hasInlineHits())
    function.inline_words.store(key_words + value_words, std::memory_order_relaxed);
  if (ticket == MEMOIZE_TICKET_MISS) return put(table, caller, words, shape, caller.ledger->endUntimedMiss());
  if (ticket & Ledger::kStampBit) return put(table, caller, words, shape, endMiss(caller, ticket, now));

  Call* const call = caller.thread->calls.find(ticket);
  if (!call) return;
  if (endComputing(caller, *call, now)) function.table.setCost(words, shape, call->cost);
  if (call->errand == Errand::Verify && !call->expected.failed()) verify(*call, valueIn(words, shape));
  if (call->errand == Errand::Store && !call->effect) {
    put(table, caller, words, shape, call->cost);
    endStoring(caller, *call, 0);
  }
  caller.thread->calls.remove(*call);
}
