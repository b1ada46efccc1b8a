// A scope for input and output that the program should not notice, and that it cannot interrupt.

#pragma once

#include <pthread.h>

#include "support/float_scope.h"
#include "support/signal_set.h"
#include "support/system.h"
#include "support/this_thread.h"

namespace memoize::runtime {

// Keeps errno and the floating-point state, bars reentry, puts off cancellation and signals, and swallows the SIGPIPE
// or SIGXFSZ of a write that fails.
// A thread that is started in it has all signals blocked for good.
class Undisturbed {
 public:
  Undisturbed();
  Undisturbed(const Undisturbed&) = delete;
  ~Undisturbed();

 private:
  const KeepErrno keep_errno_;
  const NoCancellation no_cancellation_;
  const FloatScope float_scope_;
  const NoReentry no_reentry_;
  SignalSet mask_;
  SignalSet pending_;
};

class UndisturbedLock {
 public:
  explicit UndisturbedLock(pthread_mutex_t& mutex) : mutex_(mutex) { pthread_mutex_lock(&mutex); }
  UndisturbedLock(const UndisturbedLock&) = delete;
  ~UndisturbedLock() { pthread_mutex_unlock(&mutex_); }

 private:
  const Undisturbed undisturbed_;
  pthread_mutex_t& mutex_;
};

}  // namespace memoize::runtime
