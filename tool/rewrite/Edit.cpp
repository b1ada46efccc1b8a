#include "rewrite/Edit.h"

#include <algorithm>

namespace memoize {
namespace {

constexpr std::string_view kByteOrderMark = "\xEF\xBB\xBF";

bool usesCrLf(std::string_view text) {
  const std::size_t newline = text.find('\n');
  return newline != std::string_view::npos && newline > 0 && text[newline - 1] == '\r';
}

void appendLines(std::string& out, std::string_view text, bool crLf) {
  for (const char c : text) {
    if (c == '\n' && crLf) out += '\r';
    out += c;
  }
}

std::string generated(const std::string& lines) {
  return lines.empty() ? "" : "MEMOIZE_BEGIN_GENERATED\n" + lines + "MEMOIZE_END_GENERATED\n";
}

std::string textOf(const Prologue& prologue) {
  const std::string include = prologue.hasOnlyGuards ? "#include <memoize/guards.h>\n"
                              : prologue.isC         ? "#include <memoize/memoize.h>\n"
                                                     : "#include <memoize/memoize.hpp>\n";
  const std::string rename = std::string("#define MEMOIZE_NAMESPACE ") + kOtherNamespace + "\n";
  std::string declarations;
  for (const std::string& declaration : prologue.declarations) declarations += declaration + "\n";
  return (prologue.renamesNamespace ? rename : "") +
         hidingMacros(include + generated(declarations), prologue.hiddenMacros);
}

}  // namespace

std::string hidingMacros(const std::string& lines, const std::set<std::string>& names) {
  std::string hide, restore;
  for (const std::string& name : names) {
    hide += "#pragma push_macro(" + stringLiteral(name) + ")\n#undef " + name + "\n";
    restore += "#pragma pop_macro(" + stringLiteral(name) + ")\n";
  }
  return hide + lines + restore;
}

std::string render(const EditedFile& file, std::string_view presumedName) {
  const std::string_view original = file.original;
  const bool crLf = usesCrLf(original);
  std::size_t position = original.starts_with(kByteOrderMark) ? kByteOrderMark.size() : 0;
  std::string out(original.substr(0, position));

  if (file.prologue || !presumedName.empty()) {
    const std::string name = presumedName.empty() ? "" : " " + stringLiteral(presumedName);
    appendLines(out, (file.prologue ? textOf(*file.prologue) : "") + "#line 1" + name + "\n", crLf);
  }
  std::vector<Edit> edits = file.edits;
  std::ranges::stable_sort(edits, {}, &Edit::offset);
  for (const Edit& edit : edits) {
    if (edit.offset > position) out += original.substr(position, edit.offset - position);
    appendLines(out, edit.text, crLf);
    position = std::max(position, edit.offset + edit.length);
  }
  out += original.substr(position);
  std::string epilogue;
  for (const std::string& definition : file.epilogue) epilogue += definition;
  // The last line may lack its ending, or have a backslash before it.
  if (!epilogue.empty()) appendLines(out, "\n\n" + generated(epilogue), crLf);
  return out;
}

std::string stringLiteral(std::string_view text) {
  std::string out = "\"";
  for (const char c : text) {
    const auto byte = static_cast<unsigned char>(c);
    if (c == '"' || c == '\\' || (c == '?' && out.back() == '?')) {  // "??" could begin a trigraph.
      out += {'\\', c};
    } else if (byte < 0x20 || byte >= 0x7F) {
      const auto digit = [byte](int shift) { return static_cast<char>('0' + ((byte >> shift) & 7)); };
      out += {'\\', digit(6), digit(3), digit(0)};
    } else {
      out += c;
    }
  }
  return out + '"';
}

}  // namespace memoize
