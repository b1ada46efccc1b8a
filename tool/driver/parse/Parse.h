// Source -> AstUnit.
#pragma once

#include <map>
#include <memory>
#include <string>

#include "analysis/ast/AstUnit.h"
#include "driver/Source.h"
#include "driver/parse/Includes.h"

namespace clang {
class CompilerInstance;
class DiagnosticConsumer;
class FrontendAction;
}  // namespace clang

namespace memoize {

/// Text for Clang to read in place of a file's own. Both have the same length and lines.
struct Replacement {
  std::string original, text;
};
using Replacements = std::map<std::string, Replacement>;  ///< By real path.

struct FileRead {
  std::string path;      ///< Absolute, and as it was reached: links are not resolved.
  std::string realPath;  ///< Of the user's files only.
  llvm::StringRef text;
  std::int64_t modified;  ///< In seconds.
};

class ParsedUnit {
 public:
  ParsedUnit(const Source& source, bool colorDiagnostics, Replacements replacements = {});
  ~ParsedUnit();
  ParsedUnit(const ParsedUnit&) = delete;
  ParsedUnit& operator=(const ParsedUnit&) = delete;

  /// Null after a compile error.
  [[nodiscard]] const AstUnit* unit() const { return unit_.ast ? &unit_ : nullptr; }
  [[nodiscard]] const std::string& errors() const { return errors_; }
  [[nodiscard]] bool isMacroAt(llvm::StringRef name, clang::SourceLocation location) const;
  [[nodiscard]] const Includes& includes() const { return includes_; }
  [[nodiscard]] const Replacements& replacements() const { return replacements_; }
  /// Also after an error. Each file once.
  [[nodiscard]] std::vector<FileRead> filesRead() const;
  /// The real path and the offset of each of Includes::groupsTaken.
  [[nodiscard]] std::vector<std::pair<llvm::StringRef, unsigned>> groupsTaken() const;
  /// The file's own text, even if Clang read a replacement.
  [[nodiscard]] llvm::StringRef originalOf(clang::FileID file) const;

  /// Makes the unit unusable. `message` is a formatted diagnostic.
  void reject(const std::string& message);

 private:
  void replaceFiles();

  std::string directory_;
  Replacements replacements_;
  Includes includes_;
  std::string errors_;
  llvm::raw_string_ostream errorStream_{errors_};
  AstUnit unit_;
  std::unique_ptr<clang::DiagnosticConsumer> printer_, forgiver_;
  std::unique_ptr<clang::CompilerInstance> compiler_;
  std::unique_ptr<clang::FrontendAction> action_;  ///< Set while it has a source file open.
};

}  // namespace memoize
