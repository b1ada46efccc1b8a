#include "analysis/plan/Places.h"

#include "analysis/plan/Comparisons.h"
#include "analysis/plan/Explain.h"
#include "analysis/plan/Roots.h"

namespace memoize {

using namespace clang;
using llvm::Error;

namespace {

const Touch* find(const Touches& touches, llvm::function_ref<bool(const Touch&)> test) {
  const auto found = llvm::find_if(touches, test);
  return found == touches.end() ? nullptr : &*found;
}
const Touch* find(const Touches& touches, Touch::Kind kind) {
  return find(touches, [kind](const Touch& touch) { return touch.kind == kind; });
}
bool changes(const Touch& touch) { return touch.changes(); }
bool isVouched(const Touch& touch) { return touch.vouched; }

/// The size of what is read, if that is always one number at the start, as in `*(const int*)p`.
std::optional<std::int64_t> sizeOfOneNumber(const Touches& touches) {
  const auto isSame = [&](const Touch& touch) {
    return touch.kind == Touch::Read && touch.number && touch.shift.offset == 0 && touch.size == touches[0].size &&
           !(touch.shift.flags & (Shift::Indexed | Shift::InArray));
  };
  return llvm::all_of(touches, isSame) && touches[0].size <= 8 ? std::optional(touches[0].size) : std::nullopt;
}

class PlaceFinder {
 public:
  explicit PlaceFinder(const Subject& subject)
      : subject_(subject),
        unit_(subject.function.getASTContext()),
        shapes_(subject.shapes),
        touches_(touchesOf(subject.summary, subject.mark.assumesPure())),
        whereabouts_(touches_.size()) {}

  llvm::Expected<std::vector<Place>> run(std::vector<std::string>& externs) {
    for (NodeId node = 0; node < touches_.size(); ++node) {
      const Object::Kind kind = subject_.summary.nodes[node].kind;
      if (kind == Object::Function || kind == Object::Constant) whereabouts_[node].push_back({Whereabouts::Fixed});
    }
    for (const Root& root : rootsOf(subject_, touches_)) {
      const std::size_t before = places_.size();
      if (Error error = object(root.cursor, root.node, root.touches)) return error;
      if (places_.size() > before && !root.declaration.empty()) externs.push_back(root.declaration);
    }
    llvm::Expected<std::vector<Part>> distances = partsForComparisons(subject_, whereabouts_);
    if (!distances) return distances.takeError();
    for (Part& part : *distances) places_.push_back({.part = std::move(part), .path = {}, .name = {}, .type = {}});
    return std::move(places_);
  }

 private:
  Error refusal(const Touch& touch, std::string message, StringRef what, std::string clause = {},
                std::string when = {}) {
    Problem problem = explain(subject_.program, std::move(message), touch.witness, what);
    problem.clause = std::move(clause);
    problem.when = std::move(when);
    return refuse(std::move(problem));
  }

  Error effect(const Touch& touch, std::string message, StringRef what) {
    return refuse(explainEffect(subject_.program, std::move(message), touch.witness, what));
  }

  Error beyond(const Cursor& cursor, const Touch& touch) {
    return effect(touch, "it reaches beyond " + cursor.describe() + ", by a cast or by arithmetic", "used here");
  }

  Error cannotKey(const Cursor& cursor, const Touch& touch, const std::string& why) {
    const std::string name = StringRef(cursor.name).ltrim('*').str();
    const std::string which = cursor.variesByRun ? ", which may differ in another run and" : ", which";
    return refusal(touch, "it reads " + cursor.describe() + which + " cannot be part of a key: " + why, "read here",
                   "ignore(" + name + ")", "if the result does not depend on " + quoted(name));
  }

  [[nodiscard]] const Clause* clauseFor(const Cursor& cursor, llvm::function_ref<bool(const Clause&)> test) const {
    const auto found = llvm::find_if(subject_.mark.clauses, [&](const Clause& clause) {
      const std::string subject = spell(clause.subject);
      StringRef name = subject;
      const bool isOwn = name.consume_front("this->");
      if (!test(clause) || (isOwn && cursor.root != Cursor::Self)) return false;
      const bool namesParameter = !isOwn && !clause.subject.empty() &&
                                  llvm::any_of(subject_.function.parameters(),
                                               [&](auto* p) { return p->getName() == clause.subject.front().text; });
      if (namesParameter != (cursor.root == Cursor::Parameter)) return false;
      return cursor.root == Cursor::Global ? nameCovers(name, cursor.name) : name == cursor.name;
    });
    return found == subject_.mark.clauses.end() ? nullptr : &*found;
  }

