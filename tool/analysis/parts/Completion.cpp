#include "analysis/parts/Completion.h"

#include "analysis/places/Witnesses.h"

namespace memoize {

using namespace clang;
using llvm::Error;

namespace {

/// Up to this many bytes, asking whether the memory can be read stands in for a proof that the call uses it.
constexpr std::int64_t kMostBytesToTest = 4096;

bool hasCountInClause(const Place& place) {
  return place.clause && !place.clause->extent.empty() && place.part.form != Part::Object;
}

bool hasFixedSize(QualType type) {
  return !type->isIncompleteType() && !type->isFunctionType() && type->isConstantSizeType();
}

bool endsWithFlexibleArray(QualType type) {
  const RecordDecl* record = type->getAsRecordDecl();
  return record && llvm::any_of(record->fields(), [](const FieldDecl* field) {
           return isFlexibleArray(*field) || endsWithFlexibleArray(field->getType());
         });
}

}  // namespace

Completion::Completion(const Subject& subject, const Footprint& footprint, const Footprint& forRoles,
                       Environment& environment, Place& place)
    : subject_(subject),
      footprint_(footprint),
      environment_(environment),
      place_(place),
      part_(place.part),
      isCounted_(isCounted()),
      extent_(extentOf(footprint, isCounted_)),
      forRoles_(extentOf(forRoles, isCounted_)),
      checks_(std::in_place, extent_, environment) {}

bool Completion::needsFootprint(const Place& place) {
  return place.written || place.needsCount || place.clause || !place.pointees.empty();
}

/// The elements behind a pointer, as opposed to one named object or the elements of a view.
bool Completion::isPointee() const {
  return (part_.form == Part::Elements || part_.form == Part::Bytes) && part_.count.kind == Expression::Integer;
}

/// A summary takes arithmetic to stay within an array, but programs reach a whole matrix through its first row.
bool Completion::isCounted() const {
  if (place_.type.isNull()) return false;
  return place_.needsCount || hasCountInClause(place_) ||
         (isPointee() && place_.type->isArrayType() && !extentOf(footprint_, true).staysInFirstElement());
}

Extent Completion::extentOf(const Footprint& footprint, bool isArray) const {
  const ASTContext& unit = subject_.function.getASTContext();
  const QualType type = place_.type;
  std::optional<Polynomial> size;
  if (type.isNull() || (part_.form != Part::Object && !isPointee())) return {footprint, {}, size, false};
  if (hasFixedSize(type)) {
    size = isArray ? unit.getTypeSizeInChars(type).getQuantity()
                   : dataSize(unit, type) * (part_.form == Part::Bytes ? part_.count.number : 1);
  } else if (const std::optional<ObjectId> object = footprint_.objectAt(place_.location)) {
    if (const auto row = footprint_.rowSizes.find(*object); row != footprint_.rowSizes.end()) size = row->second;
  }
  return {footprint, place_.location, size, isArray};
}

Error Completion::run() {
  if (place_.clause && place_.clause->kind == Clause::In && place_.written)
    return refuse(Obstacle{WrittenInput{place_.name}, chainOf(subject_.program, place_.written)});
  if (!place_.type.isNull()) {
    if (!isCounted_ && extent_.object()) whole_ = Term{{0, 1}, {}};
    if (Error error = !isCounted_ ? Error::success() : hasCountInClause(place_) ? takeCountFromClause() : findCount())
      return error;
    setRole();
    // Where the accesses cannot be followed, the user's word is that the call uses all that the clause counts.
    const bool isOwned = extent_.writesAll(whole_ ? std::optional(whole_->span) : std::nullopt) ||
                         (source_ == Source::Clause && !extent_.isUnderstood());
    if (part_.role != Part::In && !isOwned) checks_->addOwnership(whole_);
  }
  checkPointees();
  llvm::append_range(place_.preconditions, checks_->conditions());
  return Error::success();
}

Error Completion::takeCountFromClause() {
  const StatedCount count = countInClause(place_, subject_.function, footprint_);
  if (const Bound* outside = accessOutside(extent_, *checks_, count.known)) {
    const std::string clause =
        place_.clause->name().str() + "(" + place_.name + "[" + spell(place_.clause->extent) + "])";
    return refuse(Obstacle{ExceededClause{place_.name, clause}, {{outside->site}}});
  }
  source_ = Source::Clause;
  if (count.isString && part_.form == Part::Elements) {
    part_ = {.form = Part::String, .expression = part_.expression, .guards = part_.guards};
    return Error::success();
  }
  part_.count = count.value;
  if (count.known) whole_ = Term{{0, *count.known}, {}};
  const std::size_t first = checks_->conditions().size();
  for (Expression& condition : conditionsToEvaluate(place_.clause->extent, subject_.function))
    checks_->add(std::move(condition));
  checks_->addLimit(count.value, count.known);
  checks_->guard(first, part_.guards);
  return Error::success();
}

Error Completion::findCount() {
  // Saved results depend on the count, and version 1 of them has the declared one for all but the simplest loops.
  const bool isWalked = extent_.object() && footprint_.walked.contains(*extent_.object());
  if (isWalked && subject_.mark.outlivesProcess() && takeDeclaredCount()) return Error::success();
  const Part before = part_;
  if (infer()) return Error::success();
  part_ = before;
  whole_.reset();
  checks_.emplace(extent_, environment_);
  return takeDeclaredCount() ? Error::success() : askForCount();
}

bool Completion::infer() {
  const std::optional<Count> count = inferCount(extent_, *checks_, place_.written && part_.form == Part::Elements);
  if (!count) return false;
  if (subject_.mark.outlivesProcess() && !count->isInVersion1 && declaredCount(place_, subject_.function, extent_))
    return false;
  if (count->isString && !place_.written && part_.form == Part::Elements) {
    part_ = {.form = Part::String, .expression = part_.expression, .guards = part_.guards};
    return true;
  }
  part_.count = count->value;
  part_.savedCount = count->saved;
  if (count->terms.size() == 1) whole_ = count->terms.front();
  if (!count->first.empty()) {
    std::vector<Expression> isThere = part_.guards;
    isThere.push_back(part_.expression);
    checks_->add(Expression::all(std::move(isThere)));
    part_.expression = part_.expression.apply(Expression::Add, count->first.apply(Expression::Parentheses))
                           .apply(Expression::Parentheses);
  }
  // The key does not read an output that is written in full, and only a call that has done so is stored.
  setRole();
  if (part_.role == Part::Out) return true;
  const bool hasRows = place_.type->isArrayType() || footprint_.rowSizes.contains(*extent_.object());
  if (hasRows || environment_.mayOverwriteInputs()) checkLastElement();
  return llvm::all_of(count->terms, [&](const Term& term) {
    if (checks_->addPresence(term)) return true;
    const std::optional<std::int64_t> bytes = extent_.bytesOf(term.span)->end.constant();
    if (!bytes || *bytes > kMostBytesToTest || !count->first.empty() || !subject_.shapes.isPlain(place_.type))
      return false;
    const std::size_t first = checks_->conditions().size();
    checks_->add(part_.expression.apply(Expression::CanRead, part_.count));
    checks_->guard(first, part_.guards);
    return part_.form == Part::Elements;
  });
}

/// A block of a larger matrix may end before its last row does. A count may also change before it is used, if an output
/// overlaps it: the runtime then bypasses the table, but only after it has read the key.
void Completion::checkLastElement() {
  const Expression count = part_.count.apply(Expression::Parentheses).apply(Expression::Signed);
  const Expression one = Expression::integer(1);
  const Expression start =
      part_.form == Part::Bytes ? part_.expression.apply(Expression::Characters) : part_.expression;
  const Expression last =
      start.apply(Expression::Add, count.apply(Expression::Subtract, one).apply(Expression::Parentheses));
  const std::size_t first = checks_->conditions().size();
  checks_->add({Expression::Any, {count.apply(Expression::Less, one), last.apply(Expression::CanRead, one)}});
  checks_->guard(first, part_.guards);
}

/// C itself ignores the bound, so a caller may pass less.
bool Completion::takeDeclaredCount() {
  const std::optional<StatedCount> count = declaredCount(place_, subject_.function, extent_);
  if (!count || accessOutside(extent_, *checks_, count->known)) return false;
  source_ = Source::Declaration;
  part_.savedCount = count->saved;
  part_.count = count->value;
  checks_->addLimit(count->value, count->known);
  if (count->known) whole_ = Term{{0, *count->known}, {}};
  if (!whole_ || !checks_->isPresent(*whole_)) checks_->add(part_.expression.apply(Expression::CanRead, count->value));
  return true;
}

void Completion::setRole() {
  const Clause::Kind said = place_.clause ? place_.clause->kind : Clause::In;
  const Shapes& shapes = subject_.shapes;
  // Version 1 of saved results takes nothing with a declared bound to be written in full.
  const bool knowsAll = whole_ && !(subject_.mark.outlivesProcess() && source_ == Source::Declaration);
  const std::optional<Span> all = knowsAll ? std::optional(whole_->span) : std::nullopt;
  // Two analyses must agree that the old value is not read.
  const bool sawRead = llvm::any_of(extent_.bounds(), [](const Bound& bound) { return !bound.writes; });
  const bool mayReadOld = forRoles_.mayReadOld(all) || (!sawRead && shapes.isPlain(place_.type));
  const bool readsOld = place_.read && mayReadOld && (said != Clause::Out || extent_.readsFirst());
  if (!place_.written && said == Clause::In) {
    part_.role = Part::In;
  } else if (said == Clause::InOut || place_.writtenInPieces || place_.type->isUnionType() || readsOld) {
    part_.role = Part::InOut;
  } else if (forRoles_.writesAll(all) && !shapes.hasOwnAssignment(place_.type)) {
    part_.role = Part::Out;
  } else {
    part_.role = shapes.isPlain(place_.type) ? Part::MaybeOut : Part::InOut;
  }
}

/// A pointer that the call may not follow need not lead to an object: it may be the end of an empty array, say.
void Completion::checkPointees() {
  const ASTContext& unit = subject_.function.getASTContext();
  const std::vector<Link> inFields = std::exchange(place_.links, {});
  for (const Pointee& pointee : place_.pointees) {
    const bool isOwn = !place_.type.isNull() && pointee.location == place_.location.start();
    const bool isElements = isOwn && part_.form != Part::Object && place_.location.offset == 0;
    const bool isOneObject = hasFixedSize(pointee.type) && (!isElements || (!isCounted_ && isPointee()));
    const Extent extent(footprint_, pointee.location, 1, true);
    bool isInDoubt = !(isOwn && part_.role == Part::Out) && (!extent.isCertainlyThere() || pointee.type->isArrayType());
    if (isElements && isCounted_) {
      // Code in the style of Fortran passes `a - 1`, and starts at element 1.
      const auto skipsFirst = [](const Bound& bound) { return bound.span && bound.span->start.constant() > 0; };
      isInDoubt = part_.role != Part::Out && source_ == Source::Analysis && llvm::all_of(extent_.bounds(), skipsFirst);
    } else if (isElements && !isPointee()) {
      isInDoubt = false;
    }
    Link link = pointee.link;
    link.isWhole = isInDoubt && isOneObject;
    if (isInDoubt || llvm::is_contained(inFields, pointee.link)) place_.links.push_back(std::move(link));
    if (!isOwn || !isOneObject || endsWithFlexibleArray(pointee.type)) continue;

    // Arithmetic on the address of a member must not lead to the next object.
    const Extent whole(footprint_, pointee.location, unit.getTypeSizeInChars(pointee.type).getQuantity(), true);
    Checks limit(whole, environment_);
    limit.addFirstElementOnly();
    for (const Expression& condition : limit.conditions()) checks_->add(condition);
  }
}

Error Completion::askForCount() const {
  const Witness* witness = place_.needsCount ? place_.needsCount : place_.written ? place_.written : place_.read;
  const auto direction = !place_.written ? UnknownCount::In : place_.read ? UnknownCount::InOut : UnknownCount::Out;
  UnknownCount unknown{place_.name, direction, part_.form == Part::Bytes};
  if (Expression count = suggestCount(extent_, *checks_); !count.empty()) unknown.count = std::move(count);
  return refuse(Obstacle{std::move(unknown), chainOf(subject_.program, witness)});
}

}  // namespace memoize
