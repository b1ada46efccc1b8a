// The state of finding one function's places. Places.cpp follows the types down to the objects that are stored whole,
// and Leaves.cpp makes a place of each, or a refusal.
#pragma once

#include "analysis/plan/Comparisons.h"
#include "analysis/plan/Cursor.h"
#include "analysis/plan/Touches.h"

namespace memoize {

class PlaceFinder {
 public:
  explicit PlaceFinder(const Subject& subject);
  llvm::Expected<std::vector<Place>> run(std::vector<std::string>& externs);

 private:
  // Places.cpp
  llvm::Error object(Cursor cursor, std::optional<NodeId> node, const Touches& touches);
  [[nodiscard]] std::int64_t sizeOf(clang::QualType type) const;
  void noteIgnored(Cursor& cursor) const;
  llvm::Error within(Cursor cursor, const Touches& touches, std::int64_t offset);
  [[nodiscard]] bool isForeign(clang::QualType type) const;
  bool isTakenWhole(const Cursor& cursor, const Touches& touches, std::int64_t offset,
                    const std::vector<Member>& members);
  llvm::Error pointer(const Cursor& cursor, const Touches& all);
  [[nodiscard]] const Clause* clauseFor(const Cursor& cursor, llvm::function_ref<bool(const Clause&)> test) const;
  [[nodiscard]] const Clause* memoryClauseFor(const Cursor& cursor) const;

  // Leaves.cpp
  llvm::Error checkAddresses(const Cursor& cursor, const Touches& touches);
  llvm::Error checkViews(const Cursor& cursor, const Touches& touches);
  static void dropVouched(const Cursor& cursor, const Clause* clause, Touches& touches);
  llvm::Error keyPointer(const Cursor& target, const Touch& touch, Part::Form form);
  llvm::Error function(const Cursor& cursor, const Touches& touches);
  llvm::Error leaf(const Cursor& cursor, const Touches& own, const Touch* indexed);
  llvm::Error add(const Cursor& cursor, const Touches& touches, const Touch& first, const Touch* indexed,
                  const Clause* clause);
  llvm::Error checkStorable(const Cursor& cursor, const Place& place, const Touches& touches, const Touch& first);
  llvm::Error keyAlignment(Cursor cursor, const Touch& touch);
  llvm::Error refusal(const Touch& touch, std::string message, llvm::StringRef what, std::string clause = {},
                      std::string when = {});
  llvm::Error effect(const Touch& touch, std::string message, llvm::StringRef what);
  llvm::Error cannotReplay(const Cursor& cursor, const Touch& write);
  llvm::Error beyond(const Cursor& cursor, const Touch& touch);
  llvm::Error cannotKey(const Cursor& cursor, const Touch& touch, const std::string& why);
  llvm::Error cannotName(const Cursor& cursor, const Touch& touch);

  const Subject& subject_;
  const clang::ASTContext& unit_;
  const Shapes& shapes_;
  const std::vector<Touches> touches_;
  std::vector<std::vector<Whereabouts>> whereabouts_;
  std::vector<NodeId> way_;  ///< The nodes from the root to the one at hand.
  std::vector<Place> places_;
};

}  // namespace memoize
