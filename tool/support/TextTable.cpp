#include "support/TextTable.h"

#include <cstdlib>
#include <numeric>

#include "llvm/ADT/STLExtras.h"
#include "llvm/Support/ConvertUTF.h"
#include "llvm/Support/Unicode.h"
#include "support/Json.h"

namespace memoize {
namespace {

using llvm::StringRef;

constexpr std::size_t kGap = 2;

/// Of printable text.
std::size_t widthOf(StringRef text) {
  return static_cast<std::size_t>(std::max(llvm::sys::unicode::columnWidthUTF8(text), 0));
}

StringRef firstCharacter(StringRef text) { return text.take_front(llvm::getNumBytesForUTF8(text.front())); }

/// Removes the longest start of `text` that fits, and returns it.
StringRef takeFitting(StringRef& text, std::size_t width) {
  std::size_t size = 0;
  for (std::size_t used = 0; size < text.size();) {
    const StringRef next = firstCharacter(text.drop_front(size));
    used += widthOf(next);
    if (used > width) break;
    size += next.size();
  }
  return std::exchange(text, text.drop_front(size)).take_front(size);
}

/// The end of a name or a path tells more than its start.
std::string shortened(StringRef text, std::size_t width) {
  const std::size_t whole = widthOf(text);
  if (whole <= width) return text.str();
  takeFitting(text, whole - width + 2);
  while (widthOf(text) + 2 > width && !text.empty()) text = text.drop_front(firstCharacter(text).size());
  return ".." + text.str();
}

}  // namespace

std::string printable(StringRef text) {
  const std::string valid = jsonText(text);
  std::string shown;
  for (StringRef rest = valid; !rest.empty(); rest = rest.drop_front(firstCharacter(rest).size())) {
    shown += llvm::sys::unicode::columnWidthUTF8(firstCharacter(rest)) < 0 ? "?" : firstCharacter(rest);
  }
  return shown;
}

bool wantsColor(const llvm::raw_ostream& out) { return out.has_colors() && StringRef(std::getenv("NO_COLOR")).empty(); }

void printWrapped(llvm::raw_ostream& out, StringRef text, std::size_t indent) {
  const std::string shown = printable(text);
  std::size_t margin = 0;
  for (StringRef rest = shown; !rest.empty(); margin = indent) {
    const StringRef all = rest;
    StringRef line = takeFitting(rest, kTerminalWidth - margin);
    const std::size_t space = rest.empty() || rest.front() == ' ' ? StringRef::npos : line.rfind(' ');
    if (space != StringRef::npos && !line.take_front(space).trim().empty()) line = line.take_front(space);
    rest = all.drop_front(line.size()).ltrim(' ');
    out.indent(margin) << line.rtrim(' ') << '\n';
  }
}

TextTable::TextTable(const std::vector<std::string>& headings) : rows_(1) {
  for (StringRef heading : headings) {
    isText_.push_back(heading.consume_front("<"));
    rows_[0].emplace_back(heading.str(), llvm::raw_ostream::Colors::SAVEDCOLOR);
  }
}

void TextTable::add(std::vector<Cell> row) {
  for (Cell& cell : row) cell.text = printable(cell.text);
  rows_.push_back(std::move(row));
}

std::vector<std::size_t> TextTable::widths() const {
  constexpr std::size_t kNarrowest = 8;
  std::vector<std::size_t> widths(isText_.size());
  for (const std::vector<Cell>& row : rows_) {
    for (const auto& [column, cell] : llvm::enumerate(row))
      widths[column] = std::max(widths[column], widthOf(cell.text));
  }
  for (std::size_t& width : widths) width = std::min(width, kTerminalWidth);
  while (std::reduce(widths.begin(), widths.end(), kGap * (widths.size() - 1)) > kTerminalWidth) {
    std::size_t* widest = nullptr;
    for (std::size_t column = 0; column < widths.size(); ++column) {
      if (isText_[column] && widths[column] > (widest ? *widest : kNarrowest)) widest = &widths[column];
    }
    if (!widest) break;
    --*widest;
  }
  return widths;
}

void TextTable::print(llvm::raw_ostream& out) const {
  using Colors = llvm::raw_ostream::Colors;
  const std::vector<std::size_t> width = widths();
  const bool colors = wantsColor(out);
  for (const std::vector<Cell>& row : rows_) {
    std::size_t blanks = 0;  // Written only if something follows.
    for (const auto& [column, cell] : llvm::enumerate(row)) {
      const std::string text = shortened(cell.text, width[column]);
      const std::size_t padding = width[column] - widthOf(text);
      if (!isText_[column]) blanks += padding;
      if (!text.empty()) out.indent(std::exchange(blanks, 0));
      if (colors && cell.color != Colors::RESET) out.changeColor(cell.color, /*Bold=*/true);
      out << text;
      if (colors && cell.color != Colors::RESET) out.resetColor();
      blanks += kGap + (isText_[column] ? padding : 0);
    }
    out << '\n';
  }
}

}  // namespace memoize