  [[nodiscard]] const Clause* memoryClauseFor(const Cursor& cursor) const {
    return clauseFor(cursor, [](const Clause& clause) { return clause.describesMemory(); });
  }

  /// A whole object of the summary: a root, or what a pointer leads to.
  Error object(Cursor cursor, std::optional<NodeId> node, const Touches& touches) {
    if (node && llvm::is_contained(way_, *node)) {
      return cannotKey(cursor, touches.front(), "it is a linked structure; give its type a codec");
    }
    noteIgnored(cursor);
    const bool isRaw = cursor.isPointee && cursor.pointer != "this";
    if (node) {
      const bool isGlobal = subject_.summary.nodes[*node].kind == Object::Global;
      const auto kind = cursor.isOwnCopy || cursor.isIgnored ? Whereabouts::Private
                        : isGlobal                           ? Whereabouts::Fixed
                        : isRaw                              ? Whereabouts::Pointed
                                                             : Whereabouts::Referenced;
      std::string address = cursor.address();
      if (!unit_.getLangOpts().CPlusPlus && !cursor.isPointee && !address.empty()) address = "&" + cursor.text;
      whereabouts_[*node].push_back({kind, cursor.name, cursor.type->isFunctionType() ? "" : address});
    }
    const Touch* outside = find(touches, [&](const Touch& touch) {
      if (touch.kind != Touch::Read && touch.kind != Touch::Write) return false;
      if (touch.shift.flags & Shift::Indexed) return isRaw || !touch.vouched;
      if (touch.isAnywhere() || (touch.shift.flags & Shift::InArray)) return false;
      return cursor.type->isIncompleteType() || touch.shift.offset < 0 ||
             (!cursor.type->isVariablyModifiedType() && touch.shift.offset + touch.size > sizeOf(cursor.type));
    });
    const Clause* clause = memoryClauseFor(cursor);
    if (node) way_.push_back(*node);
    Error error = isRaw && (outside || (clause && !clause->extent.empty())) ? leaf(cursor, touches, outside)
                  : outside && !cursor.isIgnored && !cursor.isConstant && !cursor.isOwnCopy &&
                          !cursor.type->isIncompleteType() && cursor.root != Cursor::Global
                      ? beyond(cursor, *outside)
                      : within(cursor, touches, 0);
    if (node) way_.pop_back();
    return error;
  }

  [[nodiscard]] std::int64_t sizeOf(QualType type) const {
    return type->isFunctionType() || type->isReferenceType() ? dataSize(unit_, type)
                                                             : unit_.getTypeSizeInChars(type).getQuantity();
  }

  void noteIgnored(Cursor& cursor) const {
    cursor.isIgnored |=
        clauseFor(cursor, [](const Clause& clause) { return clause.kind == Clause::Ignore; }) != nullptr;
  }

  /// The object at `offset` of its node.
  Error within(Cursor cursor, const Touches& touches, std::int64_t offset) {
    noteIgnored(cursor);
    const QualType type = cursor.type;
    if (type->isPointerType() || type->isReferenceType()) return pointer(cursor, touches);
    const FieldDecl* field = cursor.path.steps.empty() ? nullptr : cursor.path.steps.back();
    if (!cursor.isConstant && (type->isIncompleteArrayType() || (field && isFlexibleArray(*field))) &&
        !touches.empty()) {
      return leaf(cursor.pointee(), touches, &touches.front());
    }
    if (!shapes_.isTransparent(type) || (isForeign(type) && !cursor.isConstant)) return leaf(cursor, touches, nullptr);

    const std::vector<Member> members = shapes_.membersOf(*type->getAsRecordDecl());
    const auto touchesMember = [&](const Touch& touch, const Member& member) {
      return touch.overlaps(offset + member.offset, std::max<std::int64_t>(member.size, 1));
    };
    if (Error error = checkAddresses(cursor, touches)) return error;
    if (const auto* record = type->getAsCXXRecordDecl(); record && record->isDynamicClass()) {
      for (const Touch& touch : touches) {
        const bool isTable =
            touch.kind == Touch::Load && find(touches_[touch.loaded], Touch::Call) &&
            (touch.isAnywhere() || llvm::none_of(members, [&](const Member& m) { return touchesMember(touch, m); }));
        if (isTable && !(cursor.isIgnored && llvm::all_of(touches_[touch.loaded], isVouched))) {
          return refusal(touch,
                         "it calls a virtual function of " + cursor.describe() + ", whose dynamic type is not known",
                         "called here");
        }
      }
    }
    // A derived class may keep its own members in the padding at the end.
    const Touch* stray = find(touches, [&](const Touch& touch) {
      return touch.kind == Touch::Read && !touch.isAnywhere() &&
             touch.shift.offset - offset >= std::max<std::int64_t>(dataSize(unit_, type), 1) &&
             !(touch.shift.flags & Shift::InArray);
    });
    if (stray && !cursor.isIgnored) return beyond(cursor, *stray);
    const bool isCalled = isLibrary(*type->getAsRecordDecl()) && find(touches, [&](const Touch& touch) {
                            return touch.kind == Touch::Load && find(touches_[touch.loaded], Touch::Call);
                          });
    if (isCalled || isTakenWhole(cursor, touches, offset, members)) return leaf(cursor, touches, nullptr);
    if (const Touch* raw = find(
            touches, [](const Touch& t) { return t.number && (t.shift.flags & Shift::Raw) && t.kind == Touch::Read; });
        raw && !cursor.isConstant && !cursor.isIgnored && !shapes_.isDense(type)) {
      return leaf(cursor, touches, nullptr);
    }
    for (const Member& member : members) {
      Touches inside;
      llvm::copy_if(touches, std::back_inserter(inside),
                    [&](const Touch& touch) { return touchesMember(touch, member); });
      if (inside.empty()) continue;
      if (Error error = within(cursor.member(member, subject_.naming), inside, offset + member.offset)) return error;
    }
    return Error::success();
  }

