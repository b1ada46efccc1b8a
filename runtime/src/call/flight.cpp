#include "call/flight.h"

#include <linux/futex.h>
#include <pthread.h>

#include <algorithm>
#include <array>
#include <utility>

#include "support/clock.h"
#include "support/kernel.h"
#include "support/rw_lock.h"

extern "C" [[gnu::weak]] char __libc_single_threaded;  // NOLINT(bugprone-reserved-identifier)

namespace memoize::runtime {

// The flights whose ids fall together.
struct alignas(kCacheLine) Runway {
  RwLock lock;
  std::atomic<uint32_t> landings{0};  // what waiters sleep on
  std::atomic<unsigned> sleepers{0};
  Flight* first = nullptr;

  // Needs the lock. Its number is 0 if no one has the id.
  Pilot pilotOf(uint64_t id) const {
    const Flight* flight = first;
    while (flight && flight->id_ != id) flight = flight->next_;
    return flight ? flight->pilot_ : Pilot();
  }
};

namespace {

// Who waits for which flight. Each node is on its waiter's stack.
struct Wait {
  uint64_t waiter, id;
  Wait* next = nullptr;
};

struct Airfield {
  std::array<Runway, 64> runways;
  RwLock waits_lock;  // taken before a runway's
  Wait* waits = nullptr;
  unsigned wait_count = 0;
};
constinit Airfield airfield;

Runway& runwayOf(uint64_t id) { return airfield.runways[id >> 58]; }

uint64_t holderOf(uint64_t id) {
  Runway& runway = runwayOf(id);
  const ReadGuard guard(runway.lock);
  return runway.pilotOf(id).number;
}

// Needs the lock of the waits. Null if the pilot is not waiting.
const Wait* waitOf(uint64_t pilot) {
  const Wait* wait = airfield.waits;
  while (wait && wait->waiter != pilot) wait = wait->next;
  return wait;
}

// Returns false if the wait would close a ring.
bool enterWait(Wait& wait) {
  const std::lock_guard guard(airfield.waits_lock);
  const Wait* link = &wait;
  for (unsigned length = 0; link && length <= airfield.wait_count; ++length) {
    const uint64_t holder = holderOf(link->id);
    if (holder == wait.waiter) return false;
    link = waitOf(holder);
  }
  wait.next = std::exchange(airfield.waits, &wait);
  ++airfield.wait_count;
  return true;
}

void leaveWait(Wait& wait) {
  const std::lock_guard guard(airfield.waits_lock);
  Wait** link = &airfield.waits;
  while (*link && *link != &wait) link = &(*link)->next;
  if (!*link) return;
  *link = wait.next;
  --airfield.wait_count;
}

// A thread that waits for another flight is idle for a reason that we can see.
bool isWaiting(uint64_t pilot) {
  const ReadGuard guard(airfield.waits_lock);
  return waitOf(pilot) != nullptr;
}

// Returns false if patience ran out.
bool sleepUntilLanded(uint64_t id, Pilot holder, uint64_t patience) {
  constexpr uint64_t kLongestNap = 50'000'000;
  Runway& runway = runwayOf(id);
  const uint64_t start = Clock::now();
  const timespec nap = {0, static_cast<long>(std::min(patience / 8, kLongestNap))};
  uint64_t busy_at = start;
  uint64_t busy_for = 0;
  while (true) {
    const uint32_t landings = runway.landings.load();
    if (holderOf(id) != holder.number) return true;
    const uint64_t now = Clock::now();
    if (Clock::between(busy_at, now) > patience / 5) {
      const uint64_t worked = readClock(holder.processor_clock) - busy_for;
      if (worked < patience / 500 && !isWaiting(holder.number)) return false;
      busy_for += worked;
      busy_at = now;
    }
    if (Clock::between(start, now) > patience) return false;
    if (busy_for == 0) busy_for = readClock(holder.processor_clock);
    ++runway.sleepers;
    kernel::call(SYS_futex, &runway.landings, FUTEX_WAIT_PRIVATE, landings, &nap);
    --runway.sleepers;
  }
}

// Sleeping and waking take several microseconds, which is as long as many flights.
bool landsAtOnce(uint64_t id, Pilot holder, uint32_t landings) {
  constexpr unsigned kSpins = 64;
  for (unsigned attempt = 0; attempt < kSpins; ++attempt) {
    backOff(attempt);
    if (runwayOf(id).landings.load() != landings) return holderOf(id) != holder.number;
  }
  return false;
}

}  // namespace

Pilot Pilot::ofThisThread(uint64_t number) {
  Pilot pilot{number};
  pthread_getcpuclockid(pthread_self(), &pilot.processor_clock);
  return pilot;
}

bool othersMayCall() { return !&__libc_single_threaded || !__libc_single_threaded; }

Flight::Turn Flight::join(uint64_t id, Pilot pilot, uint64_t patience) {
  Runway& runway = runwayOf(id);
  runway.lock.lock();
  const Pilot holder = runway.pilotOf(id);
  const uint32_t landings = runway.landings.load(std::memory_order_relaxed);
  if (holder.number == 0) {
    id_ = id;
    pilot_ = pilot;
    next_ = std::exchange(runway.first, this);
  }
  runway.lock.unlock();
  if (holder.number == 0) return Turn::Claimed;
  if (holder.number == pilot.number || patience == 0) return Turn::Alone;
  if (landsAtOnce(id, holder, landings)) return Turn::Waited;

  Wait wait{pilot.number, id};
  if (!enterWait(wait)) return Turn::Alone;
  const KeepErrno keep;
  const bool landed = sleepUntilLanded(id, holder, patience);
  leaveWait(wait);
  return landed ? Turn::Waited : Turn::GaveUp;
}

void Flight::unclaim() {
  Runway& runway = runwayOf(id_);
  {
    const std::lock_guard guard(runway.lock);
    Flight** link = &runway.first;
    while (*link && *link != this) link = &(*link)->next_;
    if (*link) *link = next_;
    pilot_ = {};
  }
  ++runway.landings;
  if (runway.sleepers == 0) return;
  const KeepErrno keep;
  kernel::call(SYS_futex, &runway.landings, FUTEX_WAKE_PRIVATE, INT32_MAX);
}

void forgetFlights() { new (&airfield) Airfield; }

}  // namespace memoize::runtime
