#include "analysis/places/Trust.h"

#include <array>

#include "analysis/places/Witnesses.h"

namespace memoize {

using namespace clang;

namespace {

bool isStaticLocal(const Cursor& cursor) {
  const auto* variable = dyn_cast_if_present<VarDecl>(cursor.path.root);
  return variable && variable->isStaticLocal();
}

bool isOrDerivesFrom(const CXXRecordDecl& record, const Decl* other) {
  bool found = false;
  // The two may come from different units.
  const auto* named = dyn_cast_if_present<CXXRecordDecl>(other);
  forEachSubobject(record, [&](const CXXRecordDecl& part, std::int64_t /*offset*/) {
    found |= named && qualifiedName(part) == qualifiedName(*named);
  });
  return found;
}

/// Whether the function changes anything that it reaches from `this`.
bool changesOwnObject(const Summary& summary) {
  return llvm::any_of(summary.accesses, [&](const Summary::Access& access) {
    NodeId root = access.at.node;
    for (const Summary::Load& load : llvm::reverse(summary.loads)) root = load.to == root ? load.from : root;
    return access.kind == AccessKind::Write && summary.nodes[root] == Object{Object::Parameter, kThisSlot};
  });
}

/// Whether a number, or an array that is counted in, is also read for its value, as one that is changed and then
/// restored is. A `trust` clause or `mutable` says that it is a cache.
bool isReadForValue(const Cursor& cursor, const Accesses& accesses) {
  const auto isMutable = [](const FieldDecl* step) { return step && step->isMutable(); };
  const auto isUpdate = [](const Access& access) { return (access.offset.flags & Offset::Updated) != 0; };
  const bool isCounter = cursor.type->isArithmeticType() || (cursor.type->isArrayType() && find(accesses, isUpdate));
  return isCounter && llvm::none_of(cursor.path.steps, isMutable) && find(accesses, [&](const Access& access) {
           return access.kind == Access::Read && !access.isVouched && !isUpdate(access);
         });
}

/// As opposed to a library's code.
bool isByUser(WholeProgram& program, const Access& access) {
  FunctionId last = kNoFunction;
  for (const Witness* step = access.witness; step && step->callee != kNoFunction; step = step->next)
    last = step->callee;
  return last == kNoFunction || !isLibrary(program.declarationOf(last));
}

/// The callees on the way that are the user's own and that a clause can name, innermost first.
std::vector<FunctionId> ownCalleesOf(WholeProgram& program, const Witness* witness) {
  std::vector<FunctionId> callees;
  for (; witness && witness->callee != kNoFunction; witness = witness->next) {
    if (!isLibrary(program.declarationOf(witness->callee)) && canBeTrusted(program, witness->callee))
      callees.insert(callees.begin(), witness->callee);
  }
  return callees;
}

}  // namespace

bool isChannel(QualType type) {
  const RecordDecl* record = type->getBaseElementTypeUnsafe()->getAsRecordDecl();
  if (!record || !isLibrary(*record)) return false;
  const NamedDecl* named = record->getTypedefNameForAnonDecl();
  if (!named) named = record;
  constexpr std::array kWords = {"FILE", "stream", "basic_ios", "ios_base",           "mutex", "pthread_",
                                 "mtx_", "atomic", "once_flag", "condition_variable", "sem_t", "lock_t"};
  return named->getIdentifier() &&
         llvm::any_of(kWords, [&](StringRef word) { return named->getName().contains(word); });
}

bool hasNoOutputs(const FunctionDecl& function) {
  return function.getReturnType()->isVoidType() && llvm::all_of(function.parameters(), [](const ParmVarDecl* one) {
           const QualType target = one->getType()->getPointeeType();
           return target.isNull() || target.isConstQualified() || isChannel(target);
         });
}

std::optional<Advice> adviceToTrustSilent(WholeProgram& program, const Witness* witness) {
  for (const FunctionId callee : ownCalleesOf(program, witness)) {
    if (hasNoOutputs(program.declarationOf(callee))) return Advice{Advice::TrustCallee, nameOf(program, callee)};
  }
  return std::nullopt;
}

bool Trust::owns(FunctionId callee, const Cursor& cursor) const {
  const FunctionDecl& declaration = subject_.program.declarationOf(callee);
  if (isLibrary(declaration) || !subject_.program.definitionOf(callee)) return false;
  const Summary& summary = subject_.summaries.of(callee);
  if (cursor.root == Cursor::Global && llvm::is_contained(summary.nodes, cursor.location.root)) return true;
  const auto* method = dyn_cast<CXXMethodDecl>(&declaration);
  if (!method) return false;
  const CXXRecordDecl& record = *method->getParent();
  const auto isItsField = [&](const FieldDecl* step) { return step && isOrDerivesFrom(record, step->getParent()); };
  return (llvm::any_of(cursor.path.steps, isItsField) ||
          isOrDerivesFrom(record, cursor.type->getBaseElementTypeUnsafe()->getAsCXXRecordDecl())) &&
         changesOwnObject(summary);
}

bool Trust::isOwn(const Cursor& cursor, const Access& access) const {
  if (!access.trusted || cursor.root == Cursor::Parameter) return false;
  if (cursor.isChannel || isStaticLocal(cursor)) return true;
  if (access.trustee != kNoFunction && owns(access.trustee, cursor)) return true;
  return !access.isUnseen && (subject_.mark.assumesPure() || access.trustee == kNoFunction);
}

/// `settings["rate"]` may insert, but it is how a map is read.
bool Trust::isLookup(const Access& write) const {
  for (const Witness* step = write.witness; step && step->callee != kNoFunction; step = step->next) {
    const FunctionDecl& callee = subject_.program.declarationOf(step->callee);
    if (isLibrary(callee) && callee.getOverloadedOperator() == OO_Subscript) return true;
  }
  return false;
}

/// True of a counter or a cache. False of a table of which only one column is counted in.
bool Trust::readsOnlyWhatItWrites(const Cursor& cursor, const Accesses& accesses) const {
  Accesses writes;
  llvm::copy_if(accesses, std::back_inserter(writes), changes);
  const bool looksUp = std::erase_if(writes, [&](const Access& write) { return isLookup(write); }) > 0;
  if (writes.empty()) return false;
  // It adds to a container, or replaces it.
  const auto isByContainer = [&](const Access& write) {
    return !write.isBeneath && !(write.number && isByUser(subject_.program, write));
  };
  if (!subject_.shapes.isPlain(cursor.type) && find(writes, isByContainer)) return true;
  const bool isBeneath = llvm::all_of(writes, [](const Access& write) { return write.isBeneath; });
  return llvm::all_of(accesses, [&](const Access& read) {
    if (read.kind != Access::Read || read.isBeneath != isBeneath) return true;
    // A map compares its keys, and each lookup finds another node of the summary.
    if (looksUp && !isByUser(subject_.program, read)) return true;
    return find(writes, [&](const Access& write) {
             return (looksUp || write.loaded == read.loaded) &&
                    (read.isAnywhere() || write.overlaps(read.offset.bytes, read.size));
           }) != nullptr;
  });
}

bool Trust::dropVouched(const Cursor& cursor, const Clause* clause, Accesses& accesses) const {
  const auto isOwnHere = [&](const Access& access) { return !clause && isOwn(cursor, access); };
  // That a call through a pointer may write an object, or that a write may land anywhere in the struct around it, does
  // not show that the object is no input.
  const bool isPrivate = cursor.isChannel || isStaticLocal(cursor);
  Accesses own;
  llvm::copy_if(accesses, std::back_inserter(own), [&](const Access& access) {
    const bool isGuess =
        access.isOpen || (access.changes() && access.isAnywhere() && !access.isBeneath && !cursor.path.steps.empty());
    return (isPrivate || !isGuess) && isOwnHere(access);
  });
  const bool isState = find(own, changes) && (cursor.isChannel || readsOnlyWhatItWrites(cursor, own)) &&
                       (isPrivate || !isReadForValue(cursor, own));
  const bool isInput = cursor.type.isConstQualified() || (clause && clause->kind == Clause::In);
  std::erase_if(accesses, [&](const Access& access) {
    const bool isCall = access.kind == Access::Call;
    const bool isWrite = access.changes() || access.kind == Access::Lifetime;
    if (cursor.isIgnored) return access.trusted || !(isWrite || isCall);
    if (isWrite) return access.trusted && (isInput || isOwnHere(access));
    return isState && isOwnHere(access) && (!isCall || access.isVouched || cursor.isChannel);
  });
  return isState;
}

bool Trust::excuses(const Cursor& cursor, const Access& access) const {
  if (cursor.root != Cursor::Global || !access.trusted) return false;
  if (cursor.isChannel) return true;
  return access.isVouched && owns(access.trustee, cursor) &&
         (cursor.expression.empty() || hasNoOutputs(subject_.program.declarationOf(access.trustee)));
}

std::optional<Advice> Trust::adviceToSkip(const Cursor& cursor, const Access& write, const Accesses& accesses) const {
  if (write.trusted || cursor.root == Cursor::Parameter) return std::nullopt;
  if (cursor.isChannel) return adviceToSkipCall(subject_.program, write.witness);
  for (const FunctionId callee : ownCalleesOf(subject_.program, write.witness)) {
    if (owns(callee, cursor)) return Advice{Advice::TrustCallee, nameOf(subject_.program, callee)};
  }
  // An array or a container that the function also reads is more likely its data than its own cache.
  const bool isData = !cursor.type->isArithmeticType() || cursor.isPointee;
  if (write.isUnseen || (isData && !isStaticLocal(cursor) && find(accesses, Access::Read))) return std::nullopt;
  return Advice{Advice::AssumePure};
}

std::optional<Advice> Trust::adviceToExcuse(const Cursor& cursor, const Access& read) const {
  const bool canName = !cursor.expression.empty() && cursor.name != "this";
  const bool isSilent = read.isVouched && hasNoOutputs(subject_.program.declarationOf(read.trustee));
  if (canName && read.trusted && (cursor.isChannel || isSilent))
    return Advice{Advice::Ignore, StringRef(cursor.name).ltrim('*').str()};
  if (cursor.root != Cursor::Global || read.isVouched || read.changes()) return std::nullopt;
  for (const FunctionId callee : ownCalleesOf(subject_.program, read.witness)) {
    const FunctionDecl& declaration = subject_.program.declarationOf(callee);
    if (hasNoOutputs(declaration) && owns(callee, cursor))
      return Advice{Advice::TrustCallee, nameOf(subject_.program, callee)};
  }
  return std::nullopt;
}

}  // namespace memoize
