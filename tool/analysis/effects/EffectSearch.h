// Finds an effect that a function reaches by direct calls alone. That takes no points-to graph, and so almost no time.
#pragma once

#include <cstdint>
#include <limits>
#include <map>
#include <optional>
#include <vector>

#include "llvm/ADT/STLFunctionalExtras.h"

namespace memoize {

/// Over all queries, each function and each call is looked at a few times. No answer depends on the earlier queries.
class EffectSearch {
 public:
  using Id = std::uint64_t;
  struct Function {
    bool hasEffect = false;  ///< Of its own.
    std::vector<Id> callees = {};
  };

  /// Whether the function reaches an effect. `describe` is called once for each function that the search meets.
  bool reachesEffect(Id function, llvm::function_ref<Function(Id)> describe);
  /// For a function that reaches an effect: the first of its callees that is nearest to one. Empty if it has its own.
  [[nodiscard]] std::optional<Id> nextFrom(Id function) const;

 private:
  static constexpr std::uint32_t kNever = std::numeric_limits<std::uint32_t>::max();

  struct Node {
    Function function;
    std::uint32_t distance = kNever;  ///< In calls, to the nearest effect. Final between queries.
  };

  std::map<Id, Node> nodes_;
};

}  // namespace memoize
