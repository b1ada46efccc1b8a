// Executes loops.
//
// A loop is taken as its first test, followed by rounds of body, step and test. Trial rounds find the variables that
// change, and those that change by a fixed stride. One more round, in which each of those is a function of the counter,
// records the accesses. What it found is then lifted to all rounds, so that the counter drops out.
#include "analysis/extents/Interpreter.h"
#include "llvm/ADT/STLExtras.h"
#include "llvm/Support/SaveAndRestore.h"
#include "support/Assert.h"

namespace memoize {
namespace {

/// The number in a cell, or the offset of its address.
std::optional<Polynomial> positionOf(const Value& value) {
  if (const auto* address = std::get_if<Address>(&value)) return address->offset;
  const auto* number = std::get_if<Polynomial>(&value);
  return number ? std::optional(*number) : std::nullopt;
}

const Value& valueIn(const State& state, std::pair<ObjectId, std::int64_t> id) {
  static const Value kUnknown;
  const auto cells = state.locals.find(id.first);
  if (cells == state.locals.end()) return kUnknown;
  const auto cell = cells->second.find(id.second);
  return cell == cells->second.end() ? kUnknown : cell->second.value;
}

/// Gives a cell another number or offset, or an unknown one.
void reposition(State& state, std::pair<ObjectId, std::int64_t> id, std::optional<Polynomial> position) {
  State::Cells& cells = state.locals[id.first];
  const auto cell = cells.find(id.second);
  if (cell == cells.end()) return;
  Value& value = cell->second.value;
  if (auto* address = std::get_if<Address>(&value)) {
    address->offset = std::move(position);
    address->isSubscripted = false;
  } else if (position && std::holds_alternative<Polynomial>(value)) {
    value = std::move(*position);
  } else {
    cells.erase(cell);
  }
}

/// What is positive, or not zero, for as long as the loop goes on.
std::optional<Polynomial> distanceToEnd(const Condition& test) {
  const bool isInequality = test.kind == Condition::Compare && test.op == Body::Compute::NotEqual;
  return isInequality ? test.right - test.left : test.margin();
}

}  // namespace

void Interpreter::execute(const Body::Loop& loop) {
  if (!loop.testsFirst && loop.test.empty() && conditionOf(valueOf(loop.condition)) == Condition::constant(false)) {
    State skipping = isCautious_ ? state_ : State();
    skipping.guards.push_back({opaque()});
    inScope(Scope::Once, [&] { block(loop.body); });
    join(state_, std::move(skipping));
    return;
  }
  std::optional<Condition> first;
  if (loop.testsFirst) {
    block(loop.test);
    first = conditionOf(valueOf(loop.condition)).value_or(opaque()).normalised();
  }
  if (!state_.isReached || (first && first->kind == Condition::False)) return;
  State entry = state_;
  const Pending pending = frames_.back().pending;
  Induction induction;
  Round round = findInduction(loop, entry, induction);
  if (isRecording_) {
    frames_.back().pending = pending;
    std::optional<Round> recorded = record(loop, entry, first, induction, round.again);
    if (!recorded) {
      frames_.back().pending = pending;
      induction.strides.clear();
      recorded = record(loop, entry, first, induction, std::nullopt);
    }
    MEMOIZE_ASSERT(recorded && "without strides, there is nothing to be wrong about");
    round = std::move(*recorded);
  }

  for (const auto& [id, placeholder] : induction.placeholders) reposition(entry, id, std::nullopt);
  Guards guards = entry.guards;
  std::vector<Written> written = entry.written;
  state_ = std::move(entry);
  join(state_, std::move(round.breaks));
  state_.guards = std::move(guards);
  state_.written = std::move(written);
  if (round.leavesOuterScope) state_.guards.push_back({opaque()});
}

Interpreter::Round Interpreter::runRound(const Body::Loop& loop, State start) {
  state_ = std::move(start);
  Round round{};
  const std::size_t own = scopes_.size();
  const std::size_t left = inScope(Scope::Loop, [&] {
    inScope(Scope::Round, [&] { block(loop.body); });
    block(loop.step);
    block(loop.test);
    const std::optional<Condition> again = conditionOf(valueOf(loop.condition));
    if (state_.isReached && again) round.again = again->normalised();
    round.end = std::exchange(state_, {});
    round.breaks = std::exchange(scopes_.back().jumps, {});
  });
  round.leavesLoop = left <= own;
  round.leavesOuterScope = left < own;
  return round;
}

/// Runs trial rounds until the last one stands for every round.
Interpreter::Round Interpreter::findInduction(const Body::Loop& loop, State& entry, Induction& induction) {
  const llvm::SaveAndRestore quiet(isRecording_, false);
  const Pending pending = frames_.back().pending;
  const auto firstPlaceholder = static_cast<SymbolId>(found_.symbols.size());
  while (true) {
    State start = entry;
    for (const auto& [id, placeholder] : induction.placeholders) reposition(start, id, Polynomial::of(placeholder));
    const std::size_t losses = losses_.size();
    const auto firstOwnObject = static_cast<ObjectId>(memory_.size());
    frames_.back().pending = pending;
    Round round = runRound(loop, start);
    const bool grew = round.end.isReached && widen(entry, start, round.end, induction);
    const bool lostMore =
        llvm::any_of(llvm::drop_begin(losses_, losses), [&](ObjectId one) { return one < firstOwnObject; });
    if (found_.isComplete && (grew || lostMore)) continue;

    for (const auto& [id, placeholder] : induction.placeholders) {
      const std::optional<Polynomial> after = positionOf(valueIn(round.end, id));
      if (!after || !positionOf(valueIn(entry, id))) continue;
      const Polynomial stride = *after - Polynomial::of(placeholder);
      const auto varies = [&](SymbolId one) {
        return one >= firstPlaceholder && !found_.symbols.isInput(Polynomial::of(one));
      };
      if (llvm::none_of(stride.symbols(), varies)) induction.strides.emplace(id, stride);
    }
    return round;
  }
}

/// Notes the cells that a round changed. Returns whether another trial is needed.
bool Interpreter::widen(State& entry, const State& start, const State& end, Induction& induction) {
  bool grew = false;
  std::vector<Value> lost;
  for (const auto& [object, cells] : start.locals) {
    for (const auto& [offset, cell] : cells) {
      const CellId id{object, offset};
      const Value& after = valueIn(end, id);
      if (after == cell.value) continue;
      const auto* from = std::get_if<Address>(&cell.value);
      const auto* to = std::get_if<Address>(&after);
      if ((from || to) && !(from && to && from->object == to->object)) {
        lost.insert(lost.end(), {cell.value, after});
        entry.locals[object].erase(offset);
        grew = true;
        continue;
      }
      if (from && from->region && from->region != to->region) {
        std::get<Address>(entry.locals[object].at(offset).value).region.reset();
        grew = true;
      }
      if (induction.placeholders.contains(id)) continue;
      induction.placeholders.emplace(id, found_.symbols.add({Meaning::Placeholder}));
      grew = true;
    }
    // The next round would take these for unknown.
    const auto added = end.locals.find(object);
    if (added == end.locals.end()) continue;
    for (const auto& [offset, cell] : added->second) {
      if (!cells.contains(offset)) lost.push_back(cell.value);
    }
  }
  // What the lost addresses lead to may hold addresses, at either end of a round.
  for (const State& state : {entry, end}) {
    state_ = state;
    for (const Value& value : lost) escape(value);
  }
  return grew;
}

/// How many rounds run, if that is positive. `again` is the test at the end of the round `counter`.
std::optional<Polynomial> Interpreter::roundsOf(const std::optional<Condition>& first, const Condition& again,
                                                SymbolId counter) {
  if (again.kind == Condition::NonZero) {
    const bool walksString = again.left == Polynomial::of(counter) + 1 && first == again.with(counter, -1);
    return walksString ? lengthOf(again.id) : std::nullopt;
  }
  const std::optional<Polynomial> distance = distanceToEnd(again);
  const auto parts = distance ? distance->split(counter) : std::nullopt;
  std::int64_t stride = parts ? -parts->first.constant().value_or(0) : 0;
  if (stride == 0 || (first && *first != again.with(counter, -1))) return std::nullopt;
  Polynomial total = distance->with(counter, -1);
  std::optional<Polynomial> rounds;
  if (again.op == Body::Compute::NotEqual) {
    if (stride < 0) total = total * -1;
    rounds = total.dividedBy(std::abs(stride));
    if (rounds && !require(*rounds)) return std::nullopt;
  } else if (stride > 0) {
    rounds = total.dividedBy(stride);
    if (!rounds)
      rounds =
          (total - 1).dividedBy(stride) ? *(total - 1).dividedBy(stride) + 1 : quotient(total + (stride - 1), stride);
  }
  return rounds && (first || require(*rounds - 1)) ? rounds : std::nullopt;
}

/// Runs the round that stands for all. Returns nothing if it did not go as the trials said.
std::optional<Interpreter::Round> Interpreter::record(const Body::Loop& loop, State& entry,
                                                      const std::optional<Condition>& first, const Induction& induction,
                                                      std::optional<Condition> again) {
  const SymbolId counter = found_.symbols.add({Meaning::Counter});
  State start = entry;
  for (const auto& [id, placeholder] : induction.placeholders) {
    std::optional<Polynomial> position;
    if (const auto stride = induction.strides.find(id); stride != induction.strides.end())
      position = *positionOf(valueIn(entry, id)) + stride->second * Polynomial::of(counter);
    if (again && again->mentions(placeholder))
      again = position ? std::optional(again->with(placeholder, *position)) : std::nullopt;
    reposition(start, id, std::move(position));
  }
  state_ = entry;
  const std::size_t bounds = found_.bounds.size();
  const std::size_t evidence = found_.evidence.size();
  const std::size_t requirements = found_.requirements.size();
  const std::optional<Polynomial> rounds = again ? roundsOf(first, *again, counter) : std::nullopt;
  if (rounds && first && !(*rounds - 1).isNonNegative())
    start.guards.push_back({Condition::compare(Body::Compute::Greater, *rounds, 0), Guard::Loop});
  if (!rounds && first && !first->isConstant()) start.guards.push_back({first->hasOpaque() ? opaque() : *first});

  loops_.push_back({counter, rounds});
  Round round = runRound(loop, start);
  const auto keptStride = [&](const auto& stride) {
    const auto& [id, amount] = stride;
    return positionOf(valueIn(round.end, id)) == *positionOf(valueIn(start, id)) + amount;
  };
  if ((rounds && round.again != again) || !llvm::all_of(induction.strides, keptStride)) {
    found_.bounds.resize(bounds);
    found_.evidence.resize(evidence);
    found_.requirements.resize(requirements);
    loops_.pop_back();
    return std::nullopt;
  }

  const bool runsAllRounds = rounds && !round.leavesLoop;
  const bool isPlain = !loop.step.empty() && induction.strides.size() == 1 && rounds &&
                       again->kind == Condition::Compare &&
                       std::abs(induction.strides.begin()->second.constant().value_or(0)) == 1;
  liftBounds(bounds, first ? first : again, isPlain);
  liftEvidence(evidence, entry.guards.size(), runsAllRounds);
  loops_.pop_back();
  if (rounds && again->kind == Condition::NonZero) {
    // With the first test, the rounds read the whole string.
    const Usage string{again->id, Span{0, *rounds + 1}, entry.guards};
    found_.bounds.insert(found_.bounds.begin() + static_cast<std::ptrdiff_t>(bounds), {string, {}, false, true});
    if (runsAllRounds) found_.evidence.push_back({string, true});
  }
  if (!runsAllRounds || (isCautious_ && !isPlain)) return round;
  for (const Written& one : round.end.written) {
    if (const std::optional<Span> all = one.span.across(counter, *rounds))
      entry.addWritten({one.object, *all, one.isMember});
  }
  return round;
}

void Interpreter::liftBounds(std::size_t first, const std::optional<Condition>& test, bool isPlain) {
  const Counter& loop = loops_.back();
  for (Bound& bound : llvm::drop_begin(found_.bounds, first)) {
    std::erase_if(bound.guards, [&](const Guard& guard) {
      const bool varies = guard.condition.mentions(loop.symbol);
      bound.testsCounter |= varies && guard.origin != Guard::Loop;
      return varies;
    });
    if (loop.rounds) addSymbols(bound.assumed, *loop.rounds);
    if (bound.span && !bound.span->start.mentions(loop.symbol) && !bound.span->end.mentions(loop.symbol)) continue;
    bound.isRepeated = true;
    if (test) addSymbols(bound.limits, test->right);
    if (!isPlain) found_.walked.insert(bound.object);
    if (!bound.span) continue;
    const std::optional<Polynomial> start = extremeInLast(bound.span->start, loops_, Extreme::Least);
    const std::optional<Polynomial> end = extremeInLast(bound.span->end, loops_, Extreme::Greatest);
    bound.span = start && end ? std::optional(Span{*start, *end}) : std::nullopt;
  }
}

/// What is certain in each round is certain in the first, and in the last unless the loop can be left early.
void Interpreter::liftEvidence(std::size_t first, std::size_t outerGuards, bool runsAllRounds) {
  const Counter& loop = loops_.back();
  consolidate(found_.evidence, first);
  const std::vector<Evidence> inRound(found_.evidence.begin() + static_cast<std::ptrdiff_t>(first),
                                      found_.evidence.end());
  found_.evidence.resize(first);
  const auto add = [&](Evidence evidence, const Polynomial& round) {
    Guards guards;
    for (const auto& [position, guard] : llvm::enumerate(evidence.guards)) {
      Guard there{guard.condition.with(loop.symbol, round), guard.origin};
      if (there.condition.kind == Condition::True) continue;
      // Any test of the counter may be a bounds check.
      const bool isTest = guard.origin != Guard::Loop && guard.condition.mentions(loop.symbol);
      if (there.condition.kind == Condition::False || isTest ||
          (position >= outerGuards && guard.condition.hasOpaque()))
        return;
      if (!llvm::is_contained(guards, there)) guards.push_back(std::move(there));
    }
    evidence.guards = std::move(guards);
    evidence.span = {evidence.span->start.with(loop.symbol, round), evidence.span->end.with(loop.symbol, round)};
    if (loop.rounds) addSymbols(evidence.assumed, *loop.rounds);
    const auto isSame = [&](const Evidence& known) {
      return known.object == evidence.object && known.isDense >= evidence.isDense && known.span == evidence.span &&
             known.guards == evidence.guards;
    };
    if (evidence.span->end.isSmall() && llvm::none_of(llvm::drop_begin(found_.evidence, first), isSame))
      found_.evidence.push_back(std::move(evidence));
  };
  for (Evidence evidence : inRound) {
    const bool isInEachRound = runsAllRounds && llvm::none_of(evidence.guards, [&](auto& guard) {
                                 return guard.condition.mentions(loop.symbol);
                               });
    if (const auto all =
            isInEachRound && evidence.isDense ? evidence.span->across(loop.symbol, *loop.rounds) : std::nullopt) {
      evidence.span = all;
    } else if (runsAllRounds) {
      add(evidence, *loop.rounds - 1);
    }
    add(std::move(evidence), 0);
  }
}

}  // namespace memoize
