// Why a mark cannot be honoured, as plain data. The driver prints it as a Clang diagnostic.
#pragma once

#include <cstdint>
#include <string>
#include <vector>

#include "llvm/Support/Error.h"

namespace clang {
class ASTContext;
}

namespace memoize {

/// A place in the source of some translation unit.
struct Site {
  const clang::ASTContext* unit = nullptr;
  std::uint32_t location = 0;  ///< A clang::SourceLocation.
};

struct Problem {
  struct Note {
    Site site;  ///< Empty for advice, which is shown at the problem's own site.
    std::string text;
  };
  Site site;  ///< Empty for the function's name.
  std::string message;
  std::vector<Note> notes = {};
  std::string clause = {};  ///< A clause that would help, if there is one,
  std::string when = {};    ///< and what must be true to add it.
};

class Refusal : public llvm::ErrorInfo<Refusal> {
 public:
  static inline const char ID = 0;  // NOLINT(readability-identifier-naming): llvm::ErrorInfo needs this name.

  explicit Refusal(Problem problem) : problem_(std::move(problem)) {}
  [[nodiscard]] const Problem& problem() const { return problem_; }
  void log(llvm::raw_ostream& out) const override { out << problem_.message; }
  [[nodiscard]] std::error_code convertToErrorCode() const override { return llvm::inconvertibleErrorCode(); }

 private:
  Problem problem_;
};

inline llvm::Error refuse(Problem problem) { return llvm::make_error<Refusal>(std::move(problem)); }

inline llvm::Error refuse(std::string message, std::string advice = {}) {
  Problem problem{{}, std::move(message)};
  if (!advice.empty()) problem.notes.push_back({{}, std::move(advice)});
  return refuse(std::move(problem));
}

/// The problem behind `error`, which must be a Refusal.
inline Problem problemOf(llvm::Error error) {
  Problem problem;
  llvm::handleAllErrors(std::move(error), [&](const Refusal& refusal) { problem = refusal.problem(); });
  return problem;
}

inline std::string quoted(llvm::StringRef text) { return "'" + text.str() + "'"; }

}  // namespace memoize
