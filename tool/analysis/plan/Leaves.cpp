// Makes places of the objects that are stored whole, or says why it cannot.
#include "analysis/plan/Explain.h"
#include "analysis/plan/PlaceFinder.h"

namespace memoize {

using namespace clang;
using llvm::Error;

namespace {

/// The size of what is read, if that is always one number at the start, as in `*(const int*)p`.
std::optional<std::int64_t> sizeOfOneNumber(const Touches& touches) {
  const auto isSame = [&](const Touch& touch) {
    return touch.kind == Touch::Read && touch.number && touch.shift.offset == 0 && touch.size == touches[0].size &&
           !(touch.shift.flags & (Shift::Indexed | Shift::InArray));
  };
  return llvm::all_of(touches, isSame) && touches[0].size <= 8 ? std::optional(touches[0].size) : std::nullopt;
}

}  // namespace

Error PlaceFinder::checkAddresses(const Cursor& cursor, const Touches& touches) {
  if (cursor.isIgnored) return Error::success();
  const bool isFixed = cursor.root == Cursor::Global && cursor.isConstant;
  for (const Touch& touch : touches) {
    if (touch.vouched || isFixed) continue;
    if (touch.kind == Touch::Address)
      return effect(touch, "it depends on the address or the dynamic type of " + cursor.describe(), "used here");
    if (touch.kind == Touch::Capacity)
      return effect(touch, "it depends on the capacity of " + cursor.describe(), "read here");
  }
  return Error::success();
}

/// A key holds the elements of a view, and neither what follows them nor where they lie.
Error PlaceFinder::checkViews(const Cursor& cursor, const Touches& touches) {
  for (const Touch& touch : touches) {
    if (!touch.isBeneath || touch.vouched || !(touch.shift.flags & (Shift::Unbounded | Shift::Placed))) continue;
    if (isForeign(cursor.type) || !shapes_.holdsView(cursor.type)) break;
    if (touch.shift.flags & Shift::Unbounded) {
      return refusal(touch, "it reads " + cursor.describe() + " as a C string, which may go on past the view's end",
                     "read here");
    }
    if (!shapes_.isView(cursor.type)) {
      return effect(touch, "it depends on where the views in " + cursor.describe() + " lie", "compared here");
    }
  }
  return Error::success();
}

/// Leaves out what the user has vouched for and no key or value needs to hold.
void PlaceFinder::dropVouched(const Cursor& cursor, const Clause* clause, Touches& touches) {
  const bool isState = cursor.root != Cursor::Parameter && !clause &&
                       find(touches, [](const Touch& touch) { return touch.vouched && touch.changes(); });
  const bool isInput = cursor.type.isConstQualified() || (clause && clause->kind == Clause::In);
  std::erase_if(touches, [&](const Touch& touch) {
    const bool isEffect = touch.changes() || touch.kind == Touch::Call;
    if (cursor.isIgnored && !isEffect) return true;
    return touch.vouched && (isState || cursor.isIgnored || (isInput && touch.changes()));
  });
}

Error PlaceFinder::keyPointer(const Cursor& target, const Touch& touch, Part::Form form) {
  if (target.text.empty())
    return touch.vouched && target.root == Cursor::Global ? Error::success() : cannotName(target, touch);
  const Part part{
      .form = form, .expression = target.isPointee ? target.pointer : "&" + target.text, .guards = target.guards};
  Path holder = target.path;
  if (target.isPointee) holder.steps.pop_back();
  Place place{.part = part, .path = holder, .name = target.name, .type = {}, .links = target.links};
  std::erase_if(place.links, [&](const Link& link) { return link.pointer == part.expression; });
  places_.push_back(std::move(place));
  return Error::success();
}

Error PlaceFinder::function(const Cursor& cursor, const Touches& touches) {
  const Touch* call = find(touches, Touch::Call);
  if (!call) return Error::success();
  const bool isTrusted =
      clauseFor(cursor, [](const Clause& clause) { return clause.kind == Clause::Trust; }) != nullptr;
  const Touch* doubtful =
      isTrusted ? nullptr : find(touches, [](const Touch& t) { return t.kind == Touch::Call && !t.vouched; });
  if (doubtful) {
    return refusal(*doubtful, "it calls through " + cursor.describe() + ", whose target is not known", "called here",
                   "trust(" + cursor.name + ")",
                   "if every function that it can point to is pure and reads no global that changes");
  }
  return cursor.isIgnored ? Error::success() : keyPointer(cursor, *call, Part::Address);
}

/// An object that is stored as one value, or with `indexed` an array of them.
Error PlaceFinder::leaf(const Cursor& cursor, const Touches& own, const Touch* indexed) {
  if (cursor.type->isFunctionType()) return function(cursor, own);
  const Clause* clause = memoryClauseFor(cursor);
  const bool isForeignType = isForeign(cursor.type);
  const bool holdsPointers = !isForeignType && !shapes_.isPlain(cursor.type) && !cursor.type->isVoidType();
  Touches loads, beneath;
  llvm::copy_if(own, std::back_inserter(loads),
                [&](const Touch& t) { return t.kind == Touch::Load && (holdsPointers || !t.isAnywhere()); });
  for (const NodeId node : cursor.isClosed ? std::vector<NodeId>() : nodesBeneath(loads, touches_)) {
    llvm::append_range(beneath, touches_[node]);
    whereabouts_[node].push_back({cursor.isIgnored ? Whereabouts::Private : Whereabouts::Owned, cursor.name});
  }
  for (Touch& touch : beneath) touch.isBeneath = true;
  Touches touches = own;
  if (cursor.isOwnCopy) std::erase_if(touches, changes);
  if (cursor.isOwnCopy && shapes_.ownsAll(cursor.type)) std::erase_if(beneath, changes);
  llvm::append_range(touches, beneath);
  std::erase_if(touches, [](const Touch& touch) { return touch.kind == Touch::Load; });
  dropVouched(cursor, clause, touches);

  const Touch* write = find(touches, changes);
  if (write && cursor.root != Cursor::Parameter && !(clause && clause->kind != Clause::In)) {
    return cannotReplay(cursor, *write);
  }
  if (const Touch* call = find(touches, Touch::Call)) {
    return refusal(*call, "it calls through " + cursor.describe() + ", whose target is not known", "called here");
  }
  if (Error error = checkAddresses(cursor, touches)) return error;
  if (Error error = checkViews(cursor, touches)) return error;
  // A string frees its buffer unless that lies within it, and the summary does not know "unless".
  const auto frees = [](const Touch& t) { return t.kind == Touch::Free && !(t.shift.flags & Shift::InArray); };
  if (const Touch* release = find(own, frees)) {
    return refusal(*release, "it frees " + cursor.describe(), "freed here");
  }
  const bool isGenericParameter = subject_.function.isTemplateInstantiation() && cursor.root == Cursor::Parameter &&
                                  cursor.path.steps.empty() && !cursor.isIgnored &&
                                  shapes_.obstacle(cursor.type, Use::Input).empty();
  if (touches.empty() && !clause && !isGenericParameter) return Error::success();
  if (cursor.isConstant && !write && (beneath.empty() || shapes_.isDeeplyConst(cursor.type))) return Error::success();

  const Touch first = touches.empty() ? Touch{Touch::Read, {}, 1, false, nullptr} : write ? *write : touches.front();
  Error error = add(cursor, touches, first, indexed, clause);
  if (error && cursor.root == Cursor::Global && !clause && llvm::all_of(touches, isVouched)) {
    llvm::consumeError(std::move(error));
    return Error::success();
  }
  return error;
}

Error PlaceFinder::add(const Cursor& cursor, const Touches& touches, const Touch& first, const Touch* indexed,
                       const Clause* clause) {
  if (cursor.text.empty() || isForeign(cursor.type)) return cannotName(cursor, first);
  const auto witness = [](const Touch* touch) { return touch ? touch->witness : nullptr; };
  const Touch* write = find(touches, changes);
  Place place{
      .part = {.form = cursor.isPointee ? Part::Elements : Part::Object,
               .expression = cursor.isPointee ? cursor.pointer : cursor.text,
               .count = cursor.isPointee ? "1" : "",
               .guards = cursor.guards,
               .isOwnCopy = cursor.isOwnCopy},
      .path = cursor.path,
      .name = cursor.name,
      .type = cursor.type,
      .links = cursor.links,
      .clause = clause,
      .read = witness(find(touches, Touch::Read)),
      .written = witness(write),
      .needsCount = clause && (!clause->extent.empty() || (indexed && indexed->vouched)) ? nullptr : witness(indexed)};
  const QualType element = unit_.getBaseElementType(cursor.type);
  const std::int64_t unit = element->isRecordType() ? 1 : dataSize(unit_, element);
  place.writtenInPieces = find(touches, [&](const Touch& t) {
    return t.changes() && !t.vouched && ((t.shift.flags & Shift::Raw) || t.size % unit != 0);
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
    if (const std::optional<std::int64_t> size = place.needsCount ? sizeOfOneNumber(touches) : std::nullopt) {
      place.part.count = std::to_string(*size);
      place.needsCount = nullptr;
    }
  } else if (write && shapes_.libraryName(cursor.type) == "std::span" &&
             (cursor.isOwnCopy || cursor.type.isConstQualified())) {
    place.part = {.form = Part::Elements,
                  .expression = cursor.text + ".data()",
                  .count = cursor.text + ".size()",
                  .guards = cursor.guards};
    place.path = cursor.path.then(nullptr);
    place.type = shapes_.elementOf(cursor.type);
    place.read = witness(find(touches, [](const Touch& t) { return t.kind == Touch::Read && t.isBeneath; }));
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
  if (Error error = checkStorable(cursor, place, touches, first)) return error;
  places_.push_back(std::move(place));
  const Touch* alignment = find(touches, Touch::Alignment);
  return alignment && !shapes_.mentions(cursor.type, "Eigen::") ? keyAlignment(cursor, *alignment) : Error::success();
}

Error PlaceFinder::checkStorable(const Cursor& cursor, const Place& place, const Touches& touches, const Touch& first) {
  const bool isOutput = place.written || (place.clause && place.clause->kind != Clause::In);
  std::string obstacle = shapes_.obstacle(place.type, isOutput ? Use::Output : Use::Input);
  const bool hidesPointers = (cursor.type->isVoidType() || shapes_.isPlain(cursor.type)) &&
                             find(touches, [](const Touch& t) { return t.isBeneath; });
  if (obstacle.empty() && hidesPointers) obstacle = "it holds pointers that its type does not show";
  if (obstacle.empty() && cursor.isOwnCopy && shapes_.mentions(place.type, "std::unique_ptr"))
    obstacle = "the call takes ownership of it";
  if (obstacle.empty() && !shapes_.isDense(place.type) && shapes_.isPlain(place.type) && !place.type->isUnionType() &&
      find(touches, [](const Touch& t) { return t.kind == Touch::Read && t.number && (t.shift.flags & Shift::Raw); })) {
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
Error PlaceFinder::keyAlignment(Cursor cursor, const Touch& touch) {
  const StringRef library = shapes_.libraryName(cursor.type);
  if (!shapes_.isPlain(cursor.type)) {
    if (library != "std::vector" || cursor.isPointee || !shapes_.isPlain(shapes_.elementOf(cursor.type))) {
      return effect(touch, "it depends on the alignment of " + cursor.describe(), "used here");
    }
    cursor.isPointee = true;
    cursor.pointer = cursor.text + ".data()";
    cursor.path = cursor.path.then(nullptr);
  }
  return keyPointer(cursor, touch, Part::Alignment);
}

Error PlaceFinder::refusal(const Touch& touch, std::string message, StringRef what, std::string clause,
                           std::string when) {
  Problem problem = explain(subject_.program, std::move(message), touch.witness, what);
  problem.clause = std::move(clause);
  problem.when = std::move(when);
  return refuse(std::move(problem));
}

Error PlaceFinder::effect(const Touch& touch, std::string message, StringRef what) {
  return refuse(explainEffect(subject_.program, std::move(message), touch.witness, what));
}

/// To replay a write is always safe, so that is offered before a promise that it may be skipped.
Error PlaceFinder::cannotReplay(const Cursor& cursor, const Touch& write) {
  Problem problem = problemOf(effect(write, "it writes " + cursor.describe(), "written here"));
  const auto* variable = dyn_cast_if_present<VarDecl>(cursor.path.root);
  const bool canReplay = !cursor.text.empty() && cursor.name != "this" && !cursor.isPointee &&
                         !(variable && (variable->isStaticLocal() || isLibrary(*variable))) &&
                         !isForeign(cursor.type) && !unit_.getBaseElementType(cursor.type).isConstQualified() &&
                         shapes_.obstacle(cursor.type, Use::Output).empty();
  if (!canReplay) return refuse(std::move(problem));
  problem.notes.push_back({{}, "add " + quoted(problem.clause) + " only if no other code needs that write"});
  problem.clause = "inout(" + cursor.name + ")";
  problem.when = "to have a hit replay the write";
  return refuse(std::move(problem));
}

Error PlaceFinder::beyond(const Cursor& cursor, const Touch& touch) {
  return effect(touch, "it reaches beyond " + cursor.describe() + ", by a cast or by arithmetic", "used here");
}

Error PlaceFinder::cannotKey(const Cursor& cursor, const Touch& touch, const std::string& why) {
  const std::string name = StringRef(cursor.name).ltrim('*').str();
  const std::string which = cursor.variesByRun ? ", which may differ in another run and" : ", which";
  return refusal(touch, "it reads " + cursor.describe() + which + " cannot be part of a key: " + why, "read here",
                 "ignore(" + name + ")", "if the result does not depend on " + quoted(name));
}

Error PlaceFinder::cannotName(const Cursor& cursor, const Touch& touch) {
  return cannotKey(cursor, touch,
                   cursor.root == Cursor::Global
                       ? "it is not visible to " + quoted(subject_.function.getNameAsString()) +
                             "; declare it earlier, or make it " + (cursor.variesByRun ? "a parameter" : "const")
                       : "its type is private");
}

}  // namespace memoize
