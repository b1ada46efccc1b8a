// Lets threads that miss on the same key wait for the one that is computing it.
//
// A flight is only a hint: a waiter looks the key up again afterwards, and computes it if it is still not there. So a
// wait may end at any time, and it does wherever it might not otherwise: a thread never waits for itself, nor in a ring
// of waiters, nor long for a thread that seems to wait for something that we cannot see, such as the waiter's own task.

#pragma once

#include <cstdint>
#include <ctime>

namespace memoize::runtime {

// A thread, as those who wait for it know it.
struct Pilot {
  static Pilot ofThisThread(uint64_t number);

  uint64_t number = 0;
  clockid_t processor_clock = CLOCK_MONOTONIC;
};

// False while the process has only ever had one thread.
bool othersMayCall();

class Flight {
 public:
  enum class Turn { Claimed, Waited, Alone, GaveUp };

  bool isClaimed() const { return pilot_.number != 0; }

  // Claims `id`, or waits for the thread that has, for at most about `patience` nanoseconds if it is busy and a fifth
  // of that if it is idle. Alone means that another has it and no wait was made.
  Turn join(uint64_t id, Pilot pilot, uint64_t patience);

  // Wakes those who wait. Does nothing unless it is claimed.
  void land() {
    if (isClaimed()) unclaim();
  }

 private:
  void unclaim();

  Flight* next_ = nullptr;
  uint64_t id_ = 0;
  Pilot pilot_;

  friend struct Runway;
};

// For the child of a fork, where no one is left to land them or to wait.
void forgetFlights();

}  // namespace memoize::runtime
