#include "rewrite/Rewrite.h"

#include <array>

#include "llvm/ADT/ArrayRef.h"
#include "llvm/ADT/STLExtras.h"
#include "llvm/ADT/StringRef.h"
#include "rewrite/Calls.h"

namespace memoize {
namespace {

using llvm::StringRef;

/// The unreserved names in the runtime's headers, and those that a C++ intercept uses.
constexpr auto kRuntimeWords = std::to_array<const char*>({
#include "RuntimeWords.inc"
});
constexpr std::array kInterceptWords = {"memoize",  "call", "in",       "out",      "inout",    "maybe_out",
                                        "by_value", "one",  "c_string", "nullness", "records",  "record",
                                        "fields",   "at",   "bits",     "member",   "call_with"};

StringRef lineBefore(StringRef text, std::size_t offset) {
  StringRef before = text.take_front(offset);
  before.consume_front("\xEF\xBB\xBF");
  return before.substr(before.rfind('\n') + 1);
}

bool isLineBlankFrom(StringRef text, std::size_t offset) {
  return text.substr(offset).take_until([](char c) { return c == '\n'; }).trim().empty();
}

std::string lineDirective(unsigned line) { return "#line " + std::to_string(line) + "\n"; }

class Editor {
 public:
  Editor(EditedFile& file, const Plan& plan, const Surroundings& surroundings)
      : file_(file), text_(file.original), plan_(plan), outline_(plan.outline), surroundings_(surroundings) {
    const StringRef line = lineBefore(text_, outline_.start.offset);
    indent_ = line.take_while([](char c) { return c == ' ' || c == '\t'; });
  }

  void run() {
    const std::string space = surroundings_.usesOurNamespace ? kOtherNamespace : "memoize";
    if (!file_.prologue) file_.prologue = {outline_.isC, surroundings_.usesOurNamespace, macrosAmong(kRuntimeWords, 0)};
    std::string intercept = indented(outline_.isC ? cIntercept(plan_) : cppIntercept(plan_, space));
    if (!outline_.isC) intercept = hidingMacros(intercept, macrosAmong(kInterceptWords, outline_.bodyBegin.offset));
    const Roundings around = roundings(plan_);
    const std::string opening = "{\n" + indented(around.opening);
    intercept += indented(around.closing);
    outline_.isClosure ? writeClosure(opening, intercept) : writeSibling(opening + intercept);
  }

 private:
  [[nodiscard]] std::string indented(const Lines& lines) const {
    std::string text;
    for (const std::string& line : lines) text += indent_ + "  " + line + "\n";
    return text;
  }

  /// Those among `names` that the user has defined as macros by `offset`.
  [[nodiscard]] std::set<std::string> macrosAmong(llvm::ArrayRef<const char*> names, std::size_t offset) const {
    std::set<std::string> macros;
    for (const char* name : names) {
      if (surroundings_.isMacro(name, offset)) macros.insert(name);
    }
    return macros;
  }

  void insert(Outline::Position at, std::string text) { file_.edits.push_back({at.offset, 0, std::move(text)}); }

  /// Ends inserted lines so that the user's text at `position` has its own line and column again.
  [[nodiscard]] std::string resumeAt(Outline::Position position) const {
    std::string blanks = lineBefore(text_, position.offset).str();
    std::ranges::replace_if(blanks, [](char c) { return c != '\t'; }, ' ');
    return lineDirective(position.line) + blanks;
  }

  [[nodiscard]] std::string resumeAtBody() const {
    const Outline::Position body = outline_.bodyBegin;
    return isLineBlankFrom(text_, body.offset + 1) ? lineDirective(body.line) + indent_ : resumeAt(body);
  }

  [[nodiscard]] std::string resumeAfterBody() const {
    const Outline::Position end = outline_.bodyEnd;
    return isLineBlankFrom(text_, end.offset) ? "#line " + std::to_string(end.line + 1) : resumeAt(end);
  }

  void writeSibling(const std::string& intercept) {
    const bool startsLine = lineBefore(text_, outline_.start.offset).trim().empty();
    insert(outline_.start, outline_.prototype + ";\n" +
                               (startsLine ? lineDirective(outline_.start.line) + indent_ : resumeAt(outline_.start)));
    std::string define, undefine;
    for (const auto& [name, value] : outline_.ownNames) {
      const std::string plain = "#define " + name + " " + stringLiteral(outline_.functionName) + "\n";
      define += value == outline_.functionName ? plain
                                               : "#ifdef __clang__\n#define " + name + " " + stringLiteral(value) +
                                                     "\n#else\n" + plain + "#endif\n";
      undefine += "#undef " + name + "\n";
    }
    insert(outline_.bodyBegin, intercept + indent_ + "}\n" + define + lineDirective(outline_.line) + indent_ +
                                   outline_.prototype + "\n" + resumeAtBody());
    if (!undefine.empty()) insert(outline_.bodyEnd, "\n" + undefine + resumeAfterBody());
  }

  void writeClosure(std::string opening, const std::string& intercept) {
    std::string define, undefine;
    for (const auto& [name, value] : outline_.ownNames) {
      const std::string alias = outline_.prefix + StringRef(name).trim('_').lower();
      opening += indent_ + "  constexpr const auto& " + alias + " [[gnu::unused]] = " + name + ";\n";
      define += "#define " + name + " " + alias + "\n";
      undefine += "#undef " + name + "\n";
    }
    opening += define + indent_ + "  auto " + outline_.original + " = [&]()" +
               (outline_.resultType == "auto" ? "" : " -> " + outline_.resultType);
    insert(outline_.bodyBegin, opening + (outline_.isTryBlock ? " {\n" : "\n") + resumeAtBody());
    insert(outline_.bodyEnd,
           (outline_.isTryBlock ? " };\n" : ";\n") + undefine + intercept + indent_ + "}\n" + resumeAfterBody());
  }

  EditedFile& file_;
  const StringRef text_;
  const Plan& plan_;
  const Outline& outline_;
  const Surroundings& surroundings_;
  std::string indent_;
};

}  // namespace

void addIntercept(EditedFile& file, const Plan& plan, const Surroundings& surroundings) {
  Editor(file, plan, surroundings).run();
}

void removeMark(EditedFile& file, std::size_t begin, std::size_t end) {
  const StringRef text = file.original;
  std::string lines;
  for (std::size_t i = begin; i < end; ++i) {
    if (text[i] == '\n') lines += text.take_front(i).rtrim('\r').ends_with("\\") ? "\\\n" : "\n";
  }
  if (end < text.size() && text[end] == ' ') ++end;
  Edit edit{begin, end - begin, std::move(lines)};
  if (!llvm::is_contained(file.edits, edit)) file.edits.push_back(std::move(edit));
}

}  // namespace memoize
