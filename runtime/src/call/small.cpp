// What the inline path leaves to the library: misses, entries outside their home group,
// samples and verification. Only the last two need a record of the call.

#include <memoize/small.h>

#include "call/engine.h"

namespace memoize::runtime {
namespace {

Bytes valueOf(const memoize_word* words, SlotShape shape) {
  return {reinterpret_cast<const unsigned char*>(words + shape.key_words), shape.value_words * sizeof *words};
}

memoize_ticket withZeroedValue(memoize_word* words, SlotShape shape, memoize_ticket ticket) {
  // A loop that the compiler can see through becomes a call to memset, which is slower for so few words.
  for (volatile memoize_word& word : std::span(words + shape.key_words, shape.value_words)) word = 0;
  return ticket;
}

[[gnu::noinline]] memoize_ticket lookUpObserved(Thread& thread, Function& function, memoize_word* words,
                                                SlotShape shape, Origin origin) {
  thread.calls.discardAbandoned(origin);
  // The library sees an unrepresentative share of the hits, so it times only those that the inline path sends it to.
  const uint64_t hits = thread.counted(function, Outcome::Hit);
  const unsigned hit_weight = !thread.samples || hits % MEMOIZE_SAMPLE_PERIOD ? 0 : hits ? MEMOIZE_SAMPLE_PERIOD : 1;
  Stopwatch if_hit;
  Stopwatch if_miss;
  if_miss.start(thread.sampleWeight(function, Outcome::Miss));
  if_hit.start(hit_weight);

  if (function.table.findSmall(words, shape)) {
    if_hit.stop(function.time(Step::Hit));
    thread.count(function, Outcome::Hit);
    Call* const call = thread.verifies && !thread.calls.verifying() ? thread.calls.push(function, origin) : nullptr;
    if (!call) return MEMOIZE_TICKET_HIT;
    call->has_extras = true;
    call->expected.append(valueOf(words, shape).data(), valueOf(words, shape).size());
    call->stage = Call::Stage::Computing;
    call->stopwatch.start(0);
    thread.calls.startVerifying(*call);
    return withZeroedValue(words, shape, call->ticket);
  }

  Call* const call = if_miss.running() ? thread.calls.push(function, origin) : nullptr;
  if (!call) {
    thread.count(function, Outcome::Miss);
    return withZeroedValue(words, shape, MEMOIZE_TICKET_MISS);
  }
  call->stopwatch = if_miss;
  startComputing(thread, *call);
  return withZeroedValue(words, shape, call->ticket);
}

void put(memoize_table* table, const memoize_word* words, SlotShape shape) {
  Function& function = *functionOf(table);
  // The inline path takes a valid offset to mean that there is a view.
  if (function.table.putSmall(words, shape, &table->view))
    __atomic_store_n(&table->counters, function.counters, __ATOMIC_RELEASE);
}

[[gnu::noinline]] void storeObserved(memoize_table* table, const memoize_word* words, SlotShape shape,
                                     memoize_ticket ticket) {
  auto* const call = static_cast<Call*>(memoize_resume(ticket));
  if (call && call->verifying) {
    if (!call->expected.failed()) verify(*call, valueOf(words, shape));
  } else {
    put(table, words, shape);
    if (call) call->stopwatch.stop(call->function->time(Step::Store));
  }
  memoize_end(ticket);
}

}  // namespace
}  // namespace memoize::runtime

using namespace memoize::runtime;  // NOLINT(google-build-using-namespace)

[[gnu::noinline]] memoize_ticket memoize_small_lookup(memoize_table* table, memoize_word* words, unsigned key_words,
                                                      unsigned value_words) noexcept {
  const SlotShape shape{key_words, value_words};
  const auto [thread, function] = enter(table);
  if (!thread) return withZeroedValue(words, shape, MEMOIZE_TICKET_SKIP);
  if (thread->verifies || thread->samples)
    return lookUpObserved(*thread, *function, words, shape, MEMOIZE_ORIGIN(words));
  const bool hit = function->table.findSmall(words, shape);
  thread->count(*function, hit ? Outcome::Hit : Outcome::Miss);
  return hit ? MEMOIZE_TICKET_HIT : withZeroedValue(words, shape, MEMOIZE_TICKET_MISS);
}

void memoize_small_store(memoize_table* table, const memoize_word* words, unsigned key_words, unsigned value_words,
                         memoize_ticket ticket) noexcept {
  if (ticket == MEMOIZE_TICKET_MISS) put(table, words, {key_words, value_words});
  if (ticket > MEMOIZE_TICKET_MISS) storeObserved(table, words, {key_words, value_words}, ticket);
}
