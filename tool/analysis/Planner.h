// Mark -> Plan or obstacles. Edits nothing.
#pragma once

#include <memory>

#include "analysis/program/Linker.h"
#include "plan/Obstacle.h"
#include "plan/Plan.h"

namespace memoize {

class Planner {
 public:
  struct Options {
    bool listsObstacles = false;
    bool triesGuards = true;
  };

  /// Summaries are shared among all the plans of one planner. The home unit of both linkers must be `unit`.
  /// `definitions` is for guards, and gives no summary where a function has one definition.
  Planner(const AstUnit& unit, Linker& linker, Linker& definitions);
  ~Planner();
  Planner(const Planner&) = delete;
  Planner& operator=(const Planner&) = delete;

  /// Whether this unit has code for the function: a definition, and for a template an instantiation.
  [[nodiscard]] bool hasCode(const clang::FunctionDecl& function) const;
  /// The function itself, or the first instantiation of a template. It must have code.
  [[nodiscard]] const clang::FunctionDecl& codeOf(const clang::FunctionDecl& function) const;
  /// Whether an earlier run made the function: an intercept or its original.
  [[nodiscard]] bool isGenerated(const clang::FunctionDecl& function) const;
  /// Finds mistakes in the clauses, with or without code.
  [[nodiscard]] llvm::Error check(const Mark& mark) const;
  /// The marked function must have code. A template gets one plan that is right for all its instantiations here.
  /// A refusal has the first obstacle, and with `listsObstacles` the others that do not follow from it.
  llvm::Expected<Plan> planFor(const Mark& mark, Options options);
  /// The body and the summary of a function that has code, for those who work on the analysis.
  std::string dump(const clang::FunctionDecl& function);
  /// Whether the plans so far must be made again, from the definitions in other units and not from their summaries.
  [[nodiscard]] bool isInDoubt() const;

 private:
  class State;
  std::unique_ptr<State> state_;
};

}  // namespace memoize