  /// Declared in another unit, whose types mean nothing here.
  [[nodiscard]] bool isForeign(QualType type) const {
    const TagDecl* tag = unit_.getBaseElementType(type)->getAsTagDecl();
    return tag && &tag->getASTContext() != &unit_;
  }

  /// Whether a record is better, or can only be, one part and not one for each field that is touched.
  bool isTakenWhole(const Cursor& cursor, const Touches& touches, std::int64_t offset,
                    const std::vector<Member>& members) {
    if (cursor.isConstant || cursor.isIgnored) return false;
    bool isAwkward = false;
    bool allTouched = !members.empty();
    for (const Member& member : members) {
      const bool isTouched =
          find(touches, [&](const Touch& t) { return t.overlaps(offset + member.offset, member.size); });
      allTouched &= isTouched && !member.type->isRecordType();
      isAwkward |= isTouched && member.field &&
                   (member.field->isBitField() || member.field->isDeprecated() || isPacked(*member.field) ||
                    member.field->isAnonymousStructOrUnion());
    }
    if (isAwkward) return true;
    const bool isWritten = find(touches, changes) && !cursor.isOwnCopy;
    const bool hasFinerClause = llvm::any_of(subject_.mark.clauses, [&](const Clause& clause) {
      const std::string subject = spell(clause.subject);
      return cursor.name == "this" || StringRef(subject).starts_with(cursor.name + ".") ||
             StringRef(subject).starts_with(cursor.name + "->");
    });
    if (hasFinerClause || !shapes_.obstacle(cursor.type, isWritten ? Use::Output : Use::Input).empty()) return false;
    // Each instantiation of a template may read other fields, and all of them share one intercept.
    const bool isLibraryMember = !cursor.path.steps.empty() && !isWritten && isLibrary(*cursor.type->getAsRecordDecl());
    const bool isGeneric =
        subject_.function.isTemplateInstantiation() && (cursor.root == Cursor::Parameter || isLibraryMember);
    return isGeneric || memoryClauseFor(cursor) ||
           (cursor.isPointee && cursor.root != Cursor::Self && allTouched && !isWritten);
  }

