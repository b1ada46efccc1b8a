#include "analysis/symbolic/Symbols.h"

#include "llvm/ADT/STLExtras.h"

namespace memoize {
namespace {

bool isNeverNegative(const Polynomial& value, llvm::ArrayRef<Counter> loops) {
  if (value.isNonNegative() || value.constant()) return value.isNonNegative();
  const std::optional<Polynomial> least = extreme(value, loops, Extreme::Least);
  return least && least->isNonNegative();
}

}  // namespace

SymbolId Symbols::add(Meaning meaning) {
  const auto symbol = static_cast<SymbolId>(entries_.size());
  if (meaning.kind < Meaning::Counter) {
    const auto known = llvm::find_if(inputs_, [&](SymbolId input) { return entries_[input].meaning == meaning; });
    if (known != inputs_.end()) return *known;
    inputs_.push_back(symbol);
  }
  entries_.push_back({std::move(meaning), ++clock_});
  return symbol;
}

bool Symbols::isInput(const Polynomial& value) const {
  return llvm::all_of(value.symbols(),
                      [&](SymbolId symbol) { return entries_[symbol].meaning.kind < Meaning::Counter; });
}

void Symbols::noteRead(const Polynomial& value) {
  if (const std::optional<SymbolId> symbol = value.symbol()) entries_[*symbol].lastRead = ++clock_;
}

void Symbols::noteUse(std::initializer_list<Polynomial> values) {
  std::vector<SymbolId> used;
  for (const Polynomial& value : values) llvm::append_range(used, value.symbols());
  std::ranges::sort(used, {}, [&](SymbolId symbol) { return entries_[symbol].lastRead; });
  for (const SymbolId symbol : used) {
    if (entries_[symbol].firstUse == 0) entries_[symbol].firstUse = ++clock_;
  }
}

unsigned Symbols::rankOf(SymbolId symbol) const {
  return entries_[symbol].firstUse != 0 ? entries_[symbol].firstUse : clock_ + 1 + symbol;
}

std::optional<Span> Span::across(SymbolId counter, const Polynomial& rounds) const {
  const Polynomial size = length();
  const auto parts = start.split(counter);
  if (!parts || size.mentions(counter)) return std::nullopt;
  const auto& [stride, first] = *parts;
  if (stride == size) return Span{first, first + size * rounds};
  if (stride == size * -1) return Span{first + size - size * rounds, first + size};
  return std::nullopt;
}

std::optional<Polynomial> extremeInLast(const Polynomial& value, llvm::ArrayRef<Counter> loops, Extreme which) {
  const Counter& loop = loops.back();
  if (!value.mentions(loop.symbol)) return value;
  const auto parts = value.split(loop.symbol);
  if (!parts) return std::nullopt;
  const auto& [slope, atStart] = *parts;
  const bool rises = isNeverNegative(slope, loops.drop_back());
  if (!rises && !isNeverNegative(slope * -1, loops.drop_back())) return std::nullopt;
  if (rises == (which == Extreme::Least)) return atStart;
  if (!loop.rounds) return std::nullopt;
  const Polynomial atEnd = atStart + slope * (*loop.rounds - 1);
  return (atEnd - atEnd.constantTerm()).isSmall() ? std::optional(atEnd) : std::nullopt;
}

std::optional<Polynomial> extreme(Polynomial value, llvm::ArrayRef<Counter> loops, Extreme which) {
  for (; !loops.empty(); loops = loops.drop_back()) {
    std::optional<Polynomial> outer = extremeInLast(value, loops, which);
    if (!outer) return std::nullopt;
    value = std::move(*outer);
  }
  return value;
}

void addSymbols(SymbolSet& symbols, const Polynomial& value) {
  for (const SymbolId symbol : value.symbols()) symbols.insert(symbol);
}

}  // namespace memoize
