#include "support/undisturbed.h"

#include "support/kernel.h"

namespace memoize::runtime {
namespace {

SignalSet pendingSignals() {
  SignalSet pending;
  kernel::call(SYS_rt_sigpending, &pending.set, SignalSet::kKernelBytes);
  return pending;
}

}  // namespace

Undisturbed::Undisturbed() {
  const SignalSet blocked = SignalSet::allBut({SIGSEGV, SIGBUS, SIGFPE, SIGILL, SIGTRAP, SIGSYS});
  pthread_sigmask(SIG_BLOCK, &blocked.set, &mask_.set);
  pending_ = pendingSignals();
}

Undisturbed::~Undisturbed() {
  const SignalSet pending = pendingSignals();
  for (const int number : {SIGPIPE, SIGXFSZ}) {
    if (!pending.contains(number) || pending_.contains(number)) continue;
    const SignalSet ours = SignalSet::of(number);
    const timespec no_wait{};
    kernel::call(SYS_rt_sigtimedwait, &ours.set, nullptr, &no_wait, SignalSet::kKernelBytes);
  }
  pthread_sigmask(SIG_SETMASK, &mask_.set, nullptr);
}

}  // namespace memoize::runtime
