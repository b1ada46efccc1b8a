// One attempt at the key and the outputs of a plan, on one view of the program.

#pragma once

#include "analysis/ObstacleList.h"
#include "analysis/constants/Constants.h"
#include "analysis/forms/Outlines.h"
#include "plan/Plan.h"

namespace memoize {

/// A program, and the bodies that stand for its functions.
struct View {
  LoweredProgram& program;
  BodySource& bodies;
  Summaries& summaries;
  Constants& constants;
  bool isGuarded = false;
};

struct Attempt {
  Plan plan;
  ObstacleList obstacles;  ///< The plan is complete only if there is none.
  std::vector<GuardId> guards = {};
  std::vector<FunctionId> publishers = {};  ///< See Body::publishes.
};

/// Completes `attempt`, whose plan has all but what follows from the bodies of `instances`.
void complete(Attempt& attempt, const Mark& mark, llvm::ArrayRef<const clang::FunctionDecl*> instances,
              const View& view, Outlines& outlines);

std::string signatureOf(const clang::FunctionDecl& function);

}  // namespace memoize
