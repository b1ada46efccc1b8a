// Text edits to one source file, and the text that results from them.
#pragma once

#include <cstddef>
#include <optional>
#include <set>
#include <string>
#include <string_view>
#include <tuple>
#include <vector>

namespace memoize {

/// Replaces `length` bytes at `offset` of the original text. `text` uses "\n" whatever the file does.
struct Edit {
  std::size_t offset = 0;
  std::size_t length = 0;
  std::string text;

  bool operator==(const Edit&) const = default;
};

/// What the top of a file needs for its intercepts.
struct Prologue {
  bool isC = false;
  bool renamesNamespace = false;            ///< To kOtherNamespace.
  std::set<std::string> hiddenMacros;       ///< The user's macros that would disturb the runtime's header.
  bool hasOnlyGuards = false;               ///< It needs no more than <memoize/guards.h>.
  std::set<std::string> declarations = {};  ///< Of states.
};

inline auto fieldsOf(Prologue& v) {
  return std::tie(v.isC, v.renamesNamespace, v.hiddenMacros, v.hasOnlyGuards, v.declarations);
}

inline constexpr const char* kOtherNamespace = "memoize_runtime";

struct EditedFile {
  std::string realPath;     ///< Absolute, with symbolic links resolved: the file's identity.
  std::string spelledPath;  ///< As the compiler named it, which is what __FILE__ gives.
  std::string original;
  std::optional<Prologue> prologue;     ///< Empty if the edits only remove marks.
  std::vector<Edit> edits;              ///< They do not overlap. Those at one offset apply in this order.
  std::set<std::string> epilogue = {};  ///< The definitions of states. Each ends with a newline.
};

/// `lines`, out of reach of the macros `names`, whether or not those are defined.
std::string hidingMacros(const std::string& lines, const std::set<std::string>& names);

/// The edited text, with the file's byte-order mark and line endings kept. Lines keep their numbers.
/// A non-empty `presumedName` is what __FILE__, diagnostics and debug information will call the file.
std::string render(const EditedFile& file, std::string_view presumedName = {});

/// `text` as a C string literal that means the same bytes in every C and C++ dialect.
std::string stringLiteral(std::string_view text);

}  // namespace memoize
