// The contents and the versions of states.
//
// A write sets the version to 0. Whoever renews it first sets it to 1, then reads the contents, and keeps the new
// version only if it still finds 1. So a write on another thread is never lost.

#include <memoize/guards.h>

#include <algorithm>
#include <cstdlib>

#include "call/call.h"
#include "process/settings.h"
#include "support/kernel.h"
#include "table/hash.h"

namespace memoize::runtime {
namespace {

constexpr memoize_word kRenewing = 1;

constinit std::atomic<memoize_word> last_version{kRenewing};
constinit std::atomic<bool> is_exiting{false};  // a static local that was published may have been destroyed

// Nobody waits for the lock. Whoever cannot have it takes a version or a digest for one call alone.
struct Renewals {
  struct Known {
    Digest digest;
    memoize_word version;
  };
  RwLock lock;
  std::array<Known, 256> known;
  uint64_t paid_until = 0;  // the time by which digests will have taken no more than their share
};
constinit Renewals renewals{};

std::optional<Digest> digestOf(const memoize_state& state) {
  Call scratch;
  if (!scratch.extend(sizeof(Entry))) return std::nullopt;
  memoize_append_state(&scratch, &state, 0);
  digestKey(scratch);
  if (scratch.refused || scratch.failed() || scratch.splices.failed()) return std::nullopt;
  Digest digest{};
  std::memcpy(&digest, scratch.data() + sizeof(Entry), sizeof digest);
  return digest;
}

// A digest lets contents that come back hit again. Needs the lock.
std::optional<Digest> digestIfAffordable(const memoize_state& state) {
  constexpr uint64_t kOneIn = 50;
  constexpr uint64_t kFree = 500;  // what a key with such contents would take in any case
  constexpr uint64_t kAllowance = 100 * kMillisecond;
  const uint64_t start = readClock();
  if (state.slice_count == 0 || (settings().adapt && renewals.paid_until > start + kAllowance)) return std::nullopt;
  const std::optional<Digest> digest = digestOf(state);
  renewals.paid_until = std::max(renewals.paid_until, start) + kOneIn * (std::max(readClock() - start, kFree) - kFree);
  return digest;
}

// Needs the lock.
memoize_word renew(memoize_state& state, bool needs_digest) {
  __atomic_exchange_n(&state.version, kRenewing, __ATOMIC_SEQ_CST);
  const std::optional<Digest> digest = needs_digest ? digestOf(state) : digestIfAffordable(state);
  memoize_word version = ++last_version;
  if (digest) {
    Renewals::Known& known = renewals.known[digest->low % renewals.known.size()];
    if (known.version == 0 || known.digest.low != digest->low || known.digest.high != digest->high)
      known = {*digest, version};
    version = known.version;
    __atomic_store_n(&state.digest[0], digest->low, __ATOMIC_RELAXED);
    __atomic_store_n(&state.digest[1], digest->high, __ATOMIC_RELAXED);
    __atomic_store_n(&state.digested, version, __ATOMIC_RELEASE);
  }
  memoize_word expected = kRenewing;
  __atomic_compare_exchange_n(&state.version, &expected, version, false, __ATOMIC_SEQ_CST, __ATOMIC_SEQ_CST);
  return version;
}

bool hasDigest(const memoize_state& state) {
  const memoize_word version = __atomic_load_n(&state.version, __ATOMIC_ACQUIRE);
  return version > kRenewing && __atomic_load_n(&state.digested, __ATOMIC_ACQUIRE) == version;
}

bool mayBeDestroyed(const memoize_slice& slice) { return slice.depth > 0 || slice.write; }

// Handles the slices at the depth of the first, and those within them. Returns the next.
const memoize_slice* appendSlices(Call& call, const memoize_slice* slice, const memoize_slice* end,
                                  const unsigned char* object, bool walks) {
  for (const size_t depth = slice->depth; slice != end && slice->depth == depth;) {
    const memoize_slice& own = *slice++;
    const size_t size = own.size != 0 ? own.size : sizeof(void*);
    const unsigned char* at = object ? object + own.offset : nullptr;
    // A pointer that the call does not follow may lead anywhere.
    if (at && mayBeDestroyed(own) && (is_exiting || !MEMOIZE_CAN_READ(at, size))) {
      call.refused = true;
      at = nullptr;
    }
    if (at && walks) memoize_touch(&call, MEMOIZE_STATE_PART, 0, at, size);
    if (own.size == 0) {
      const unsigned char* target = nullptr;
      if (at) std::memcpy(static_cast<void*>(&target), at, sizeof target);
      if (!walks) call.append(bytesIn(target != nullptr));
      if (slice != end && slice->depth > depth) slice = appendSlices(call, slice, end, target, walks);
    } else if (at && own.write) {
      own.write(&call, at, walks);
    } else if (at && !walks) {
      size >= MEMOIZE_BORROW_BYTES ? memoize_borrow(&call, at, size) : call.append(at, size);
    }
  }
  return slice;
}

}  // namespace
}  // namespace memoize::runtime

using namespace memoize::runtime;  // NOLINT(google-build-using-namespace)

void memoize_publish(memoize_state* state, const void* address, const memoize_slice* slices,
                     memoize_size count) noexcept {
  // All who race here have equal slices.
  if (__atomic_load_n(&state->address, __ATOMIC_ACQUIRE)) return;
  __atomic_store_n(&state->slices, slices, __ATOMIC_RELAXED);
  __atomic_store_n(&state->slice_count, count, __ATOMIC_RELAXED);
  const void* none = nullptr;
  __atomic_compare_exchange_n(&state->address, &none, address, false, __ATOMIC_SEQ_CST, __ATOMIC_SEQ_CST);
  memoize_outdate(state);
  if (std::none_of(slices, slices + count, mayBeDestroyed)) return;
  const KeepErrno keep;
  static_cast<void>(std::atexit([] { is_exiting = true; }));
}

void memoize_append_state(memoize_call* opaque, const memoize_state* state, int walks) noexcept {
  Call& call = *static_cast<Call*>(opaque);
  const auto* const object = static_cast<const unsigned char*>(memoize_address_in(state, 0));
  if (!walks) call.append(bytesIn(object != nullptr));
  if (!object) return;
  const memoize_slice* const slices = __atomic_load_n(&state->slices, __ATOMIC_RELAXED);
  appendSlices(call, slices, slices + __atomic_load_n(&state->slice_count, __ATOMIC_RELAXED), object, walks != 0);
}

memoize_word memoize_renew(memoize_state* state) noexcept {
  if (!renewals.lock.try_lock()) return ++last_version;
  const KeepErrno keep;
  const memoize_word version = renew(*state, false);
  renewals.lock.unlock();
  return version;
}

memoize_word memoize_digest_of(memoize_state* state, unsigned half) noexcept {
  if (!state) return 0;
  if (MEMOIZE_LIKELY(hasDigest(*state))) return __atomic_load_n(&state->digest[half], __ATOMIC_RELAXED);
  const KeepErrno keep;
  if (renewals.lock.try_lock()) {
    renew(*state, true);
    renewals.lock.unlock();
    if (hasDigest(*state)) return __atomic_load_n(&state->digest[half], __ATOMIC_RELAXED);
  }
  if (const std::optional<Digest> digest = digestOf(*state)) return half == 0 ? digest->low : digest->high;
  // The contents could not be read. No other key, in any process, is to have this word.
  const uint64_t words[] = {++last_version, readClock(CLOCK_REALTIME), static_cast<uint64_t>(kernel::getpid())};
  return hashBytes(words, sizeof words, half);
}
