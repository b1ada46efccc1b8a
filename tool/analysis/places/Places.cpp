#include "analysis/places/Places.h"

#include <cstdint>
#include <set>

#include "analysis/places/PlaceFinder.h"
#include "analysis/places/Roots.h"
#include "analysis/places/Witnesses.h"
#include "support/Names.h"

namespace memoize {

using namespace clang;
using llvm::Error;

PlaceFinder::PlaceFinder(const Subject& subject, std::size_t mostObstacles)
    : subject_(subject),
      unit_(subject.function.getASTContext()),
      shapes_(subject.shapes),
      trust_(subject),
      accesses_(accessesOf(subject)),
      provenance_(accesses_.size()),
      // What an open call causes is known only at the end.
      mostObstacles_(subject.summary.openCalls.empty() ? mostObstacles : SIZE_MAX) {}

FoundPlaces PlaceFinder::run() {
  for (NodeId node = 0; node < accesses_.size(); ++node) {
    const Object::Kind kind = subject_.summary.nodes[node].kind;
    if (kind == Object::Function || kind == Object::Constant) provenance_[node].push_back({Provenance::Fixed});
  }
  for (const Root& root : rootsOf(subject_, accesses_)) {
    const std::size_t before = places_.size();
    const std::size_t obstaclesBefore = obstacles_.size();
    note(checkDestructor(root.cursor, root.accesses));
    note(object(root.cursor, root.node, root.accesses));
    if (places_.size() > before && !root.declaration.empty()) found_.externs.push_back(root.declaration);
    if (root.cursor.root == Cursor::Global) trySupply(root, before, obstaclesBefore);
    found_.awaitsStartup |= root.awaitsStartup;
  }
  compareAddresses();
  dropWhatOpenCallsCause();
  found_.places = std::move(places_);
  found_.obstacles = std::move(obstacles_);
  return std::move(found_);
}

/// A hit does not change a parameter that is passed by value, and its destructor still runs.
Error PlaceFinder::checkDestructor(const Cursor& cursor, const Accesses& accesses) {
  if (!cursor.isOwnCopy || !cursor.type.isDestructedType()) return Error::success();
  const Access* write = find(accesses, changes);
  for (const NodeId node : nodesBeneath(accesses, accesses_)) write = write ? write : find(accesses_[node], changes);
  return write && shapes_.hasDestructorWithEffects(cursor.type)
             ? refusal(PlaceObstacle::SeenByDestructor, cursor, *write)
             : Error::success();
}

void PlaceFinder::compareAddresses() {
  llvm::Expected<std::vector<Part>> distances = partsForComparisons(subject_, provenance_);
  if (!distances) return note(distances.takeError());
  for (Part& part : *distances) places_.push_back({.part = std::move(part), .path = {}, .name = {}, .type = {}});
}

/// What a refused call might do to its arguments is not worth reporting.
void PlaceFinder::dropWhatOpenCallsCause() {
  const auto isCall = [](const Obstacle& obstacle) {
    const auto* cause = std::get_if<PlaceObstacle>(&obstacle.cause);
    return cause && (cause->kind == PlaceObstacle::UnknownTarget || cause->kind == PlaceObstacle::VirtualCall);
  };
  const auto endOf = [](const Obstacle& obstacle) {
    const Site site = obstacle.chain.empty() ? Site() : obstacle.chain.back().site;
    return std::pair(site.unit, site.location);
  };
  std::set<std::pair<const ASTContext*, std::uint32_t>> calls;
  for (const Obstacle& obstacle : obstacles_) {
    if (isCall(obstacle) && !obstacle.chain.empty()) calls.insert(endOf(obstacle));
  }
  std::erase_if(obstacles_,
                [&](const Obstacle& obstacle) { return !isCall(obstacle) && calls.contains(endOf(obstacle)); });
}

void PlaceFinder::note(Error error) { llvm::append_range(obstacles_, obstaclesOf(std::move(error))); }

/// A whole object of the summary: a root, or what a pointer leads to.
Error PlaceFinder::object(Cursor cursor, std::optional<NodeId> node, const Accesses& accesses) {
  if (hasEnough()) return Error::success();
  if (node && llvm::is_contained(way_, *node)) {
    return refuse(cannotKey(cursor, accesses.front(), TypeObstacle{TypeObstacle::Linked}));
  }
  noteClauseAndType(cursor);
  const bool isRaw = cursor.isBehindPointer();
  if (node) {
    const bool isGlobal = subject_.summary.nodes[*node].kind == Object::Global;
    const auto kind = cursor.isOwnCopy || cursor.isIgnored ? Provenance::Private
                      : isGlobal                           ? Provenance::Fixed
                      : isRaw                              ? Provenance::Pointed
                                                           : Provenance::Referenced;
    provenance_[*node].push_back({kind, cursor.name, cursor.type->isFunctionType() ? Expression() : cursor.address()});
  }
  const CXXRecordDecl* record = cursor.type->getAsCXXRecordDecl();
  const bool isExact = cursor.isOwnCopy || (node && subject_.summary.nodes[*node].kind == Object::Global);
  if (record && record->hasDefinition() && record->isPolymorphic() && !record->isEffectivelyFinal() && !isExact &&
      !cursor.isIgnored && !cursor.isChannel) {
    // Code that cannot be seen may call a virtual function of it.
    const Access* given = find(accesses, [&](const Access& t) {
      return t.isUnseen && t.kind == Access::Read && !(t.offset.flags & (Offset::InField | Offset::InArray)) &&
             !trust_.excuses(cursor, t);
    });
    if (given) return refusal(PlaceObstacle::Address, cursor, *given);
  }
  // Unseen code may take any pointer for an array, but a clause on one of its fields speaks of a single object.
  const bool isSingle = llvm::any_of(subject_.mark.clauses, [&](const Clause& clause) {
    return StringRef(spell(clause.subject)).starts_with(cursor.name + "->");
  });
  const Access* outside = find(accesses, [&](const Access& access) {
    if (isSingle && access.isUnseen) return false;
    if (access.kind != Access::Read && access.kind != Access::Write) return false;
    if (access.offset.flags & Offset::Indexed) return isRaw || !access.trusted;
    if (access.isAnywhere() || (access.offset.flags & Offset::InArray)) return false;
    return cursor.type->isIncompleteType() || access.offset.bytes < 0 ||
           (!cursor.type->isVariablyModifiedType() && access.offset.bytes + access.size > sizeOf(cursor.type));
  });
  const Clause* clause = memoryClauseFor(cursor);
  if (node) way_.push_back(*node);
  Error error = isRaw && (outside || (clause && !clause->extent.empty())) ? leaf(cursor, accesses, outside)
                : outside && !cursor.isIgnored && !cursor.isConstant && !cursor.isOwnCopy &&
                        !cursor.type->isIncompleteType() && cursor.root != Cursor::Global
                    ? refusal(PlaceObstacle::Beyond, cursor, *outside)
                    : within(cursor, accesses, 0);
  if (node) way_.pop_back();
  return error;
}

std::int64_t PlaceFinder::sizeOf(QualType type) const {
  return type->isFunctionType() || type->isReferenceType() ? dataSize(unit_, type)
                                                           : unit_.getTypeSizeInChars(type).getQuantity();
}

void PlaceFinder::noteClauseAndType(Cursor& cursor) const {
  cursor.isChannel |= isChannel(cursor.type) || (cursor.root == Cursor::Global && isLibrary(*cursor.path.root));
  cursor.isIgnored |= clauseFor(cursor, [](const Clause& clause) { return clause.kind == Clause::Ignore; }) != nullptr;
}

/// The object at `offset` of its node.
Error PlaceFinder::within(Cursor cursor, const Accesses& accesses, std::int64_t offset) {
  noteClauseAndType(cursor);
  const QualType type = cursor.type;
  if (type->isPointerType() || type->isReferenceType()) return pointer(cursor, accesses);
  const FieldDecl* field = cursor.path.steps.empty() ? nullptr : cursor.path.steps.back();
  if (!cursor.isConstant && (type->isIncompleteArrayType() || (field && isFlexibleArray(*field))) &&
      !accesses.empty()) {
    return leaf(cursor.pointee(), accesses, &accesses.front());
  }
  if (!shapes_.isTransparent(type) || (isForeign(type) && !cursor.isConstant)) return leaf(cursor, accesses, nullptr);

  const std::vector<Member> members = shapes_.membersOf(*type->getAsRecordDecl());
  const auto overlapsMember = [&](const Access& access, const Member& member) {
    return access.overlaps(offset + member.offset, std::max<std::int64_t>(member.size, 1));
  };
  if (Error error = checkAddresses(cursor, accesses)) return error;
  const Access* made = find(accesses, [&](const Access& access) {
    return access.kind == Access::Lifetime && access.size >= dataSize(unit_, type) &&
           (!access.trusted || cursor.root == Cursor::Parameter);
  });
  if (made && !cursor.isOwnCopy) return refusal(PlaceObstacle::Lifetime, cursor, *made);
  if (const auto* record = type->getAsCXXRecordDecl(); record && record->isDynamicClass()) {
    for (const Access& access : accesses) {
      const bool isTable =
          access.kind == Access::Load && find(accesses_[access.loaded], Access::Call) &&
          (access.isAnywhere() || llvm::none_of(members, [&](const Member& m) { return overlapsMember(access, m); }));
      if (isTable && !(cursor.isIgnored && llvm::all_of(accesses_[access.loaded], isTrusted))) {
        return refusal(PlaceObstacle::VirtualCall, cursor, access);
      }
    }
  }
  // A derived class may keep its own members in the padding at the end, or in the place of an empty base.
  const Access* stray = find(accesses, [&](const Access& access) {
    if ((access.kind != Access::Read && access.kind != Access::Write) || access.isAnywhere()) return false;
    const bool isInArray = access.offset.flags & Offset::InArray;
    if (!isInArray && access.offset.bytes - offset >= std::max<std::int64_t>(dataSize(unit_, type), 1)) return true;
    const bool isOfMember = isInArray || (access.number && (access.offset.flags & Offset::InField));
    return isOfMember && llvm::none_of(members, [&](const Member& member) { return overlapsMember(access, member); });
  });
  if (stray && !cursor.isIgnored) return refusal(PlaceObstacle::Beyond, cursor, *stray);
  const bool isCalled = isLibrary(*type->getAsRecordDecl()) && find(accesses, [&](const Access& access) {
                          return access.kind == Access::Load && find(accesses_[access.loaded], Access::Call);
                        });
  if (isCalled || isTakenWhole(cursor, accesses, offset, members)) return leaf(cursor, accesses, nullptr);
  if (const Access* raw =
          find(accesses,
               [](const Access& t) { return t.number && (t.offset.flags & Offset::Raw) && t.kind == Access::Read; });
      raw && !cursor.isConstant && !cursor.isIgnored && !shapes_.isDense(type)) {
    return leaf(cursor, accesses, nullptr);
  }
  for (const Member& member : members) {
    Accesses inside;
    llvm::copy_if(accesses, std::back_inserter(inside),
                  [&](const Access& access) { return overlapsMember(access, member); });
    if (inside.empty() || hasEnough()) continue;
    note(within(cursor.member(member, subject_.naming), inside, offset + member.offset));
  }
  return Error::success();
}

/// Declared in another unit, whose types mean nothing here.
bool PlaceFinder::isForeign(QualType type) const {
  const TagDecl* tag = unit_.getBaseElementType(type)->getAsTagDecl();
  return tag && &tag->getASTContext() != &unit_;
}

/// Whether a record is better, or can only be, one part and not one for each field that is touched.
bool PlaceFinder::isTakenWhole(const Cursor& cursor, const Accesses& accesses, std::int64_t offset,
                               const std::vector<Member>& members) {
  if (cursor.isConstant || cursor.isIgnored) return false;
  bool isAwkward = false;
  bool allTouched = !members.empty();
  for (const Member& member : members) {
    const bool isTouched =
        find(accesses, [&](const Access& t) { return t.overlaps(offset + member.offset, member.size); });
    allTouched &= isTouched && !member.type->isRecordType();
    isAwkward |= isTouched && member.field &&
                 (member.field->isBitField() || member.field->isDeprecated() || isPacked(*member.field) ||
                  member.field->isAnonymousStructOrUnion());
  }
  if (isAwkward) return true;
  const bool isWritten = find(accesses, changes) && !cursor.isOwnCopy;
  const bool hasFinerClause = llvm::any_of(subject_.mark.clauses, [&](const Clause& clause) {
    const std::string subject = spell(clause.subject);
    return cursor.name == "this" || StringRef(subject).starts_with(cursor.name + ".") ||
           StringRef(subject).starts_with(cursor.name + "->");
  });
  if (hasFinerClause || shapes_.obstacle(cursor.type, isWritten ? Use::Output : Use::Input)) return false;
  // Each instantiation of a template may read other fields, and all of them share one intercept.
  const bool isLibraryMember = !cursor.path.steps.empty() && !isWritten && isLibrary(*cursor.type->getAsRecordDecl());
  const bool isGeneric =
      subject_.function.isTemplateInstantiation() && (cursor.root == Cursor::Parameter || isLibraryMember);
  return isGeneric || memoryClauseFor(cursor) ||
         (cursor.isPointee && cursor.root != Cursor::Self && allTouched && !isWritten);
}

Error PlaceFinder::pointer(const Cursor& cursor, const Accesses& all) {
  if (Error error = checkAddresses(cursor, all)) return error;
  Accesses accesses = all;
  const bool isState = trust_.dropVouched(cursor, nullptr, accesses);
  // A clause on what the pointer leads to also says that trusted code leaves the pointer alone.
  if (clauseFor(cursor, [](const Clause& clause) { return clause.describesMemory() || clause.kind == Clause::Trust; }))
    std::erase_if(accesses, [](const Access& access) { return access.isUnseen && access.changes(); });
  if (const Access* write = cursor.isOwnCopy ? nullptr : find(accesses, changes)) {
    return cursor.root == Cursor::Parameter ? refusal(PlaceObstacle::StoresPointer, cursor, *write)
                                            : cannotReplay(cursor, *write, accesses);
  }
  const Access* open = cursor.type->isFunctionPointerType()
                           ? nullptr
                           : find(accesses, [](const Access& access) { return access.isOpen; });
  if ((cursor.isClosed && !open) || (isState && !find(accesses, Access::Read))) return Error::success();

  const std::size_t before = places_.size();
  if (Error error = follow(cursor, all, open)) return error;
  const Access* read = find(accesses, Access::Read);
  if (places_.size() > before || !read || cursor.isConstant || cursor.type->isReferenceType()) return Error::success();
  Cursor target = cursor.pointee();
  return keyPointer(target, *read, cursor.type->isFunctionPointerType() ? Part::Address : Part::Nullness);
}

/// Goes on to what a pointer leads to. So may the `open` call, if one is given the pointer.
Error PlaceFinder::follow(const Cursor& cursor, const Accesses& all, const Access* open) {
  Accesses given;
  if (open) {
    const ArrayRef<const FieldDecl*> steps = cursor.path.steps;
    if (!steps.empty() && steps.back() && llvm::is_contained(steps.drop_back(), steps.back()))
      return refuse(cannotKey(cursor, *open, TypeObstacle{TypeObstacle::Linked}));
    for (const Access::Kind kind : {Access::Read, Access::Write}) {
      Access& access = given.emplace_back(*open);
      access.kind = kind;
      access.offset = {Offset::kAnywhere, Offset::Indexed};
    }
  }
  bool isFollowed = false;
  for (const Access& load : all) {
    if (load.kind != Access::Load) continue;
    isFollowed = true;
    Accesses accesses = accesses_[load.loaded];
    llvm::append_range(accesses, given);
    if (Error error = object(cursor.pointee(), load.loaded, accesses)) return error;
  }
  return !isFollowed && (open || memoryClauseFor(cursor)) ? object(cursor.pointee(), std::nullopt, given)
                                                          : Error::success();
}

const Clause* PlaceFinder::clauseFor(const Cursor& cursor, llvm::function_ref<bool(const Clause&)> test) const {
  const auto found = llvm::find_if(subject_.mark.clauses, [&](const Clause& clause) {
    const std::string subject = spell(clause.subject);
    StringRef name = subject;
    const bool isOwn = name.consume_front("this->");
    if (!test(clause) || (isOwn && cursor.root != Cursor::Self)) return false;
    const bool namesParameter =
        !isOwn && !clause.subject.empty() && parameterNamed(subject_.function, clause.subject.front().text);
    if (namesParameter != (cursor.root == Cursor::Parameter)) return false;
    return cursor.root == Cursor::Global ? nameCovers(name, cursor.name) : name == cursor.name;
  });
  return found == subject_.mark.clauses.end() ? nullptr : &*found;
}

const Clause* PlaceFinder::memoryClauseFor(const Cursor& cursor) const {
  return clauseFor(cursor, [](const Clause& clause) { return clause.describesMemory(); });
}

FoundPlaces placesOf(const Subject& subject, std::size_t mostObstacles) {
  return PlaceFinder(subject, mostObstacles).run();
}

}  // namespace memoize
