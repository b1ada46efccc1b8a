#include "analysis/guards/Pruner.h"

#include "llvm/ADT/STLExtras.h"
#include "llvm/ADT/SetVector.h"
#include "support/Assert.h"

namespace memoize {

using llvm::BitVector;

Pruner::Pruner(const Body& body, Judge judge, CanGuard canGuard)
    : body_(body), flow_(body), canGuard_(std::move(canGuard)), returns_(flow_.size(), true), effects_(flow_.size()) {
  if (!flow_.isComplete()) return;
  const BitVector reached = flow_.fromEntry(flow_.toReturn(returns_));
  BitVector allowed = reached;
  for (const unsigned id : reached.set_bits()) {
    const Verdict verdict = flow_[id].step ? judge(*flow_[id].step) : Verdict::Ordinary;
    effects_[id] = verdict == Verdict::Effect;
    allowed[id] = verdict != Verdict::NeverReturns;
  }
  returns_ = flow_.fromEntry(flow_.toReturn(allowed));
  effects_ &= returns_;
}

std::optional<Pruner::Pruned> Pruner::pruneAvoidable() const {
  BitVector avoidable = effects_;
  for (const unsigned id : effects_.set_bits()) avoidable[id] = !isUnavoidable(id);
  return prune(avoidable);
}

const Step& Pruner::mainEffect() const {
  // Later steps have lower numbers.
  for (int id = effects_.find_last(); id >= 0; id = effects_.find_prev(id)) {
    if (isUnavoidable(id)) return *flow_[id].step;
  }
  return *flow_[effects_.find_last()].step;
}

bool Pruner::isUnavoidable(Flow::Id effect) const { return !place(BitVector(flow_.size()).set(effect)); }

std::optional<Pruner::Pruned> Pruner::prune(const BitVector& effects) const {
  if (!flow_.isComplete()) return Pruned{body_.steps, {}, {}, !flow_.handlers().empty()};
  std::optional<Placement> placement = place(effects);
  if (!placement) return std::nullopt;
  Pruned pruned{{}, std::move(placement->guards), {}};
  keep(body_.steps, placement->live, pruned.steps, pruned);
  pruned.mayCatch = llvm::any_of(flow_.handlers(), [&](Flow::Id start) { return placement->live[start]; });
  return pruned;
}

/// The nodes from which a path with only `allowed` ones returns. An effect is not avoided by skipping a whole loop, so
/// such a test is taken out of `allowed`.
BitVector Pruner::cleanNodes(BitVector& allowed) const {
  while (true) {
    BitVector clean = flow_.toReturn(allowed);
    bool isStable = true;
    for (const auto [branch, inside] : flow_.skips()) {
      if (!clean[branch] || clean[inside] || !returns_[inside]) continue;
      allowed.reset(branch);
      isStable = false;
    }
    if (isStable) return clean;
  }
}

std::optional<Pruner::Placement> Pruner::place(const BitVector& effects) const {
  BitVector allowed = returns_;
  allowed.reset(effects);
  while (true) {
    const BitVector clean = cleanNodes(allowed);
    Placement placement{flow_.fromEntry(clean), {}};
    if (placement.live.none()) return std::nullopt;
    bool isPlaced = true;
    for (const unsigned id : placement.live.set_bits()) {
      const auto isGuarded = [&](Flow::Id next) {
        return clean[next] || guardFrom(next, effects, clean, placement.guards);
      };
      if (llvm::all_of(flow_[id].next, isGuarded)) continue;
      // No guard can be written within the branch, so one must come before it.
      allowed.reset(id);
      isPlaced = false;
    }
    if (isPlaced) return placement;
  }
}

/// Puts a guard at the first point on each path from `start`. Returns false if some path that returns has none in time.
bool Pruner::guardFrom(Flow::Id start, const BitVector& effects, const BitVector& clean,
                       std::vector<Placed>& guards) const {
  llvm::SmallSetVector<Flow::Id, 8> met;
  met.insert(start);
  for (std::size_t next = 0; next < met.size(); ++next) {  // It grows as it is walked.
    const Flow::Id id = met[next];
    if (!returns_[id]) continue;
    if (effects[id] || clean[id]) return false;
    const auto* point = flow_[id].step ? flow_[id].step->as<Body::Point>() : nullptr;
    if (point && canGuard_(*point)) {
      guards.push_back({point, nearestEffect(id, effects)});
    } else {
      met.insert(flow_[id].next.begin(), flow_[id].next.end());
    }
  }
  return true;
}

const Step* Pruner::nearestEffect(Flow::Id start, const BitVector& effects) const {
  llvm::SmallSetVector<Flow::Id, 8> met;
  met.insert(start);
  for (std::size_t next = 0; next < met.size(); ++next) {  // It grows as it is walked.
    if (effects[met[next]]) return flow_[met[next]].step;
    met.insert(flow_[met[next]].next.begin(), flow_[met[next]].next.end());
  }
  MEMOIZE_ASSERT(false && "a node that returns and is not clean leads to an effect");
  return flow_[effects.find_first()].step;
}

/// Copies the live steps, and ends the run wherever control leaves them. Returns whether any is live.
bool Pruner::keep(const Block& steps, const BitVector& live, Block& kept, Pruned& pruned) const {
  bool isAnyLive = false;
  bool mayFallIn = true;
  for (const Step& step : steps) {
    const bool isLive = live[flow_.idOf(step)];
    if (!isLive && std::exchange(mayFallIn, false)) kept.push_back({Body::Jump{Body::Jump::Exit}});
    if (step.as<Body::Point>()) continue;
    // A jump may lead into a step that is not live itself.
    if (Step copy; keepNested(step, live, copy, pruned) || isLive) {
      kept.push_back(std::move(copy));
      isAnyLive = true;
      mayFallIn = !step.as<Body::Jump>();
    } else {
      pruned.dropped.push_back(&step);
    }
  }
  return isAnyLive;
}

bool Pruner::keepNested(const Step& step, const BitVector& live, Step& kept, Pruned& pruned) const {
  bool isAnyLive = false;
  const auto part = [&](const Block& steps) {
    Block copy;
    isAnyLive |= keep(steps, live, copy, pruned);
    return copy;
  };
  const auto parts = [&](const std::vector<Block>& all) {
    std::vector<Block> copies;
    llvm::transform(all, std::back_inserter(copies), part);
    return copies;
  };
  if (const auto* branch = step.as<Body::If>()) {
    kept = {Body::If{branch->condition, part(branch->then), part(branch->otherwise)}};
  } else if (const auto* loop = step.as<Body::Loop>()) {
    kept = {Body::Loop{part(loop->test), loop->condition, part(loop->body), part(loop->step), loop->testsFirst}};
  } else if (const auto* choice = step.as<Body::Switch>()) {
    Block body = part(choice->body);
    // One case stands for all that were dropped.
    if (llvm::any_of(flow_[flow_.idOf(step)].next, [&](Flow::Id next) { return !live[next]; }))
      body.insert(body.begin(), {{Body::Case{}}, {Body::Jump{Body::Jump::Exit}}});
    kept = {Body::Switch{std::move(body), choice->hasDefault}};
  } else if (const auto* attempt = step.as<Body::Try>()) {
    kept = {Body::Try{part(attempt->body), parts(attempt->handlers)}};
  } else if (const auto* unordered = step.as<Body::Unordered>()) {
    kept = {Body::Unordered{parts(unordered->operands)}};
  } else {
    kept = step;
  }
  return isAnyLive;
}

}  // namespace memoize
