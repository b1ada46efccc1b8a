#include "analysis/effects/Print.h"

#include "diagnostics/Effects.h"

namespace memoize {

void print(llvm::raw_ostream& out, const Summary& summary, NameOf nameOf) {
  const auto node = [&](NodeId id, Offset offset = {}) {
    return toString(summary.nodes[id], nameOf) + toString(offset);
  };
  const auto set = [&](const PointerSet& pointers) {
    std::string text;
    for (const Pointer pointer : pointers) text += (text.empty() ? "" : ", ") + node(pointer.node, pointer.offset);
    return "{" + text + "}";
  };
  if (summary.tooLarge) out << "  too large\n";
  for (const Summary::Load& load : summary.loads)
    out << "  " << node(load.from, {load.offset, 0}) << " points to " << node(load.to) << '\n';
  for (const Summary::Store& store : summary.stores)
    out << "  store " << set(store.values) << " at " << node(store.to, {store.offset, 0}) << '\n';
  for (const Summary::Access& access : summary.accesses) {
    out << "  " << toString(access.kind) << ' ' << access.size << " bytes at " << node(access.at.node, access.at.offset)
        << (access.trusted ? ", trusted\n" : "\n");
  }
  for (const Summary::Compare& compare : summary.compares)
    out << "  compare " << node(compare.left) << " with " << node(compare.right) << '\n';
  for (const Summary::OpenCall& call : summary.openCalls) {
    out << "  call through " << set(call.through) << " with";
    for (const PointerSet& argument : call.arguments) out << ' ' << set(argument);
    out << '\n';
  }
  if (!summary.returned.empty()) out << "  return " << set(summary.returned) << '\n';
  for (const Summary::Performed& performed : summary.effects)
    out << "  effect: " << describe(*performed.effect) << '\n';
  if (summary.mayNotReturn) out << "  may not return\n";
}

}  // namespace memoize
