#include "rewrite/Rewrite.h"

#include <array>

#include "llvm/ADT/ArrayRef.h"
#include "llvm/ADT/STLExtras.h"
#include "llvm/ADT/StringExtras.h"
#include "rewrite/Calls.h"
#include "rewrite/Requests.h"

namespace memoize {
namespace {

using llvm::StringRef;

/// The unreserved names in the runtime's headers.
constexpr auto kRuntimeWords = std::to_array<const char*>({
#include "RuntimeWords.inc"
});

/// Generated statements stand between these, which turn the compiler's warnings off and on again.
constexpr const char* kBegin = "MEMOIZE_BEGIN_GENERATED";
constexpr const char* kEnd = "MEMOIZE_END_GENERATED";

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
      : file_(file),
        text_(file.original),
        plan_(plan),
        outline_(plan.outline),
        original_(outline_.original),
        surroundings_(surroundings) {
    const StringRef line = lineBefore(text_, outline_.start.offset);
    indent_ = line.take_while([](char c) { return c == ' ' || c == '\t'; });
  }

  void run() {
    const std::string space = surroundings_.usesOurNamespace ? kOtherNamespace : "memoize";
    if (!file_.prologue)
      file_.prologue = {outline_.isC, surroundings_.usesOurNamespace, macrosAmong(runtimeWords(), {})};
    for (const SuppliedState& state : plan_.states)
      file_.prologue->declarations.insert(declarationOf(state.symbol, state.linkage));
    for (const auto& [symbol, source] : plan_.needs)
      file_.prologue->declarations.insert(declarationOf(symbol, SuppliedState::External));
    const Roundings around = roundings(plan_);
    std::string opening = "{\n" + indented({kBegin}) + shielded(indented(around.opening), outline_.bodyBegin);
    std::string closing = indented(around.closing);
    if (outline_.repeatsBody) {
      const StringRef body = text_.slice(outline_.bodyBegin.offset, outline_.bodyEnd.offset);
      opening += indented({"if (__builtin_is_constant_evaluated())"}) + resumeAt(outline_.bodyBegin) +
                 llvm::join(llvm::split(body, "\r\n"), "\n") + "\n" + indented({"else {"});
      closing = indented({"}"}) + closing;
    }
    const std::string statements = indented(outline_.isC ? cIntercept(plan_) : cppIntercept(plan_, space));
    const std::string intercept =
        shielded(statements, original_.isClosure ? outline_.bodyEnd : outline_.bodyBegin) + closing;
    original_.isClosure ? writeClosure(opening, intercept) : writeSibling(opening + intercept);
  }

 private:
  [[nodiscard]] std::string indented(const Lines& lines) const {
    std::string text;
    for (const std::string& line : lines) text += indent_ + "  " + line + "\n";
    return text;
  }

  /// Those among `names` that the user has defined as macros by `position`.
  [[nodiscard]] std::set<std::string> macrosAmong(llvm::ArrayRef<StringRef> names, Outline::Position position) const {
    std::set<std::string> macros;
    for (const StringRef name : names) {
      if (surroundings_.isMacro(name, position.offset)) macros.insert(name.str());
    }
    return macros;
  }

