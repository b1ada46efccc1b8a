// Source -> AstUnit.
#pragma once

#include <memory>
#include <string>

#include "analysis/AstUnit.h"
#include "driver/Engine.h"

namespace clang {
class CompilerInstance;
class FrontendAction;
}  // namespace clang

namespace memoize {

class ParsedUnit {
 public:
  ParsedUnit(const Source& source, bool colorDiagnostics);
  ~ParsedUnit();
  ParsedUnit(const ParsedUnit&) = delete;
  ParsedUnit& operator=(const ParsedUnit&) = delete;

  /// Null after a compile error.
  [[nodiscard]] const AstUnit* unit() const { return unit_.ast ? &unit_ : nullptr; }
  [[nodiscard]] const std::string& errors() const { return errors_; }
  [[nodiscard]] bool isMacroAt(llvm::StringRef name, clang::SourceLocation location) const;
  /// The real paths of the main file and of the user's headers.
  [[nodiscard]] std::vector<std::string> userFiles() const;

 private:
  std::string errors_;
  llvm::raw_string_ostream errorStream_{errors_};
  AstUnit unit_;
  std::unique_ptr<clang::CompilerInstance> compiler_;
  std::unique_ptr<clang::FrontendAction> action_;  ///< Set while it has a source file open.
};

}  // namespace memoize
