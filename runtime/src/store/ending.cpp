#include "store/ending.h"

#include <csignal>

#include "process/registry.h"

namespace memoize::runtime {

// A signal is blocked while its handler runs, and seldom otherwise.
Ending endingNow() {
  if (isUnloading()) return Ending::Unloading;
  sigset_t blocked;
  pthread_sigmask(SIG_BLOCK, nullptr, &blocked);
  for (int number = 1; number < NSIG; ++number) {
    struct sigaction action{};
    if (sigismember(&blocked, number) == 1 && sigaction(number, nullptr, &action) == 0 &&
        action.sa_handler != SIG_DFL && action.sa_handler != SIG_IGN)
      return Ending::ExitFromHandler;
  }
  return Ending::Exit;
}

}  // namespace memoize::runtime
