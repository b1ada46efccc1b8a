// A thread's unfinished calls, innermost first. Tickets rise from the bottom to the top.
//
// A call that is left by longjmp is never ended. It is discarded when the call around it resumes, or when a later
// call's origin shows that its frame is gone. On a thread that switches stacks this may discard a live call, whose
// ticket then finds nothing: a result is lost, never mixed up.

#pragma once

#include "call/call.h"

namespace memoize::runtime {

class CallStack {
 public:
  CallStack() = default;
  CallStack(const CallStack&) = delete;
  ~CallStack();

  // Makes tickets unique in the process, in case a suspended call resumes on another thread.
  void numberTicketsFor(uint64_t thread_number) {
    last_ticket_ = thread_number % (1 << 19) << 44 | MEMOIZE_TICKET_MISS;
  }

  // Returns null if there is no memory.
  Call* push(Function& function, Origin origin) {
    discardAbandoned(origin);
    Call* const call = MEMOIZE_LIKELY(spare_) ? takeSpare() : create<Call>();
    if (!call) return nullptr;
    call->below = std::exchange(top_, call);
    ++depth_;
    call->ticket = ++last_ticket_;
    call->origin = origin;
    call->function = &function;
    return call;
  }

  // Returns null if the call has ended or was discarded. Discards the abandoned calls above it.
  Call* find(memoize_ticket ticket) { return MEMOIZE_LIKELY(top_ && top_->ticket == ticket) ? top_ : search(ticket); }

  void remove(Call& call) {
    Call** link = &top_;
    while (*link != &call) link = &(*link)->below;
    *link = call.below;
    --depth_;
    if (call.errand == Call::Errand::Verify) --verifying_;
    call.reset();
    if (MEMOIZE_UNLIKELY(spares_ == kMaxSpares)) return destroy(&call);
    ++spares_;
    call.below = std::exchange(spare_, &call);
  }

  size_t depth() const { return depth_; }
  Call* top() const { return top_; }

  void discardAbandoned(Origin origin) {
    if (top_ && top_->origin.frame <= origin.frame + kFrameSlack) discardAbandonedSlowly(origin);
  }

  // Hits inside a verification are not verified again, which would make a recursive function exponential.
  bool verifying() const { return verifying_ != 0; }
  void startVerifying(Call& call) {
    call.errand = Call::Errand::Verify;
    ++verifying_;
  }

 private:
  static constexpr unsigned kMaxSpares = 32;
  static constexpr uintptr_t kFrameSlack = 128;  // within one frame, the stack pointer moves to pass arguments

  Call* takeSpare() {
    --spares_;
    return std::exchange(spare_, spare_->below);
  }
  Call* search(memoize_ticket ticket);
  void discardAbandonedSlowly(Origin origin);
  void discardAbove(const Call* kept);

  Call* top_ = nullptr;
  Call* spare_ = nullptr;
  size_t depth_ = 0;
  unsigned spares_ = 0;
  unsigned verifying_ = 0;
  memoize_ticket last_ticket_ = MEMOIZE_TICKET_MISS;
};

}  // namespace memoize::runtime
