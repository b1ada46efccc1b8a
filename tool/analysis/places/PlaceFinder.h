// The state of finding one function's places. Places.cpp follows the types down to the objects that are stored whole,
// and Leaves.cpp makes a place of each, or a refusal. States.cpp has what only an owner can supply.
#pragma once

#include "analysis/places/Accesses.h"
#include "analysis/places/Comparisons.h"
#include "analysis/places/Cursor.h"
#include "analysis/places/Supply.h"
#include "analysis/places/Trust.h"

namespace memoize {

class PlaceFinder {
 public:
  PlaceFinder(const Subject& subject, std::size_t mostObstacles);
  FoundPlaces run();

 private:
  // Places.cpp
  /// Keeps the obstacles of one object, so that the search can go on with the next.
  void note(llvm::Error error);
  [[nodiscard]] bool hasEnough() const { return obstacles_.size() >= mostObstacles_; }
  llvm::Error checkDestructor(const Cursor& cursor, const Accesses& accesses);
  void compareAddresses();
  void dropWhatOpenCallsCause();
  llvm::Error object(Cursor cursor, std::optional<NodeId> node, const Accesses& accesses);
  [[nodiscard]] std::int64_t sizeOf(clang::QualType type) const;
  void noteClauseAndType(Cursor& cursor) const;
  llvm::Error within(Cursor cursor, const Accesses& accesses, std::int64_t offset);
  [[nodiscard]] bool isForeign(clang::QualType type) const;
  bool isTakenWhole(const Cursor& cursor, const Accesses& accesses, std::int64_t offset,
                    const std::vector<Member>& members);
  llvm::Error pointer(const Cursor& cursor, const Accesses& all);
  llvm::Error follow(const Cursor& cursor, const Accesses& all, const Access* open);
  [[nodiscard]] const Clause* clauseFor(const Cursor& cursor, llvm::function_ref<bool(const Clause&)> test) const;
  [[nodiscard]] const Clause* memoryClauseFor(const Cursor& cursor) const;

  // States.cpp
  void trySupply(const Root& root, std::size_t firstPlace, std::size_t firstObstacle);
  [[nodiscard]] bool isWorthVersion(const Root& root, llvm::ArrayRef<Place> places) const;
  void add(const Root& root, const Supply& supply);
  [[nodiscard]] const Clause* counterClauseFor(const Cursor& cursor) const;
  llvm::Error counter(const Cursor& cursor, const Accesses& accesses);
  void addCounter(const CounterPart& counter, std::vector<Expression> pointers, bool isOfThread);

  // Leaves.cpp
  llvm::Error checkAddresses(const Cursor& cursor, const Accesses& accesses);
  llvm::Error checkViews(const Cursor& cursor, const Accesses& accesses);
  llvm::Error checkEffects(const Cursor& cursor, const Clause* clause, const Accesses& own, const Accesses& accesses);
  llvm::Error keyPointer(const Cursor& target, const Access& access, Part::Form form);
  llvm::Error function(const Cursor& cursor, const Accesses& accesses);
  llvm::Error leaf(const Cursor& cursor, const Accesses& own, const Access* indexed);
  llvm::Error add(const Cursor& cursor, const Accesses& accesses, const Access& first, const Access* indexed,
                  const Clause* clause);
  llvm::Error checkStorable(const Cursor& cursor, const Place& place, const Accesses& accesses, const Access& first);
  llvm::Error keyAlignment(Cursor cursor, const Access& access);
  [[nodiscard]] Obstacle obstacle(PlaceObstacle::Kind kind, const Cursor& cursor, const Access& access,
                                  std::optional<TypeObstacle> type = std::nullopt) const;
  llvm::Error refusal(PlaceObstacle::Kind kind, const Cursor& cursor, const Access& access);
  llvm::Error cannotReplay(const Cursor& cursor, const Access& write, const Accesses& accesses);
  [[nodiscard]] Obstacle cannotKey(const Cursor& cursor, const Access& access, std::optional<TypeObstacle> type) const;
  llvm::Error cannotName(const Cursor& cursor, const Access& access);

  const Subject& subject_;
  const clang::ASTContext& unit_;
  const Shapes& shapes_;
  const Trust trust_;
  const std::vector<Accesses> accesses_;
  std::vector<std::vector<Provenance>> provenance_;
  std::vector<NodeId> way_;  ///< The nodes from the root to the one at hand.
  std::vector<Place> places_;
  std::vector<Obstacle> obstacles_;
  FoundPlaces found_;  ///< But for those two.
  const std::size_t mostObstacles_;
};

}  // namespace memoize
