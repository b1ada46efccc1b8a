// AST -> Body. Whatever is not understood becomes an effect.
#pragma once

#include "analysis/program/WholeProgram.h"

namespace memoize {

/// A program that lowers each function when it is first needed.
class LoweredProgram final : public WholeProgram {
 public:
  using WholeProgram::WholeProgram;

  const Body& body(FunctionId function) override;

 private:
  Body lower(FunctionId function);

  llvm::DenseMap<FunctionId, std::unique_ptr<Body>> bodies_;
};

/// The call operator that the static function behind a lambda's conversion to a pointer stands for.
const clang::FunctionDecl& callOperatorFor(const clang::CXXMethodDecl& invoker);

/// If `function` is an intercept that an earlier run wrote, the function or closure that has its body.
const clang::ValueDecl* originalOf(const clang::FunctionDecl& function);

}  // namespace memoize
