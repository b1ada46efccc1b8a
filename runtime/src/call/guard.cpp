#include "call/guard.h"

#include <memoize/guards.h>

#include <cstdio>

#include "process/registry.h"
#include "process/settings.h"

const char memoize_this_library = 0;

namespace memoize::runtime {
namespace {

// Odd if a call that watches all threads may have begun since the last guard. Otherwise a guard only reads it.
constinit std::atomic<uint64_t> epoch{0};
constinit std::atomic<const char*> last_effect{nullptr};

// The effect that is shown is the majority's, by Boyer and Moore's vote. Needs the account's lock.
void voteFor(Function& function, const char* effect) {
  if (function.effect_votes == 0) {
    function.effect_address = effect;
    copyBytes(function.effect, effect, std::min(std::strlen(effect) + 1, sizeof function.effect - 1));
  }
  function.effect_votes += function.effect_address == effect ? 1 : -1;
}

void countUnstored(Function& function, const char* effect) {
  constexpr uint64_t kHopeless = 64;  // misses that are all that a table has seen since it was last turned on
  const uint64_t unstored = function.unstored.fetch_add(1, std::memory_order_relaxed) + 1;
  if (!function.account_lock.try_lock()) return;
  voteFor(function, effect);
  if (function.adapts && unstored % kHopeless == 0 && function.table.usage().entries == 0) {
    function.account.turnOff(Clock::now());
    function.off.store(true, std::memory_order_relaxed);
  }
  function.account_lock.unlock();
}

}  // namespace

void watchForGuards(Call& call) {
  if (call.function->watches_all_threads) call.epoch = epoch.fetch_or(1) | 1;
}

const char* guardMetBy(const Call& call) {
  const bool is_elsewhere = call.function->watches_all_threads && epoch.load() != call.epoch;
  const char* const effect = call.effect || !is_elsewhere ? call.effect : last_effect.load();
  if (effect && call.errand == Call::Errand::Store) countUnstored(*call.function, effect);
  return effect;
}

void checkNeeds(Function& function, const memoize_table& table) {
  for (const memoize_need* need = table.needs; need && need->file; ++need) {
    if (need->state && need->state->library == &memoize_this_library) continue;
    const KeepErrno keep;
    std::snprintf(function.effect, sizeof function.effect, "'%s' %s", need->file,
                  need->state ? "is linked with another copy of the runtime" : "was not built with its guards");
    function.lacks_guards = true;
    function.off = true;
    function.bulk_credit = 0;
    return;
  }
}

}  // namespace memoize::runtime

using namespace memoize::runtime;  // NOLINT(google-build-using-namespace)

void memoize_guard(const char* effect) noexcept {
  if (uint64_t now = epoch.load(); MEMOIZE_UNLIKELY(now % 2 != 0)) {
    last_effect = effect;
    epoch.compare_exchange_strong(now, now + 1);
  }
  // The calls below one that has met a guard have met it too.
  for (Call* call = this_thread ? this_thread->calls.top() : nullptr; call && !call->effect; call = call->below) {
    call->effect = effect;
    // Those who wait would do so in vain, and may hold a lock that the effect needs.
    if (call->function->is_guarded && call->stage == Call::Stage::Computing) call->flight.land();
  }
}
