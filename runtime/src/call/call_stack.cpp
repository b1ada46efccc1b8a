#include "call/call_stack.h"

namespace memoize::runtime {

CallStack::~CallStack() {
  while (top_) remove(*top_);
  while (spare_) destroy(takeSpare());
}

Call* CallStack::search(memoize_ticket ticket) {
  Call* call = top_;
  while (call && call->ticket > ticket) call = call->below;
  if (!call || call->ticket != ticket) return nullptr;
  discardAbove(call);
  return call;
}

// Stacks grow down, so a live call's frame is not below that of a call made inside it. Frames that are level may be
// one frame, shared by inlining; but two live calls cannot have the same token.
void CallStack::discardAbandonedSlowly(Origin origin) {
  const Call* kept = top_;
  for (const Call* call = top_; call && call->origin.frame <= origin.frame + kFrameSlack; call = call->below)
    if (call->origin.frame + kFrameSlack < origin.frame || call->origin.token == origin.token) kept = call->below;
  discardAbove(kept);
}

void CallStack::discardAbove(const Call* kept) {
  for (Call* call = top_; call != kept;) {
    Call& abandoned = *std::exchange(call, call->below);
    if (abandoned.stage == Call::Stage::Computing) remove(abandoned);
  }
}

}  // namespace memoize::runtime