  /// `lines`, out of reach of the macros that are defined at `position`. All that a plan holds is already expanded.
  [[nodiscard]] std::string shielded(const std::string& lines, Outline::Position position) const {
    std::vector<StringRef> words = wordsIn(lines);
    if (StringRef(lines).contains("MEMOIZE_NAMESPACE")) words.emplace_back("memoize");
    return hidingMacros(lines, macrosAmong(words, position));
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

  /// The same, for text that is inserted after a token.
  [[nodiscard]] std::string resumeAfter(Outline::Position end) const {
    return isLineBlankFrom(text_, end.offset) ? "#line " + std::to_string(end.line + 1) : resumeAt(end);
  }

  void writeSibling(const std::string& intercept) {
    const bool isExtension =
        text_.slice(outline_.start.offset, outline_.bodyBegin.offset).ltrim().starts_with("__extension__");
    const std::string head = (isExtension ? "__extension__ " : "") + siblingHead(outline_);
    const bool startsLine = lineBefore(text_, outline_.start.offset).trim().empty();
    const std::string prototype = shielded(head + ";\n", outline_.start);
    insert(outline_.start, (!startsLine && prototype.starts_with('#') ? "\n" : "") + prototype +
                               (startsLine ? lineDirective(outline_.start.line) + indent_ : resumeAt(outline_.start)));
    std::string define, undefine;
    for (const auto& [name, value] : original_.ownNames) {
      const std::string plain = "#define " + name + " " + stringLiteral(outline_.functionName) + "\n";
      define += value == outline_.functionName ? plain
                                               : "#ifdef __clang__\n#define " + name + " " + stringLiteral(value) +
                                                     "\n#else\n" + plain + "#endif\n";
      undefine += "#undef " + name + "\n";
    }
    // The sibling's head is the user's own, and keeps warnings such as that of an unused parameter.
    insert(outline_.bodyBegin, intercept + define + indented({kEnd}) + indent_ + "}\n" +
                                   shielded(lineDirective(outline_.line) + indent_ + head + "\n", outline_.bodyBegin) +
                                   resumeAtBody());
    if (!undefine.empty())
      insert(outline_.bodyEnd, "\n" + indented({kBegin}) + undefine + indented({kEnd}) + resumeAfter(outline_.bodyEnd));
  }

  void writeClosure(std::string opening, const std::string& intercept) {
    std::string define, undefine;
    for (const auto& [name, value] : original_.ownNames) {
      const std::string alias = outline_.prefix + StringRef(name).trim('_').lower();
      opening += indented({"constexpr const auto& " + alias + " = " + name + ";"});
      define += "#define " + name + " " + alias + "\n";
      undefine += "#undef " + name + "\n";
    }
    opening += define + shielded(indented({closureHead(outline_)}), outline_.bodyBegin);
    // GCC takes a pragma only where a statement may stand.
    if (outline_.isTryBlock) {
      insert(outline_.bodyBegin, opening + indented({"{", kEnd}) + resumeAtBody());
    } else {
      insert(outline_.bodyBegin, opening + resumeAtBody());
      insert(outline_.bodyInside, "\n" + indented({kEnd}) + resumeAfter(outline_.bodyInside));
    }
    for (const auto& [offset, name] : original_.moves) file_.edits.push_back({offset, name.size(), moved(name)});
    for (const std::size_t offset : original_.defaultNones)
      file_.edits.push_back({offset, StringRef("none").size(), "shared"});
    insert(outline_.bodyEnd, (outline_.isTryBlock ? " };\n" : ";\n") + indented({kBegin}) + undefine + intercept +
                                 indented({kEnd}) + indent_ + "}\n" + resumeAfter(outline_.bodyEnd));
  }

  EditedFile& file_;
  const StringRef text_;
  const Plan& plan_;
  const Outline& outline_;
  const Original& original_;
  const Surroundings& surroundings_;
  std::string indent_;
};

}  // namespace

std::vector<StringRef> wordsIn(StringRef text) {
  const auto isLetter = [](char c) { return llvm::isAlnum(c) || c == '_' || c == '$' || !llvm::isASCII(c); };
  std::vector<StringRef> words;
  bool inString = false;
  while (!text.empty()) {
    const StringRef word = text.take_while(isLetter);
    if (word.empty()) {
      inString ^= text.front() == '"';
      text = text.substr(text.front() == '\\' ? 2 : 1);
      continue;
    }
    if (!inString && !word.starts_with("MEMOIZE_") && !word.starts_with("__")) words.push_back(word);
    text = text.drop_front(word.size());
  }
  return words;
}

std::vector<StringRef> runtimeWords() { return {kRuntimeWords.begin(), kRuntimeWords.end()}; }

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
