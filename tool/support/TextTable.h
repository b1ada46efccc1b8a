// Columns for a terminal.
#pragma once

#include <string>
#include <vector>

#include "llvm/Support/raw_ostream.h"

namespace memoize {

inline constexpr std::size_t kTerminalWidth = 100;

class TextTable {
 public:
  struct Cell {
    Cell(std::string its,
         llvm::raw_ostream::Colors itsColor = llvm::raw_ostream::Colors::RESET)  // NOLINT(google-explicit-constructor)
        : text(std::move(its)), color(itsColor) {}
    std::string text;
    llvm::raw_ostream::Colors color;
  };

  /// A heading that starts with '<' is for text, which is aligned to the left and may be shortened to fit.
  explicit TextTable(const std::vector<std::string>& headings);
  void add(std::vector<Cell> row);
  void print(llvm::raw_ostream& out) const;

 private:
  [[nodiscard]] std::vector<std::size_t> widths() const;

  std::vector<bool> isText_;
  std::vector<std::vector<Cell>> rows_;
};

/// Valid UTF-8 without control characters, so that a name from a file cannot command the terminal.
std::string printable(llvm::StringRef text);

/// Breaks the text at spaces to fit the terminal. Lines after the first are indented by `indent`.
void printWrapped(llvm::raw_ostream& out, llvm::StringRef text, std::size_t indent = 0);

/// Whether the stream is a terminal with colours, and NO_COLOR is unset or empty.
bool wantsColor(const llvm::raw_ostream& out);

}  // namespace memoize
