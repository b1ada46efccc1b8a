#include "support/undisturbed.h"

#include <initializer_list>

namespace memoize::runtime {

Undisturbed::Undisturbed() {
  sigset_t blocked;
  sigfillset(&blocked);
  for (const int fault : {SIGSEGV, SIGBUS, SIGFPE, SIGILL, SIGTRAP, SIGSYS}) sigdelset(&blocked, fault);
  pthread_sigmask(SIG_BLOCK, &blocked, &mask_);
  sigpending(&pending_);
}

Undisturbed::~Undisturbed() {
  sigset_t pending;
  sigpending(&pending);
  for (const int number : {SIGPIPE, SIGXFSZ}) {
    if (!sigismember(&pending, number) || sigismember(&pending_, number)) continue;
    sigset_t ours;
    sigemptyset(&ours);
    sigaddset(&ours, number);
    const timespec no_wait{};
    sigtimedwait(&ours, nullptr, &no_wait);
  }
  pthread_sigmask(SIG_SETMASK, &mask_, nullptr);
}

}  // namespace memoize::runtime
