#include "analysis/ObstacleList.h"

#include <type_traits>
#include <utility>

#include "llvm/ADT/STLExtras.h"

namespace memoize {
namespace {

bool haveSameCause(const Obstacle& a, const Obstacle& b) {
  const auto isSame = [&]<class Cause>(const Cause& cause) {
    const Cause* other = std::get_if<Cause>(&b.cause);
    if constexpr (std::is_same_v<Cause, Problem>) {
      return other && other->message == cause.message;
    } else {
      return other && *other == cause;
    }
  };
  return std::visit(isSame, a.cause);
}

bool endTogether(const Obstacle& a, const Obstacle& b) {
  return !a.chain.empty() && !b.chain.empty() && a.chain.back().site.unit == b.chain.back().site.unit &&
         a.chain.back().site.location == b.chain.back().site.location;
}

/// One statement is one obstacle: `std::cout << x` also writes a global, and makes a virtual call.
bool followsFrom(const Obstacle& later, const Obstacle& earlier) {
  if (std::holds_alternative<Effect>(earlier.cause)) return endTogether(later, earlier);
  const auto* first = std::get_if<PlaceObstacle>(&earlier.cause);
  const auto* second = std::get_if<PlaceObstacle>(&later.cause);
  return first && second && first->place.root == second->place.root && first->place.name == second->place.name;
}

/// Whether following the advice would hide another obstacle, and with it an input or an output.
bool hides(const Advice& advice, const Obstacle& other) {
  const bool isTrust = advice.kind == Advice::TrustCallee || advice.kind == Advice::SkipCall;
  if (std::holds_alternative<LimitObstacle>(other.cause)) return isTrust || advice.kind == Advice::AssumePure;
  const auto* place = std::get_if<PlaceObstacle>(&other.cause);
  if (advice.kind == Advice::AssumePure)
    return place ? place->kind == PlaceObstacle::Written
                 : std::holds_alternative<Effect>(other.cause) && other.advice.empty();
  const bool isInput = other.advice.empty() && (std::holds_alternative<Effect>(other.cause) ||
                                                (place && place->kind == PlaceObstacle::NotVisible));
  return isTrust && isInput &&
         llvm::any_of(other.chain, [&](const Obstacle::Step& step) { return step.callee == advice.name; });
}

}  // namespace

void ObstacleList::add(Obstacle obstacle) {
  const auto covers = [&](const Obstacle& known) {
    return haveSameCause(obstacle, known) || followsFrom(obstacle, known);
  };
  if (!isFull() && llvm::none_of(obstacles_, covers)) obstacles_.push_back(std::move(obstacle));
}

void ObstacleList::add(llvm::Error error) {
  for (Obstacle& obstacle : obstaclesOf(std::move(error))) add(std::move(obstacle));
}

llvm::Error ObstacleList::take() {
  const std::vector<Obstacle> found = obstacles_;
  for (const auto& [position, obstacle] : llvm::enumerate(obstacles_)) {
    const Obstacle* const own = &found[position];
    std::erase_if(obstacle.advice, [&](const Advice& advice) {
      return llvm::any_of(found, [&](const Obstacle& other) { return &other != own && hides(advice, other); });
    });
  }
  llvm::Error all = llvm::Error::success();
  for (Obstacle& obstacle : std::exchange(obstacles_, {}))
    all = llvm::joinErrors(std::move(all), refuse(std::move(obstacle)));
  return all;
}

}  // namespace memoize
