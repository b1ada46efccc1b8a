#include "analysis/places/Accesses.h"

#include "clang/AST/Expr.h"
#include "llvm/ADT/SetVector.h"

namespace memoize {

using namespace clang;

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
    case AccessKind::Synchronised: return Access::Synchronised;
  }
  return Access::Address;
}

/// Finds out why an access is trusted.
Access withTrustee(const Subject& subject, Access access) {
  if (!access.trusted) return access;
  WholeProgram& program = subject.program;
  std::vector<std::string> names = program.namesTrustedBy(program.idOf(subject.function));
  FunctionId last = kNoFunction;
  for (const Witness* step = access.witness; step && step->callee != kNoFunction; step = step->next) {
    last = step->callee;
    if (access.isVouched) continue;
    if (program.isTrusted(last, names)) {
      access.isVouched = !program.isTrusted(last, {});
      if (access.trustee == kNoFunction) access.trustee = last;
    }
    llvm::append_range(names, program.namesTrustedBy(last));
  }
  access.isUnseen |= last != kNoFunction && !isLibrary(program.declarationOf(last)) &&
                     !program.libraryEntryOf(program.declarationOf(last)) && !program.importedSummary(last) &&
                     !program.definitionOf(last);
  return access;
}

/// Whether a container, an optional or a variant is at work. Allocators and the algorithms of std::ranges hold nothing.
bool isManaged(WholeProgram& program, const Witness* witness) {
  for (; witness && witness->callee != kNoFunction; witness = witness->next) {
    const auto* method = dyn_cast<CXXMethodDecl>(&program.declarationOf(witness->callee));
    if (method && method->isInstance() && isLibrary(*method) && !method->getParent()->isEmpty() &&
        !method->getParent()->getName().contains("allocator"))
      return true;
  }
  return false;
}

/// The type of the function that an open call calls, or null if that is not certain.
const FunctionProtoType* prototypeOf(const Subject& subject, const Summary::OpenCall& call) {
  WholeProgram& program = subject.program;
  if (call.origin->function != kNoFunction)
    return program.declarationOf(call.origin->function).getType()->getAs<FunctionProtoType>();
  if (call.origin->site.location == 0) return nullptr;
  const FunctionDecl* caller = &subject.function;
  for (const Witness* step = call.witness; step && step->callee != kNoFunction; step = step->next)
    caller = program.definitionOf(step->callee);
  llvm::SmallSetVector<const FunctionProtoType*, 2> found;
  walk(caller ? caller->getBody() : nullptr, [&](const Stmt& part) {
    const auto* written = dyn_cast<CallExpr>(&part);
    if (written && !written->getDirectCallee() &&
        written->getExprLoc().getRawEncoding() == call.origin->site.location) {
      const QualType target = written->getCallee()->getType()->getPointeeType();
      found.insert(target.isNull() ? nullptr : target->getAs<FunctionProtoType>());
    }
    return true;
  });
  return found.size() == 1 ? found.front() : nullptr;
}

/// Nothing is known of an open call's target but its type, so it may read and write all that the type allows.
void accessArguments(const Subject& subject, const Summary::OpenCall& call, std::vector<Accesses>& accesses) {
  const Summary& summary = subject.summary;
  const Offset anywhere{Offset::kAnywhere, Offset::Indexed};
  Access pattern = withTrustee(subject, {Access::Read, {}, 1, true, call.witness});
  pattern.isUnseen = pattern.isOpen = true;
  const auto give = [&](Pointer pointer, QualType parameter) {
    const QualType target = parameter.isNull() ? QualType() : parameter->getPointeeType();
    const bool isNumberField = (pointer.offset.flags & Offset::InField) && !(pointer.offset.flags & Offset::Raw) &&
                               !target.isNull() && target->isArithmeticType() && !target->isCharType();
    const bool staysInside =
        isNumberField || (pointer.offset.flags & (Offset::InArray | Offset::Raw)) == Offset::InArray;
    Access access = pattern;
    access.offset = staysInside ? pointer.offset : pointer.offset.then(anywhere);
    accesses[pointer.node].push_back(access);
    access.kind = Access::Write;
    if (target.isNull() || !target.isConstQualified()) accesses[pointer.node].push_back(access);
  };

  const FunctionProtoType* prototype = prototypeOf(subject, call);
  const bool isVirtual = call.origin->function != kNoFunction;
  llvm::SetVector<NodeId> given;
  for (const auto& [slot, argument] : llvm::enumerate(call.arguments)) {
    if (isVirtual && slot == kThisSlot) continue;  // The call is refused unless that object is ignored.
    const bool isDeclared = prototype && slot >= kFirstArgument && slot - kFirstArgument < prototype->getNumParams();
    for (const Pointer pointer : argument) {
      give(pointer, isDeclared ? prototype->getParamType(slot - kFirstArgument) : QualType());
      given.insert(pointer.node);
    }
  }
  for (std::size_t next = 0; next < given.size(); ++next) {  // It grows as it is walked.
    for (const Summary::Store& store : summary.stores) {
      if (store.to != given[next] || summary.nodes[store.to].isExternal()) continue;
      for (const Pointer pointer : store.values) {
        give(pointer, {});
        given.insert(pointer.node);
      }
    }
  }
}

}  // namespace

std::vector<Accesses> accessesOf(const Subject& subject) {
  const Summary& summary = subject.summary;
  const bool trustsAll = subject.mark.assumesPure();
  std::vector<Accesses> accesses(summary.nodes.size());
  for (const Summary::Access& access : summary.accesses) {
    if (access.kind == AccessKind::Lifetime && isManaged(subject.program, access.witness)) continue;
    accesses[access.at.node].push_back(
        withTrustee(subject, {kindOf(access.kind), access.at.offset, std::max<std::int64_t>(access.size, 1),
                              trustsAll || access.trusted, access.witness, access.number}));
  }
  for (const Summary::OpenCall& call : summary.openCalls) {
    // Unseen code may make a virtual call on what it is given. PlaceFinder::object decides about the caller's objects.
    if (call.origin->function != kNoFunction && call.origin->site.location == 0) continue;
    const Access made = withTrustee(subject, {Access::Call, {}, 1, trustsAll || call.trusted, call.witness});
    for (const Pointer target : call.through) accesses[target.node].push_back(made);
    const FunctionId method = call.origin->function;
    if (method == kNoFunction || (made.trusted && !isLibrary(subject.program.declarationOf(method))))
      accessArguments(subject, call, accesses);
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
