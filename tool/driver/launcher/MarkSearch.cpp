#include "driver/launcher/MarkSearch.h"

#include <array>

#include "driver/process/Process.h"
#include "llvm/ADT/StringExtras.h"

namespace memoize {
namespace {

using llvm::StringRef;

struct Standard {
  const char* macro;
  long lastValue;  ///< A draft has a value between its predecessor's and the final one.
  const char* flag;
};

constexpr std::array<Standard, 12> kStandards = {{
    {"__cplusplus", 199711, "-std=gnu++98"},
    {"__cplusplus", 201103, "-std=gnu++11"},
    {"__cplusplus", 201402, "-std=gnu++14"},
    {"__cplusplus", 201703, "-std=gnu++17"},
    {"__cplusplus", 202002, "-std=gnu++20"},
    {"__cplusplus", 202302, "-std=gnu++23"},
    {"__cplusplus", 999999, "-std=gnu++26"},
    {"__STDC_VERSION__", 199901, "-std=gnu99"},
    {"__STDC_VERSION__", 201112, "-std=gnu11"},
    {"__STDC_VERSION__", 201710, "-std=gnu17"},
    {"__STDC_VERSION__", 202311, "-std=gnu23"},
    {"__STDC_VERSION__", 999999, "-std=gnu2y"},
}};

bool isNameCharacter(char c) { return llvm::isAlnum(c) || c == '_'; }

/// Whether `name` occurs as a whole word at a place where `fits(before, after)`. Those have no spaces at that end.
bool hasWord(StringRef text, StringRef name, llvm::function_ref<bool(StringRef, StringRef)> fits) {
  for (std::size_t at = text.find(name); at != StringRef::npos; at = text.find(name, at + 1)) {
    const StringRef before = text.take_front(at);
    const StringRef after = text.drop_front(at + name.size());
    const bool whole =
        (before.empty() || !isNameCharacter(before.back())) && (after.empty() || !isNameCharacter(after.front()));
    if (whole && fits(before.rtrim(), after.ltrim())) return true;
  }
  return false;
}

bool surroundsMark(StringRef before, StringRef after) {
  if (before.consume_back("pragma")) return before.rtrim().ends_with("#");
  if (after.find_first_of("(,]") != 0) return false;
  if (before.consume_back("[")) return before.rtrim().ends_with("[");
  return before.ends_with(",") && before.substr(before.rfind(';') + 1).contains('[');
}

}  // namespace

bool mayHaveMarks(StringRef preprocessed) { return hasWord(preprocessed, "memoize", surroundsMark); }

bool mayDefine(StringRef preprocessed, StringRef function) {
  const std::size_t scopeEnd = function.rfind("::");
  const StringRef last = scopeEnd == StringRef::npos ? function : function.drop_front(scopeEnd + 2);
  const StringRef name = last.take_while(isNameCharacter);
  return name.empty() || hasWord(preprocessed, name, [](StringRef, StringRef) { return true; });
}

std::string defaultStandard(const CompilerCommand& command, const Unit& unit) {
  const Arguments words = {command.compiler, "-E", "-dM", "-x", unit.isCxx() ? "c++" : "c", "/dev/null"};
  return standardShownBy(llvm::expectedToOptional(captureOutput(words)).value_or(""));
}

std::string standardShownBy(StringRef macros) {
  for (const Standard& standard : kStandards) {
    StringRef definition = macros.split(std::string("#define ") + standard.macro + " ").second;
    if (long value = 0; !definition.consumeInteger(10, value) && value <= standard.lastValue) return standard.flag;
  }
  return "";
}

}  // namespace memoize
