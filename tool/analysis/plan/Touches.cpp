#include "analysis/plan/Touches.h"

#include "llvm/ADT/SetVector.h"

namespace memoize {
namespace {

Touch::Kind kindOf(AccessKind kind) {
  switch (kind) {
    case AccessKind::Read: return Touch::Read;
    case AccessKind::Write: return Touch::Write;
    case AccessKind::Free: return Touch::Free;
    case AccessKind::Address: return Touch::Address;
    case AccessKind::Capacity: return Touch::Capacity;
    case AccessKind::Alignment: return Touch::Alignment;
  }
  return Touch::Address;
}

/// Nothing is known of an open call's target, so it may read and write all that it is given.
void touchArguments(const Summary& summary, const Summary::OpenCall& call, std::vector<Touches>& touches) {
  PointerSet given;
  for (const PointerSet& argument : call.arguments) given.insert(argument);
  for (bool grew = true; std::exchange(grew, false);) {
    for (const Summary::Store& store : summary.stores) {
      const bool isGiven = llvm::any_of(given, [&](Pointer pointer) { return pointer.node == store.to; });
      if (isGiven && !summary.nodes[store.to].isExternal()) grew |= given.insert(store.values);
    }
  }
  for (const Pointer pointer : given) {
    const Shift anywhere{Shift::kAnywhere, Shift::Indexed};
    for (const Touch::Kind kind : {Touch::Read, Touch::Write}) {
      touches[pointer.node].push_back({kind, pointer.shift.then(anywhere), 1, true, call.witness});
    }
  }
}

}  // namespace

std::vector<Touches> touchesOf(const Summary& summary, bool vouchForAll) {
  std::vector<Touches> touches(summary.nodes.size());
  for (const Summary::Access& access : summary.accesses) {
    touches[access.at.node].push_back({kindOf(access.kind), access.at.shift, std::max<std::int64_t>(access.size, 1),
                                       vouchForAll || access.vouched, access.witness, access.number});
  }
  for (const Summary::OpenCall& call : summary.openCalls) {
    bool isOutside = false;
    for (const Pointer target : call.through) {
      touches[target.node].push_back({Touch::Call, {}, 1, vouchForAll || call.vouched, call.witness});
      NodeId root = target.node;
      for (const Summary::Load& load : llvm::reverse(summary.loads)) root = load.to == root ? load.from : root;
      isOutside |= summary.nodes[root].kind == Object::Parameter || summary.nodes[root].kind == Object::Global;
    }
    if (isOutside && call.origin->function == kNoFunction) touchArguments(summary, call, touches);
  }

  // A load takes its witness from what it leads to.
  std::vector<const Witness*> reasons(summary.nodes.size());
  for (const Summary::Compare& compare : summary.compares)
    reasons[compare.left] = reasons[compare.right] = compare.witness;
  for (NodeId node = 0; node < touches.size(); ++node) {
    if (!touches[node].empty()) reasons[node] = touches[node].front().witness;
  }
  for (bool grew = true; std::exchange(grew, false);) {
    for (const Summary::Load& load : summary.loads) {
      if (reasons[load.from] || !reasons[load.to]) continue;
      reasons[load.from] = reasons[load.to];
      grew = true;
    }
  }
  for (const Summary::Load& load : summary.loads) {
    if (reasons[load.to])
      touches[load.from].push_back({Touch::Load, {load.offset, 0}, 1, false, reasons[load.to], false, load.to});
  }
  return touches;
}

std::vector<NodeId> nodesBeneath(const Touches& touches, const std::vector<Touches>& all) {
  llvm::SetVector<NodeId, std::vector<NodeId>> nodes;
  const auto follow = [&](const Touches& from) {
    for (const Touch& touch : from) {
      if (touch.kind == Touch::Load) nodes.insert(touch.loaded);
    }
  };
  follow(touches);
  for (std::size_t next = 0; next < nodes.size();) follow(all[nodes[next++]]);  // It grows as it is walked.
  return nodes.takeVector();
}

}  // namespace memoize
