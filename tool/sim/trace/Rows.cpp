#include "sim/trace/Rows.h"

#include "llvm/ADT/STLExtras.h"
#include "llvm/ADT/StringExtras.h"

namespace memoize {
namespace {

void trim(std::string& field) {
  llvm::StringRef text = field;
  constexpr llvm::StringLiteral kNoBreakSpace = "\xC2\xA0";
  for (text = text.trim(); text.consume_front(kNoBreakSpace) || text.consume_back(kNoBreakSpace);) text = text.trim();
  if (text.size() != field.size()) field = text.str();
}

}  // namespace

bool Row::isBlank() const { return llvm::all_of(fields, std::mem_fn(&std::string::empty)); }

std::size_t splitRow(llvm::StringRef text, char separator, bool isAll, Row& row) {
  row.fields.assign(1, "");
  row.lines = 1;
  bool& inQuotes = row.hasOpenQuote = false;
  std::size_t at = 0;
  bool isEnded = false, isFieldBlank = true;
  while (at < text.size() && !isEnded) {
    const char c = text[at++];
    if (at == text.size() && !isAll) return 0;
    const char next = at < text.size() ? text[at] : '\0';
    std::string& field = row.fields.back();
    if (c == '\r' && next == '\n') continue;
    const bool isBreak = c == '\n' || c == '\r';
    const auto keep = [&] {
      field += c;
      isFieldBlank &= llvm::isSpace(c);
    };
    if (inQuotes) {
      row.lines += isBreak ? 1 : 0;
      if (c != '"' || next == '"') keep();
      if (c == '"') next == '"' ? void(++at) : void(inQuotes = false);
    } else if (c == '"' && isFieldBlank) {
      inQuotes = true;
    } else if (c == separator) {
      row.fields.emplace_back();
      isFieldBlank = true;
    } else if (isBreak) {
      isEnded = true;
    } else {
      keep();
    }
  }
  if (!isEnded && !isAll) return 0;
  llvm::for_each(row.fields, trim);
  return at;
}

}  // namespace memoize
