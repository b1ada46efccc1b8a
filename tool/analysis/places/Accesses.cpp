#include "analysis/places/Accesses.h"

#include "llvm/ADT/SetVector.h"

namespace memoize {
namespace {

Access::Kind kindOf(AccessKind kind) {
  switch (kind) {
    case AccessKind::Read: return Access::Read;
    case AccessKind::Write: return Access::Write;
    case AccessKind::Free: return Access::Free;
    case AccessKind::Address: return Access::Address;
    case AccessKind::Capacity: return Access::Capacity;
    case AccessKind::Alignment: return Access::Alignment;
    case AccessKind::Lifetime: return Access::Lifetime;
  }
  return Access::Address;
}

/// Nothing is known of an open call's target, so it may read and write all that it is given.
void accessArguments(const Summary& summary, const Summary::OpenCall& call, std::vector<Accesses>& accesses) {
  PointerSet given;
  for (const PointerSet& argument : call.arguments) given.insert(argument);
  for (bool grew = true; std::exchange(grew, false);) {
    for (const Summary::Store& store : summary.stores) {
      const bool isGiven = llvm::any_of(given, [&](Pointer pointer) { return pointer.node == store.to; });
      if (isGiven && !summary.nodes[store.to].isExternal()) grew |= given.insert(store.values);
    }
  }
  for (const Pointer pointer : given) {
    const Offset anywhere{Offset::kAnywhere, Offset::Indexed};
    for (const Access::Kind kind : {Access::Read, Access::Write}) {
      accesses[pointer.node].push_back({kind, pointer.offset.then(anywhere), 1, true, call.witness});
    }
  }
}

}  // namespace

std::vector<Accesses> accessesOf(const Summary& summary, bool trustsAll) {
  std::vector<Accesses> accesses(summary.nodes.size());
  for (const Summary::Access& access : summary.accesses) {
    accesses[access.at.node].push_back({kindOf(access.kind), access.at.offset, std::max<std::int64_t>(access.size, 1),
                                        trustsAll || access.trusted, access.witness, access.number});
  }
  for (const Summary::OpenCall& call : summary.openCalls) {
    bool isOutside = false;
    for (const Pointer target : call.through) {
      accesses[target.node].push_back({Access::Call, {}, 1, trustsAll || call.trusted, call.witness});
      NodeId root = target.node;
      for (const Summary::Load& load : llvm::reverse(summary.loads)) root = load.to == root ? load.from : root;
      isOutside |= summary.nodes[root].kind == Object::Parameter || summary.nodes[root].kind == Object::Global;
    }
    if (isOutside && call.origin->function == kNoFunction) accessArguments(summary, call, accesses);
  }

  // A load takes its witness from what it leads to.
  std::vector<const Witness*> reasons(summary.nodes.size());
  for (const Summary::Compare& compare : summary.compares)
    reasons[compare.left] = reasons[compare.right] = compare.witness;
  for (NodeId node = 0; node < accesses.size(); ++node) {
    if (!accesses[node].empty()) reasons[node] = accesses[node].front().witness;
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
      accesses[load.from].push_back({Access::Load, {load.offset, 0}, 1, false, reasons[load.to], false, load.to});
  }
  return accesses;
}

std::vector<NodeId> nodesBeneath(const Accesses& accesses, const std::vector<Accesses>& all) {
  llvm::SetVector<NodeId, std::vector<NodeId>> nodes;
  const auto follow = [&](const Accesses& from) {
    for (const Access& access : from) {
      if (access.kind == Access::Load) nodes.insert(access.loaded);
    }
  };
  follow(accesses);
  for (std::size_t next = 0; next < nodes.size();) follow(all[nodes[next++]]);  // It grows as it is walked.
  return nodes.takeVector();
}

}  // namespace memoize
