#include "analysis/extents/Checks.h"

#include "llvm/ADT/STLExtras.h"

namespace memoize {
namespace {

/// More would only make the intercept longer.
constexpr std::size_t kMostAlternatives = 3;

bool needsNoTest(const std::vector<Guards>& proofs) { return llvm::is_contained(proofs, Guards()); }

Expression allOf(std::vector<Expression> checks, Expression last) {
  checks.push_back(std::move(last));
  return Expression::all(std::move(checks));
}

}  // namespace

bool isImplied(const Guard& guard, const Polynomial& end) {
  using enum Body::Compute::Operator;
  return llvm::any_of(end.symbols(), [&](SymbolId symbol) {
    const Polynomial n = Polynomial::of(symbol);
    const auto parts = end.split(symbol);
    if (parts ? !isAtLeast(0, parts->second) : end != n * n) return false;
    return llvm::is_contained({Condition::compare(Greater, n, 0), Condition::compare(LessOrEqual, n, 0).negated(),
                               Condition::compare(Equal, n, 0).negated(), Condition::compare(Less, n, 1).negated()},
                              guard.condition);
  });
}

Guards Checks::testable(const Guards& guards) const {
  Guards left;
  for (Guard& guard : extent_.relevant(guards)) {
    if (formula().canExpress(guard.condition) && !llvm::is_contained(left, guard)) left.push_back(std::move(guard));
  }
  return left;
}

void Checks::add(Expression condition) {
  if (!llvm::is_contained(conditions_, condition)) conditions_.push_back(std::move(condition));
}

void Checks::guard(std::size_t first, const std::vector<Expression>& pointers) {
  for (Expression& condition : llvm::drop_begin(conditions_, first)) {
    if (!pointers.empty()) condition = {Expression::Any, {Expression::all(pointers).apply(Expression::Not), condition}};
  }
}

bool Checks::add(Formula& formula, const Expression& condition) {
  if (!allowStrings(formula)) return false;
  add(allOf(formula.checks(), condition));
  return true;
}

bool Checks::allowStrings(const Formula& formula) {
  return llvm::all_of(formula.symbols(), [&](SymbolId symbol) {
    return extent_.footprint().symbols[symbol].kind != Meaning::StringLength || allowString(symbol);
  });
}

/// The call must read the string up to its terminator, and leave that where it is.
bool Checks::allowString(SymbolId symbol) {
  if (const auto [known, added] = strings_.try_emplace(symbol, false); !added) return known->second;
  const Footprint& footprint = extent_.footprint();
  const Location& location = footprint.objects[footprint.symbols[symbol].string];
  const Extent string(footprint, location, 1, true);
  const Polynomial length = Polynomial::of(symbol);
  // A length that may have shrunk is still a bound for the string itself, but says nothing about other memory.
  const ObjectId object = footprint.symbols[symbol].string;
  const bool isRemeasured = environment_.isWritten(location) && footprint.remeasured.contains(object);
  if (isRemeasured && extent_.object() != object) return false;
  const auto staysBefore = [&](const Bound& bound) {
    return bound.writes ? bound.span && isAtLeast(length, bound.span->end)
                        : !isRemeasured || (bound.span && isAtLeast(length + 1, bound.span->end));
  };
  if (environment_.isWritten(location) && !(string.isUnderstood() && llvm::all_of(string.bounds(), staysBefore)))
    return false;
  std::vector<Guards> proofs = proofsOf(string, {{0, length + 1}, {}}, [&](const Evidence& one) {
    return isAtLeast(one.span->end, length + 1) &&
           llvm::none_of(one.guards, [&](const Guard& guard) { return guard.condition.mentions(symbol); });
  });
  if (proofs.empty()) return false;
  Formula test = formula();
  return strings_[symbol] = needsNoTest(proofs) || add(test, either(test, {}, proofs));
}

bool Checks::addRequirements() {
  return llvm::all_of(extent_.footprint().requirements, [&](const Footprint::Requirement& requirement) {
    if (requirement.object && requirement.object != extent_.object()) return true;
    Guards failure = testable(requirement.guards);
    failure.push_back({Condition::compare(Body::Compute::Less, requirement.value, 0)});
    Formula test = formula();
    return add(test, test.of(failure).apply(Expression::Not));
  });
}

std::vector<Guards> Checks::proofsOf(const Extent& extent, const Term& term,
                                     llvm::function_ref<bool(const Evidence&)> isEnough) const {
  std::vector<Guards> proofs;
  for (const Evidence& evidence : extent.evidence()) {
    if (!isEnough(evidence)) continue;
    Guards needed = extent.relevant(evidence.guards);
    std::erase_if(needed, [&](const Guard& guard) {
      return llvm::is_contained(term.guards, guard) || isImplied(guard, term.span.end);
    });
    const auto canHold = [&](const Guard& guard) {
      return guard.condition.kind != Condition::False && formula().canExpress(guard.condition);
    };
    if (llvm::all_of(needed, canHold) && !llvm::is_contained(proofs, needed)) proofs.push_back(std::move(needed));
  }
  std::ranges::stable_sort(proofs, {}, &Guards::size);
  proofs.resize(std::min(proofs.size(), kMostAlternatives));
  return proofs;
}

/// Holds if the term does not apply, or one of the proofs does.
Expression Checks::either(Formula& formula, const Term& term, const std::vector<Guards>& proofs) {
  Expression any{Expression::Any};
  if (!term.guards.empty()) any.operands.push_back(formula.of(term.guards).apply(Expression::Not));
  for (const Guards& proof : proofs) {
    const Expression all = formula.of(proof);
    any.operands.push_back(all.operands.size() > 1 ? all.apply(Expression::Parentheses) : all);
  }
  return any;
}

std::vector<Guards> Checks::proofsOfPresence(const Term& term) const {
  return proofsOf(extent_, term, [&](const Evidence& one) {
    const std::optional<Span> elements = extent_.elementsOf(one.span);
    return elements && isAtLeast(elements->end, term.span.end);
  });
}

bool Checks::isPresent(const Term& term) const { return needsNoTest(proofsOfPresence(term)); }

bool Checks::addPresence(const Term& term) {
  const std::vector<Guards> proofs = proofsOfPresence(term);
  Formula test = formula();
  return needsNoTest(proofs) || (!proofs.empty() && add(test, either(test, term, proofs)));
}

void Checks::addOwnership(const std::optional<Term>& term) {
  const Expression isAlone{Expression::IsAlone};
  const std::optional<Span> bytes = term ? extent_.bytesOf(term->span) : std::nullopt;
  if (!bytes) return add(isAlone);
  const std::vector<Guards> proofs = proofsOf(extent_, *term, [&](const Evidence& one) {
    return one.isDense && isAtLeast(bytes->start, one.span->start) && isAtLeast(one.span->end, bytes->end);
  });
  if (needsNoTest(proofs)) return;
  Formula test = formula();
  const Expression isUsed = either(test, *term, proofs);
  if (proofs.empty() || !allowStrings(test)) return add(isAlone);
  add({Expression::Any, {allOf(test.checks(), isUsed).apply(Expression::Parentheses), isAlone}});
}

void Checks::addLimit(const Expression& count, const std::optional<Polynomial>& known) {
  const Expression limit = count.apply(Expression::Parentheses).apply(Expression::Signed);
  std::vector<Evidence> widest;
  for (Evidence evidence : extent_.evidence()) {
    evidence.span = extent_.elementsOf(evidence.span);
    evidence.guards = extent_.relevant(evidence.guards);
    if (!evidence.span || evidence.guards.size() != testable(evidence.guards).size()) continue;
    const auto holds = [](const Evidence& large, const Evidence& small) {
      return isAtLeast(large.span->end, small.span->end) && isAtLeast(small.span->start, large.span->start) &&
             large.guards.size() <= small.guards.size();
    };
    if (llvm::any_of(widest, [&](const Evidence& other) { return holds(other, evidence); })) continue;
    std::erase_if(widest, [&](const Evidence& other) { return holds(evidence, other); });
    widest.push_back(std::move(evidence));
  }
  for (const Evidence& evidence : llvm::ArrayRef(widest).take_front(kMostAlternatives)) {
    const auto addUnless = [&](llvm::function_ref<Expression(Formula&)> isOutside) {
      Formula test = formula();
      test.assume(evidence.assumed);
      const Expression failure = Expression::all({test.of(evidence.guards), isOutside(test)});
      if (allowStrings(test)) add(allOf(test.checks(), failure).apply(Expression::Not));
    };
    if (!known || !isAtLeast(*known, evidence.span->end))
      addUnless([&](Formula& test) { return test.of(evidence.span->end).apply(Expression::Greater, limit); });
    if (!isAtLeast(evidence.span->start, 0))
      addUnless(
          [&](Formula& test) { return test.of(Condition::compare(Body::Compute::Less, evidence.span->start, 0)); });
  }
}

void Checks::addFirstElementOnly() {
  const Span element = *extent_.bytesOf(Span{0, 1});
  const Symbols& symbols = extent_.footprint().symbols;
  for (const Bound& bound : extent_.bounds()) {
    if (!bound.span || !symbols.isInput(bound.span->start) || !symbols.isInput(bound.span->end)) continue;
    for (const Polynomial& room : {bound.span->start, element.end - bound.span->end}) {
      if (room.isNonNegative()) continue;
      Guards failure = testable(bound.guards);
      failure.push_back({Condition::compare(Body::Compute::Less, room, 0)});
      Formula test = formula();
      test.assume(bound.assumed);
      if (!add(test, test.of(failure).apply(Expression::Not))) add(Expression::integer(0));
    }
  }
}

}  // namespace memoize
