#include "analysis/extents/Extent.h"

#include "llvm/ADT/StringExtras.h"

namespace memoize {
namespace {

constexpr std::size_t kMostTerms = 3;

void addOnce(std::vector<std::string>& list, std::string text) {
  if (!llvm::is_contained(list, text)) list.push_back(std::move(text));
}

}  // namespace

std::optional<Polynomial> extreme(Polynomial value, llvm::ArrayRef<Counter> loops, bool greatest) {
  for (; !loops.empty(); loops = loops.drop_back()) {
    const Counter& loop = loops.back();
    const auto parts = value.split(loop.symbol);
    if (!parts) return std::nullopt;
    const bool rises = isNeverNegative(parts->first, loops.drop_back());
    if (!rises && !isNeverNegative(parts->first * -1, loops.drop_back())) return std::nullopt;
    value = parts->second + parts->first * (rises == greatest ? loop.high - 1 : loop.low);
  }
  return value;
}

bool isNeverNegative(const Polynomial& value, llvm::ArrayRef<Counter> loops) {
  if (value.constant()) return value.isNonNegative();
  const std::optional<Polynomial> least = extreme(value, loops, false);
  return least && least->isNonNegative();
}

void Extent::add(const std::optional<Span>& span, llvm::ArrayRef<Counter> loops, const std::vector<std::string>& guards,
                 bool isCertain) {
  const std::optional<Polynomial> start = span ? extreme(span->start, loops, false) : std::nullopt;
  const std::optional<Polynomial> end = span ? extreme(span->end(), loops, true) : std::nullopt;
  if (!start || !end || start->constant().value_or(0) < 0) {
    isKnown_ = false;
    return;
  }
  Term term{*end, guards, isCertain};
  const auto assume = [&](const Polynomial& value) {
    for (const Polynomial::Symbol symbol : value.symbols()) assumed_.insert(symbol);
  };
  assume(span->start);
  assume(span->length);
  for (const Counter& loop : loops) {
    assume(loop.low);
    assume(loop.high);
    const Polynomial trips = loop.high - loop.low;
    if (symbolic_.isInvariant(trips) && !(trips - 1).isNonNegative())
      addOnce(term.guards, symbolic_.spell(trips) + " > 0");
  }
  if (!start->isNonNegative()) starts_.emplace_back(*start, term.guards);
  terms_.push_back(std::move(term));
}

/// Whether the term is at most 0 anyway where the guard fails, as `n * m` is without `n > 0`.
bool Extent::isImplied(const std::string& guard, const Term& term) const {
  return llvm::any_of(term.end.symbols(), [&](Polynomial::Symbol symbol) {
    const auto parts = term.end.split(symbol);
    const bool vanishes = !parts || (parts->second * -1).isNonNegative();
    const bool isProduct = parts || term.end == Polynomial::of(symbol) * Polynomial::of(symbol);
    const std::string name = symbolic_.spell(Polynomial::of(symbol));
    return vanishes && isProduct &&
           llvm::is_contained({name + " > 0", "!(" + name + " <= 0)", "!(" + name + " == 0)", "!(" + name + " < 1)"},
                              guard);
  });
}

std::optional<std::vector<Extent::Term>> Extent::largestTerms() const {
  if (!isKnown_ || terms_.empty()) return std::nullopt;
  std::vector<Term> terms = terms_;
  for (Term& term : terms) std::erase_if(term.guards, [&](const std::string& guard) { return isImplied(guard, term); });

  const auto covers = [](const Term& large, const Term& small) {
    return large.isCertain && (large.end - small.end).isNonNegative() &&
           llvm::all_of(large.guards,
                        [&](const std::string& guard) { return llvm::is_contained(small.guards, guard); });
  };
  std::vector<Term> largest;
  for (const Term& term : terms) {
    if (llvm::any_of(largest, [&](const Term& other) { return covers(other, term); })) continue;
    std::erase_if(largest, [&](const Term& other) { return covers(term, other); });
    largest.push_back(term);
  }
  const bool isExact = llvm::all_of(largest, [](const Term& term) { return term.isCertain; });
  return isExact && largest.size() <= kMostTerms ? std::optional(largest) : std::nullopt;
}

std::optional<Polynomial> Extent::bound() const {
  const auto terms = largestTerms();
  return terms && terms->size() == 1 && starts_.empty() ? std::optional(terms->front().end) : std::nullopt;
}

std::optional<std::string> Extent::spell(const Naming& naming) const {
  const auto terms = largestTerms();
  if (!terms) return std::nullopt;

  std::string count;
  for (const Term& term : *terms) {
    std::string value = symbolic_.spell(term.end);
    std::vector<std::string> guards = term.guards;
    if (!term.end.isNonNegative()) addOnce(guards, value + " > 0");
    if (!guards.empty()) value = "(" + llvm::join(guards, " && ") + " ? " + value + " : 0)";
    count = count.empty() ? value : "(" + count + " > " + value + " ? " + count + " : " + value + ")";
  }
  std::vector<std::string> starts;
  for (auto [start, guards] : starts_) {
    guards.push_back(symbolic_.spell(start) + " < 0");
    addOnce(starts, "!(" + llvm::join(guards, " && ") + ")");
  }

  std::vector<std::string> conditions;
  std::vector<const Spelling*> used;
  const std::string all = count + llvm::join(starts, "");
  for (const auto& [number, symbol] : llvm::enumerate(symbolic_.symbols())) {
    const bool isUsed = !symbol.text.empty() && llvm::StringRef(all).contains(naming.cast("long long", symbol.text));
    if (!isUsed && (symbol.text.empty() || !assumed_.contains(number))) continue;
    for (const std::string& guard : symbol.guards) addOnce(conditions, guard);
    conditions.push_back(naming.cast("unsigned long long", symbol.text) + " <= __INT_MAX__");
    used.push_back(&symbol);
  }
  // The runtime itself bypasses a negative count.
  if (used.size() == 1 && used[0]->guards.empty() && all == naming.cast("long long", used[0]->text))
    return used[0]->text;
  llvm::append_range(conditions, starts);
  return conditions.empty() ? count : "(" + llvm::join(conditions, " && ") + " ? " + count + " : -1)";
}

}  // namespace memoize
