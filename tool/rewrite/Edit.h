// Text edits to one source file, and the text that results from them.
#pragma once

#include <cstddef>
#include <string>
#include <string_view>
#include <vector>

namespace memoize {

/// Replaces `length` bytes at `offset` of the original text. `text` uses "\n" whatever the file does.
struct Edit {
  std::size_t offset = 0;
  std::size_t length = 0;
  std::string text;

  bool operator==(const Edit&) const = default;
};

struct EditedFile {
  std::string realPath;     ///< Absolute, with symbolic links resolved: the file's identity.
  std::string spelledPath;  ///< As the compiler named it, which is what __FILE__ gives.
  std::string original;
  std::string prologue;     ///< Whole lines for the top of the file. Empty if the edits only remove marks.
  std::vector<Edit> edits;  ///< They do not overlap. Those at one offset apply in this order.
};

/// The edited text, with the file's byte-order mark and line endings kept. Lines keep their numbers.
/// A non-empty `presumedName` is what __FILE__, diagnostics and debug information will call the file.
std::string render(const EditedFile& file, std::string_view presumedName = {});

/// `text` as a C string literal that means the same bytes in every C and C++ dialect.
std::string stringLiteral(std::string_view text);

}  // namespace memoize
