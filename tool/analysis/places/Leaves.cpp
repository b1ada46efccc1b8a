// Makes places of the objects that are stored whole, or says why it cannot.
#include "analysis/places/PlaceFinder.h"
#include "analysis/places/Witnesses.h"

namespace memoize {

using namespace clang;
using llvm::Error;

namespace {

/// The size of what is read, if that is always one number at the start, as in `*(const int*)p`.
std::optional<std::int64_t> sizeOfOneNumber(const Accesses& accesses) {
  const auto isSame = [&](const Access& access) {
    return access.kind == Access::Read && access.number && access.offset.bytes == 0 &&
           access.size == accesses[0].size && !(access.offset.flags & (Offset::Indexed | Offset::InArray));
  };
  return llvm::all_of(accesses, isSame) && accesses[0].size <= 8 ? std::optional(accesses[0].size) : std::nullopt;
}

}  // namespace

Error PlaceFinder::checkAddresses(const Cursor& cursor, const Accesses& accesses) {
  if (cursor.isIgnored) return Error::success();
  const bool isFixed = cursor.root == Cursor::Global && cursor.isConstant;
  for (const Access& access : accesses) {
    if (access.trusted || isFixed) continue;
    if (access.kind == Access::Address)
      return effect(access, "it depends on the address or the dynamic type of " + cursor.describe(), "used here");
    if (access.kind == Access::Capacity)
      return effect(access, "it depends on the capacity of " + cursor.describe(), "read here");
  }
  return Error::success();
}

/// A key holds the elements of a view, and neither what follows them nor where they lie.
Error PlaceFinder::checkViews(const Cursor& cursor, const Accesses& accesses) {
  for (const Access& access : accesses) {
    if (!access.isBeneath || access.trusted || !(access.offset.flags & (Offset::Unbounded | Offset::Placed))) continue;
    if (isForeign(cursor.type) || !shapes_.holdsView(cursor.type)) break;
    if (access.offset.flags & Offset::Unbounded) {
      return refusal(access, "it reads " + cursor.describe() + " as a C string, which may go on past the view's end",
                     "read here");
    }
    if (!shapes_.isView(cursor.type)) {
      return effect(access, "it depends on where the views in " + cursor.describe() + " lie", "compared here");
    }
  }
  return Error::success();
}

/// Leaves out what the user trusts and no key or value needs to hold.
void PlaceFinder::dropTrusted(const Cursor& cursor, const Clause* clause, Accesses& accesses) {
  const bool isState = cursor.root != Cursor::Parameter && !clause &&
                       find(accesses, [](const Access& access) { return access.trusted && access.changes(); });
  const bool isInput = cursor.type.isConstQualified() || (clause && clause->kind == Clause::In);
  std::erase_if(accesses, [&](const Access& access) {
    const bool isEffect = access.changes() || access.kind == Access::Call;
    if (cursor.isIgnored && !isEffect) return true;
    return access.trusted && (isState || cursor.isIgnored || (isInput && access.changes()));
  });
}

Error PlaceFinder::keyPointer(const Cursor& target, const Access& access, Part::Form form) {
  if (target.expression.empty())
    return access.trusted && target.root == Cursor::Global ? Error::success() : cannotName(target, access);
  const Part part{.form = form,
                  .expression = target.isPointee ? target.pointer : target.expression.apply(Expression::AddressOf),
                  .guards = target.guards};
  Path holder = target.path;
  if (target.isPointee) holder.steps.pop_back();
  Place place{.part = part,
              .path = holder,
              .name = target.name,
              .type = {},
              .links = target.links,
              .pointees = target.pointees};
  if (target.isBehindPointer() && !place.pointees.empty()) place.pointees.pop_back();
  std::erase_if(place.links, [&](const Link& link) { return link.pointer == part.expression; });
  places_.push_back(std::move(place));
  return Error::success();
}

Error PlaceFinder::function(const Cursor& cursor, const Accesses& accesses) {
  const Access* call = find(accesses, Access::Call);
  if (!call) return Error::success();
  const bool isTrusted =
      clauseFor(cursor, [](const Clause& clause) { return clause.kind == Clause::Trust; }) != nullptr;
  const Access* doubtful =
      isTrusted ? nullptr : find(accesses, [](const Access& t) { return t.kind == Access::Call && !t.trusted; });
  if (doubtful) {
    return refusal(*doubtful, "it calls through " + cursor.describe() + ", whose target is not known", "called here",
                   "trust(" + cursor.name + ")",
                   "if every function that it can point to is pure and reads no global that changes");
  }
  return cursor.isIgnored ? Error::success() : keyPointer(cursor, *call, Part::Address);
}

/// An object that is stored as one value, or with `indexed` an array of them.
Error PlaceFinder::leaf(const Cursor& cursor, const Accesses& own, const Access* indexed) {
  if (cursor.type->isFunctionType()) return function(cursor, own);
  const Clause* clause = memoryClauseFor(cursor);
  const bool isForeignType = isForeign(cursor.type);
  const bool holdsPointers = !isForeignType && !shapes_.isPlain(cursor.type) && !cursor.type->isVoidType();
  Accesses loads, beneath;
  llvm::copy_if(own, std::back_inserter(loads),
                [&](const Access& t) { return t.kind == Access::Load && (holdsPointers || !t.isAnywhere()); });
  for (const NodeId node : cursor.isClosed ? std::vector<NodeId>() : nodesBeneath(loads, accesses_)) {
    llvm::append_range(beneath, accesses_[node]);
    provenance_[node].push_back({cursor.isIgnored ? Provenance::Private : Provenance::Owned, cursor.name});
  }
  for (Access& access : beneath) access.isBeneath = true;
  Accesses accesses = own;
  if (cursor.isOwnCopy) std::erase_if(accesses, changes);
  if (cursor.isOwnCopy && shapes_.ownsAll(cursor.type)) std::erase_if(beneath, changes);
  llvm::append_range(accesses, beneath);
  std::erase_if(accesses, [](const Access& access) { return access.kind == Access::Load; });
  dropTrusted(cursor, clause, accesses);

  const Access* write = find(accesses, changes);
  if (write && cursor.root != Cursor::Parameter && !(clause && clause->kind != Clause::In)) {
    return cannotReplay(cursor, *write);
  }
  if (const Access* call = find(accesses, Access::Call)) {
    return refusal(*call, "it calls through " + cursor.describe() + ", whose target is not known", "called here");
  }
  if (Error error = checkAddresses(cursor, accesses)) return error;
  if (Error error = checkViews(cursor, accesses)) return error;
  // A string frees its buffer unless that lies within it, and the summary does not know "unless".
  const auto frees = [](const Access& t) { return t.kind == Access::Free && !(t.offset.flags & Offset::InArray); };
  if (const Access* release = find(own, frees)) {
    return refusal(*release, "it frees " + cursor.describe(), "freed here");
  }
  const bool isGenericParameter = subject_.function.isTemplateInstantiation() && cursor.root == Cursor::Parameter &&
                                  cursor.path.steps.empty() && !cursor.isIgnored &&
                                  shapes_.obstacle(cursor.type, Use::Input).empty();
  if (accesses.empty() && !clause && !isGenericParameter) return Error::success();
  if (cursor.isConstant && !write && (beneath.empty() || shapes_.isDeeplyConst(cursor.type))) return Error::success();

  const Access first = accesses.empty() ? Access{Access::Read, {}, 1, false, nullptr}
                       : write          ? *write
                                        : accesses.front();
  Error error = add(cursor, accesses, first, indexed, clause);
  if (error && cursor.root == Cursor::Global && !clause && llvm::all_of(accesses, isTrusted)) {
    llvm::consumeError(std::move(error));
    return Error::success();
  }
  return error;
}

Error PlaceFinder::add(const Cursor& cursor, const Accesses& accesses, const Access& first, const Access* indexed,
                       const Clause* clause) {
  if (cursor.expression.empty() || isForeign(cursor.type)) return cannotName(cursor, first);
  const auto witness = [](const Access* access) { return access ? access->witness : nullptr; };
  const Access* write = find(accesses, changes);
  Place place{
      .part = {.form = cursor.isPointee ? Part::Elements : Part::Object,
               .expression = cursor.isPointee ? cursor.pointer : cursor.expression,
               .count = cursor.isPointee ? Expression::integer(1) : Expression(),
               .guards = cursor.guards,
               .isOwnCopy = cursor.isOwnCopy},
      .path = cursor.path,
      .location = cursor.location,
      .name = cursor.name,
      .type = cursor.type,
      .links = cursor.links,
      .pointees = cursor.pointees,
      .clause = clause,
      .read = witness(find(accesses, Access::Read)),
      .written = witness(write),
      .needsCount = clause && (!clause->extent.empty() || (indexed && indexed->trusted)) ? nullptr : witness(indexed)};
  const QualType element = unit_.getBaseElementType(cursor.type);
  const std::int64_t unit = element->isRecordType() ? 1 : dataSize(unit_, element);
  place.writtenInPieces = find(accesses, [&](const Access& t) {
    return t.changes() && !t.trusted && ((t.offset.flags & Offset::Raw) || t.size % unit != 0);
  });

  if (!cursor.count.empty()) {
    place.part.count = cursor.count;
    place.needsCount = nullptr;
  }
  const CXXRecordDecl* record = cursor.type->getAsCXXRecordDecl();
  if (cursor.type->isVoidType()) {
    place.part.form = Part::Bytes;
    place.type = unit_.UnsignedCharTy;
    place.writtenInPieces = false;
    if (const std::optional<std::int64_t> size = place.needsCount ? sizeOfOneNumber(accesses) : std::nullopt) {
      place.part.count = Expression::integer(*size);
      place.needsCount = nullptr;
    }
  } else if (write && shapes_.libraryName(cursor.type) == "std::span" &&
             (cursor.isOwnCopy || cursor.type.isConstQualified())) {
    place.part = {.form = Part::Elements,
                  .expression = cursor.expression.method("data"),
                  .count = cursor.expression.method("size"),
                  .guards = cursor.guards};
    place.path = cursor.path.then(nullptr);
    place.location = {};
    place.type = shapes_.elementOf(cursor.type);
    place.read = witness(find(accesses, [](const Access& t) { return t.kind == Access::Read && t.isBeneath; }));
  } else if (record && record->isLambda() && !write && !cursor.isPointee && record->isTriviallyCopyable() &&
             pointerCells(unit_, cursor.type).empty()) {
    place.part.form = Part::Closure;
    place.type = {};
    places_.push_back(std::move(place));
    return Error::success();
  } else if (write && (cursor.isOwnCopy || unit_.getBaseElementType(cursor.type).isConstQualified())) {
    return effect(*write,
                  "it writes through " + cursor.describe() + ", which is " + (cursor.isOwnCopy ? "a copy" : "const"),
                  "written here");
  }
  if (Error error = checkStorable(cursor, place, accesses, first)) return error;
  places_.push_back(std::move(place));
  const Access* alignment = find(accesses, Access::Alignment);
  return alignment && !shapes_.mentions(cursor.type, "Eigen::") ? keyAlignment(cursor, *alignment) : Error::success();
}

Error PlaceFinder::checkStorable(const Cursor& cursor, const Place& place, const Accesses& accesses,
                                 const Access& first) {
  const bool isOutput = place.written || (place.clause && place.clause->kind != Clause::In);
  std::string obstacle = shapes_.obstacle(place.type, isOutput ? Use::Output : Use::Input);
  const bool hidesPointers = (cursor.type->isVoidType() || shapes_.isPlain(cursor.type)) &&
                             find(accesses, [](const Access& t) { return t.isBeneath; });
  if (obstacle.empty() && hidesPointers) obstacle = "it holds pointers that its type does not show";
  if (obstacle.empty() && cursor.isOwnCopy && shapes_.mentions(place.type, "std::unique_ptr"))
    obstacle = "the call takes ownership of it";
  if (obstacle.empty() && !shapes_.isDense(place.type) && shapes_.isPlain(place.type) && !place.type->isUnionType() &&
      find(accesses,
           [](const Access& t) { return t.kind == Access::Read && t.number && (t.offset.flags & Offset::Raw); })) {
    obstacle = "it is read as bytes, and some of those are padding";
  }
  if (obstacle.empty()) return Error::success();
  Problem problem =
      problemOf(isOutput ? refusal(first, "it writes " + cursor.describe() + ", which cannot be stored: " + obstacle,
                                   "written here")
                         : cannotKey(cursor, first, obstacle));
  if (place.type->getAsCXXRecordDecl() && !isLibrary(*place.type->getAsCXXRecordDecl())) {
    problem.notes.push_back({{}, "a class can say how it is stored, with memoize_write and memoize_read"});
  }
  return refuse(std::move(problem));
}

/// Vectorised sums add in an order that depends on where the data starts.
Error PlaceFinder::keyAlignment(Cursor cursor, const Access& access) {
  const StringRef library = shapes_.libraryName(cursor.type);
  if (!shapes_.isPlain(cursor.type)) {
    if (library != "std::vector" || cursor.isPointee || !shapes_.isPlain(shapes_.elementOf(cursor.type))) {
      return effect(access, "it depends on the alignment of " + cursor.describe(), "used here");
    }
    cursor.isPointee = true;
    cursor.pointer = cursor.expression.method("data");
    cursor.path = cursor.path.then(nullptr);
  }
  return keyPointer(cursor, access, Part::Alignment);
}

Error PlaceFinder::refusal(const Access& access, std::string message, StringRef what, std::string clause,
                           std::string when) {
  Problem problem = explain(subject_.program, std::move(message), access.witness, what);
  problem.clause = std::move(clause);
  problem.when = std::move(when);
  return refuse(std::move(problem));
}

Error PlaceFinder::effect(const Access& access, std::string message, StringRef what) {
  return refuse(explainEffect(subject_.program, std::move(message), access.witness, what));
}

/// To replay a write is always safe, so that is offered before a promise that it may be skipped.
Error PlaceFinder::cannotReplay(const Cursor& cursor, const Access& write) {
  Problem problem = problemOf(effect(write, "it writes " + cursor.describe(), "written here"));
  const auto* variable = dyn_cast_if_present<VarDecl>(cursor.path.root);
  const bool canReplay = !cursor.expression.empty() && cursor.name != "this" && !cursor.isPointee &&
                         !(variable && (variable->isStaticLocal() || isLibrary(*variable))) &&
                         !isForeign(cursor.type) && !unit_.getBaseElementType(cursor.type).isConstQualified() &&
                         shapes_.obstacle(cursor.type, Use::Output).empty();
  if (!canReplay) return refuse(std::move(problem));
  problem.notes.push_back({{}, "add " + quoted(problem.clause) + " only if no other code needs that write"});
  problem.clause = "inout(" + cursor.name + ")";
  problem.when = "to have a hit replay the write";
  return refuse(std::move(problem));
}

Error PlaceFinder::beyond(const Cursor& cursor, const Access& access) {
  return effect(access, "it reaches beyond " + cursor.describe() + ", by a cast or by arithmetic", "used here");
}

Error PlaceFinder::cannotKey(const Cursor& cursor, const Access& access, const std::string& why) {
  const std::string name = StringRef(cursor.name).ltrim('*').str();
  const std::string which = cursor.variesByRun ? ", which may differ in another run and" : ", which";
  return refusal(access, "it reads " + cursor.describe() + which + " cannot be part of a key: " + why, "read here",
                 "ignore(" + name + ")", "if the result does not depend on " + quoted(name));
}

Error PlaceFinder::cannotName(const Cursor& cursor, const Access& access) {
  return cannotKey(cursor, access,
                   cursor.root == Cursor::Global
                       ? "it is not visible to " + quoted(subject_.function.getNameAsString()) +
                             "; declare it earlier, or make it " + (cursor.variesByRun ? "a parameter" : "const")
                       : "its type is private");
}

}  // namespace memoize