  Error checkAddresses(const Cursor& cursor, const Touches& touches) {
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
  Error checkViews(const Cursor& cursor, const Touches& touches) {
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
  static void dropVouched(const Cursor& cursor, const Clause* clause, Touches& touches) {
    const bool isState = cursor.root != Cursor::Parameter && !clause &&
                         find(touches, [](const Touch& touch) { return touch.vouched && touch.changes(); });
    const bool isInput = cursor.type.isConstQualified() || (clause && clause->kind == Clause::In);
    std::erase_if(touches, [&](const Touch& touch) {
      const bool isEffect = touch.changes() || touch.kind == Touch::Call;
      if (cursor.isIgnored && !isEffect) return true;
      return touch.vouched && (isState || cursor.isIgnored || (isInput && touch.changes()));
    });
  }

  Error pointer(const Cursor& cursor, const Touches& all) {
    if (Error error = checkAddresses(cursor, all)) return error;
    Touches touches = all;
    dropVouched(cursor, nullptr, touches);
    if (const Touch* write = cursor.isOwnCopy ? nullptr : find(touches, changes)) {
      return effect(*write,
                    (cursor.root == Cursor::Parameter ? "it stores a pointer in " : "it writes ") + cursor.describe(),
                    "written here");
    }
    const bool isState = touches.size() < all.size() && !cursor.isIgnored;
    if (cursor.isClosed || (isState && !find(touches, Touch::Read))) return Error::success();

    const std::size_t before = places_.size();
    bool isFollowed = false;
    for (const Touch& load : all) {
      if (load.kind != Touch::Load) continue;
      isFollowed = true;
      if (Error error = object(cursor.pointee(), load.loaded, touches_[load.loaded])) return error;
    }
    if (!isFollowed && memoryClauseFor(cursor)) {
      if (Error error = object(cursor.pointee(), std::nullopt, {})) return error;
    }
    const Touch* read = find(touches, Touch::Read);
    if (places_.size() > before || !read || cursor.isConstant || cursor.type->isReferenceType())
      return Error::success();
    Cursor target = cursor.pointee();
    return keyPointer(target, *read, cursor.type->isFunctionPointerType() ? Part::Address : Part::Nullness);
  }

  Error keyPointer(const Cursor& target, const Touch& touch, Part::Form form) {
    if (target.text.empty())
      return touch.vouched && target.root == Cursor::Global ? Error::success() : cannotName(target, touch);
    const Part part{
        .form = form, .expression = target.isPointee ? target.pointer : "&" + target.text, .guards = target.guards};
    Path holder = target.path;
    if (target.isPointee) holder.steps.pop_back();
    places_.push_back({.part = part, .path = holder, .name = target.name, .type = {}});
    return Error::success();
  }

  Error cannotName(const Cursor& cursor, const Touch& touch) {
    return cannotKey(cursor, touch,
                     cursor.root == Cursor::Global
                         ? "it is not visible to " + quoted(subject_.function.getNameAsString()) +
                               "; declare it earlier, or make it " + (cursor.variesByRun ? "a parameter" : "const")
                         : "its type is private");
  }

  Error function(const Cursor& cursor, const Touches& touches) {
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
  Error leaf(const Cursor& cursor, const Touches& own, const Touch* indexed) {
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
      return effect(*write, "it writes " + cursor.describe(), "written here");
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

  Error add(const Cursor& cursor, const Touches& touches, const Touch& first, const Touch* indexed,
            const Clause* clause) {
    if (cursor.text.empty() || isForeign(cursor.type)) return cannotName(cursor, first);
    const auto witness = [](const Touch* touch) { return touch ? touch->witness : nullptr; };
    const Touch* write = find(touches, changes);
    Place place{.part = {.form = cursor.isPointee ? Part::Elements : Part::Object,
                         .expression = cursor.isPointee ? cursor.pointer : cursor.text,
                         .count = cursor.isPointee ? "1" : "",
                         .guards = cursor.guards,
                         .isOwnCopy = cursor.isOwnCopy},
                .path = cursor.path,
                .name = cursor.name,
                .type = cursor.type,
                .clause = clause,
                .read = witness(find(touches, Touch::Read)),
                .written = witness(write),
                .needsCount =
                    clause && (!clause->extent.empty() || (indexed && indexed->vouched)) ? nullptr : witness(indexed)};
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

  Error checkStorable(const Cursor& cursor, const Place& place, const Touches& touches, const Touch& first) {
    const bool isOutput = place.written || (place.clause && place.clause->kind != Clause::In);
    std::string obstacle = shapes_.obstacle(place.type, isOutput ? Use::Output : Use::Input);
    const bool hidesPointers = (cursor.type->isVoidType() || shapes_.isPlain(cursor.type)) &&
                               find(touches, [](const Touch& t) { return t.isBeneath; });
    if (obstacle.empty() && hidesPointers) obstacle = "it holds pointers that its type does not show";
    if (obstacle.empty() && cursor.isOwnCopy && shapes_.mentions(place.type, "std::unique_ptr"))
      obstacle = "the call takes ownership of it";
    if (obstacle.empty() && !shapes_.isDense(place.type) && shapes_.isPlain(place.type) && !place.type->isUnionType() &&
        find(touches,
             [](const Touch& t) { return t.kind == Touch::Read && t.number && (t.shift.flags & Shift::Raw); })) {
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
  Error keyAlignment(Cursor cursor, const Touch& touch) {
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

  const Subject& subject_;
  const ASTContext& unit_;
  const Shapes& shapes_;
  const std::vector<Touches> touches_;
  std::vector<std::vector<Whereabouts>> whereabouts_;
  std::vector<NodeId> way_;  ///< The nodes from the root to the one at hand.
  std::vector<Place> places_;
};

}  // namespace

llvm::Expected<std::vector<Place>> placesOf(const Subject& subject, std::vector<std::string>& externs) {
  return PlaceFinder(subject).run(externs);
}

}  // namespace memoize
