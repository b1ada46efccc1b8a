// Guesses what a call costs from the shape of the code, to rank functions before anything has been measured.
#pragma once

#include "clang/AST/Decl.h"
#include "plan/Plan.h"

namespace memoize {

struct CostEstimate {
  double nanoseconds = 0;
  unsigned loops = 0;     ///< How deeply they nest, with those of callees.
  bool branches = false;  ///< It calls itself more than once, so its time may be exponential.
  bool recurses = false;
};

class CostEstimator {
 public:
  CostEstimate of(const clang::FunctionDecl& function);

 private:
  struct Work {
    CostEstimate estimate;
    double selfCalls = 0;  ///< Of functions that are being judged.
  };
  Work ofCallee(const clang::FunctionDecl* callee);
  Work of(const clang::Stmt* statement, const clang::ASTContext& unit);

  llvm::DenseMap<const clang::FunctionDecl*, std::optional<Work>> known_;  ///< Empty while it is being judged.
};

/// About what a hit will cost, in nanoseconds.
double hitPriceOf(const Plan& plan);

}  // namespace memoize
