#include "store/ending.h"

#include <csignal>

#include "process/registry.h"
#include "support/signal_set.h"

// NOLINTNEXTLINE(bugprone-reserved-identifier)
MEMOIZE_API int __sigaction(int number, const struct sigaction* action, struct sigaction* before);

namespace memoize::runtime {

// A signal is blocked while its handler runs, and seldom otherwise.
Ending endingNow() {
  if (isUnloading()) return Ending::Unloading;
  const KeepErrno keep;
  SignalSet blocked;
  pthread_sigmask(SIG_BLOCK, nullptr, &blocked.set);
  for (int number = 1; number < NSIG; ++number) {
    struct sigaction action{};
    if (blocked.contains(number) && __sigaction(number, nullptr, &action) == 0 && action.sa_handler != SIG_DFL &&
        action.sa_handler != SIG_IGN)
      return Ending::ExitFromHandler;
  }
  return Ending::Exit;
}

}  // namespace memoize::runtime
