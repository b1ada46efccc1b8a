// The text that a plan adds outside its intercept. It refers to no AST, so it can be saved, and applied to a unit that
// is never parsed.

#pragma once

#include "llvm/Support/Error.h"
#include "plan/Additions.h"
#include "rewrite/Edit.h"

namespace memoize {

/// Puts text before and after some of a file's.
struct Wrap {
  std::size_t begin = 0, end = 0;
  std::string before, after;

  bool operator==(const Wrap&) const = default;
};

struct FilePatch {
  std::string realPath, spelledPath;
  std::uint64_t hash = 0;  ///< Of the text that it is for.
  Prologue prologue;
  std::vector<Wrap> wraps;
  std::set<std::string> epilogue;
};

/// What one plan needs of one unit.
struct Request {
  std::string unit;    ///< The real path of its main file.
  std::string asker;   ///< That of the file with the marked function.
  std::string marked;  ///< Its name, if the user asked for it.
  std::vector<FilePatch> patches;
  std::set<std::string> headers;     ///< See Outcome::headersChanged.
  std::vector<std::string> symbols;  ///< That the unit's object will define.
};

inline auto fieldsOf(Wrap& v) { return std::tie(v.begin, v.end, v.before, v.after); }
inline auto fieldsOf(FilePatch& v) {
  return std::tie(v.realPath, v.spelledPath, v.hash, v.prologue, v.wraps, v.epilogue);
}
inline auto fieldsOf(Request& v) { return std::tie(v.unit, v.asker, v.marked, v.patches, v.headers, v.symbols); }

/// The text of a guard. `effect` is for the statistics.
Wrap wrapFor(const Addition& guard, std::size_t offset, const std::string& effect);
/// The text of a state's publication or of one of its marks. `line` is that of `offset`.
Wrap wrapFor(const Addition& addition, std::size_t offset, unsigned line, const SuppliedState& state);

/// For the top of each file that refers to the symbol.
std::string declarationOf(const std::string& symbol, SuppliedState::Linkage linkage);
/// For the end of the owner's main file, or the top of the header that has a shared state.
std::string definitionOf(const SuppliedState& state);
/// A state without a variable.
std::string definitionOfToken(const std::string& symbol);

/// Adds the patches to `files`, and reads those that are not there yet. A request for a text that has changed is left
/// out whole, and gives an error.
llvm::Error applyRequests(llvm::ArrayRef<const Request*> requests, std::vector<EditedFile>& files);

}  // namespace memoize
