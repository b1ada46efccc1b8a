#include "analysis/extents/Count.h"

#include "llvm/ADT/STLExtras.h"

namespace memoize {
namespace {

constexpr std::size_t kMostTerms = 3;

/// The guards that version 1 of saved results has in its counts.
bool isOnIntegers(const Guard& guard) {
  return guard.origin != Guard::Other &&
         guard.condition.allLeaves([](const Condition& leaf) { return leaf.kind == Condition::Compare; });
}

/// As after `if (a) { if (b) return; }`, where version 1 infers no count.
bool followsNestedExit(const Bound& bound) {
  return llvm::any_of(bound.guards, [](const Guard& guard) {
    return guard.origin == Guard::Other && guard.condition.kind == Condition::Or;
  });
}

Guards withoutImplied(const Term& term) {
  Guards guards = term.guards;
  std::erase_if(guards, [&](const Guard& guard) { return isImplied(guard, term.span.end); });
  return guards;
}

/// A term for each bound, with those of its guards that `keeps` accepts. Empty unless all are known.
std::vector<Term> termsOf(const Extent& extent, const Checks& checks, llvm::function_ref<bool(const Guard&)> keeps) {
  std::vector<Term> terms;
  for (const Bound& bound : extent.bounds()) {
    const std::optional<Span> elements = extent.elementsOf(bound.span);
    if (!extent.isUnderstood() || !elements || elements->start.constant().value_or(0) < 0) return {};
    Guards guards = checks.testable(bound.guards);
    std::erase_if(guards, std::not_fn(keeps));
    terms.push_back({*elements, std::move(guards)});
  }
  return terms;
}

/// Those that no other covers. Empty if they are too many.
std::vector<Term> largestOf(const std::vector<Term>& terms) {
  constexpr std::size_t kMostOnTheWay = 32;
  const auto covers = [](const Term& large, const Term& small) {
    return isAtLeast(large.span.end, small.span.end) && llvm::all_of(withoutImplied(large), [&](const Guard& guard) {
             return llvm::is_contained(withoutImplied(small), guard);
           });
  };
  std::vector<Term> largest;
  for (const Term& term : terms) {
    if (llvm::any_of(largest, [&](const Term& other) { return covers(other, term); })) continue;
    std::erase_if(largest, [&](const Term& other) { return covers(term, other); });
    largest.push_back(term);
    if (largest.size() > kMostOnTheWay) break;
  }
  return largest.size() <= kMostTerms ? largest : std::vector<Term>();
}

Expression valueOf(const Term& term, Formula& formula) {
  Guards guards = withoutImplied(term);
  if (!term.span.end.isNonNegative()) guards.push_back({Condition::compare(Body::Compute::Greater, term.span.end, 0)});
  Expression value = formula.of(term.span.end);
  return guards.empty() ? value : Expression::choice(formula.of(guards), value, Expression::integer(0));
}

/// `all` are the terms that `largest` were picked from.
Expression countOf(const std::vector<Term>& largest, const std::vector<Term>& all, Formula& formula, bool checksAll) {
  Expression count;
  for (const Term& term : largest) {
    const Expression value = valueOf(term, formula);
    count = count.empty() ? value : Expression::choice(count.apply(Expression::Greater, value), count, value);
  }
  std::vector<Expression> starts;
  for (const Term& term : all) {
    if (term.span.start.isNonNegative()) continue;
    Guards isBefore = term.guards;
    isBefore.push_back({Condition::compare(Body::Compute::Less, term.span.start, 0)});
    if (Expression test = formula.of(isBefore).apply(Expression::Not); !llvm::is_contained(starts, test))
      starts.push_back(std::move(test));
  }
  if (checksAll) formula.assumeAll();
  std::vector<Expression> conditions = formula.checks();
  // The runtime itself bypasses a negative count.
  if (conditions.size() == 1 && starts.empty() && count.kind == Expression::Signed) return count.operands[0];
  llvm::append_range(conditions, starts);
  return conditions.empty() ? count : Expression::choice(Expression::all(conditions), count, Expression::integer(-1));
}

/// The first element that any term has, if that depends on the inputs.
std::optional<Polynomial> commonStart(const std::vector<Term>& terms) {
  const Polynomial* least = &terms.front().span.start;
  for (const Term& term : terms) {
    if (isAtLeast(*least, term.span.start)) least = &term.span.start;
  }
  const bool isLeast = llvm::all_of(terms, [&](const Term& term) { return isAtLeast(term.span.start, *least); });
  return isLeast && !least->constant() ? std::optional(*least) : std::nullopt;
}

}  // namespace

std::optional<Count> inferCount(const Extent& extent, Checks& checks, bool mayStartLater) {
  const std::vector<Term> simple = termsOf(extent, checks, isOnIntegers);
  const std::vector<Term> exact = termsOf(extent, checks, [](const Guard& /*guard*/) { return true; });
  const std::vector<Term> largestSimple = largestOf(simple);
  const std::vector<Term> largestExact = largestOf(exact);
  const auto isPresent = [&](const Term& term) { return checks.isPresent(term); };
  const bool isSimpleEnough =
      !largestSimple.empty() && (largestExact.empty() || llvm::all_of(largestSimple, isPresent));
  Count count{isSimpleEnough ? largestSimple : largestExact, {}, {}};
  count.isInVersion1 = !largestSimple.empty() && llvm::none_of(extent.bounds(), followsNestedExit);
  if (count.terms.empty() || !checks.addRequirements()) return std::nullopt;

  Formula formula = checks.formula();
  for (const Bound& bound : extent.bounds()) formula.assume(bound.assumed);
  if (const auto first = mayStartLater && count.terms.size() == 1 ? commonStart(exact) : std::nullopt) {
    Term& term = count.terms.front();
    term.span.start = *first;
    Guards isUsed = term.guards;
    isUsed.push_back({Condition::compare(Body::Compute::GreaterOrEqual, *first, 0)});
    count.first = formula.of(*first);
    count.value = formula.of(term.span.length());
    return checks.add(formula, formula.of(isUsed)) ? std::optional(count) : std::nullopt;
  }
  for (Term& term : count.terms) term.span.start = 0;
  if (Formula saved = formula; !largestSimple.empty()) count.saved = countOf(largestSimple, simple, saved, true);
  count.value = countOf(count.terms, isSimpleEnough ? simple : exact, formula, false);
  // One object and an array of one are not laid out alike.
  if (count.saved == count.value || count.saved.is(1)) count.saved = {};
  const Span& whole = (largestSimple.size() == 1 ? largestSimple : count.terms).front().span;
  const std::optional<SymbolId> length = (whole.end - 1).symbol();
  const Meaning* meaning = length ? &extent.footprint().symbols[*length] : nullptr;
  count.isString = (largestSimple.size() == 1 || count.terms.size() == 1) && meaning &&
                   meaning->kind == Meaning::StringLength && meaning->string == extent.object() &&
                   llvm::all_of(exact, [](const Term& term) { return term.span.start.isNonNegative(); });
  return checks.allowStrings(formula) ? std::optional(count) : std::nullopt;
}

Expression suggestCount(const Extent& extent, const Checks& checks) {
  const std::vector<Term> largest = largestOf(termsOf(extent, checks, [](const Guard& /*guard*/) { return false; }));
  // One subscript behind a test says nothing about the size of the array.
  const bool isOfLoop = largest.size() == 1 && llvm::any_of(extent.bounds(), [&](const Bound& bound) {
                          return bound.isRepeated && extent.elementsOf(bound.span)->end == largest.front().span.end;
                        });
  const auto mayBeNegative = [](const Bound& bound) { return !bound.span->start.isNonNegative(); };
  if (!isOfLoop || llvm::any_of(extent.bounds(), mayBeNegative)) return {};
  // A test of the counter may keep the loop short of its end.
  if (llvm::any_of(extent.bounds(), [](const Bound& bound) { return bound.testsCounter; })) return {};
  return checks.formula().of(largest.front().span.end);
}

const Bound* accessOutside(const Extent& extent, const Checks& checks, const std::optional<Polynomial>& count) {
  const auto isOutside = [&](const Span& elements) {
    return elements.start.constant().value_or(0) < 0 || (count && (elements.end - *count).constant().value_or(0) > 0);
  };
  const auto found = llvm::find_if(extent.bounds(), [&](const Bound& bound) {
    const std::optional<Span> elements = extent.elementsOf(bound.span);
    const Guards tested = checks.testable(bound.guards);
    // The intercept checks the calls in which a test of the inputs lets such an access happen.
    if (!elements || !isOutside(*elements) ||
        llvm::any_of(tested, [](const Guard& guard) { return guard.origin != Guard::Loop; })) {
      return false;
    }
    return !bound.isRepeated || llvm::any_of(extent.evidence(), [&](const Evidence& one) {
      const std::optional<Span> certain = extent.elementsOf(one.span);
      return certain && isOutside(*certain) && extent.relevant(one.guards).size() == tested.size();
    });
  });
  return found == extent.bounds().end() ? nullptr : &*found;
}

}  // namespace memoize
