#include "driver/rewriter/Profile.h"

#include <cmath>

#include "llvm/ADT/StringExtras.h"
#include "llvm/ADT/StringSwitch.h"
#include "llvm/Demangle/Demangle.h"

namespace memoize {
namespace {

using llvm::StringRef;
using Lines = llvm::ArrayRef<StringRef>;
using Rows = std::vector<ProfileRow>;

/// Takes a number from the front, which may have a decimal comma, and `unit` after it.
std::optional<double> takeNumber(StringRef& line, StringRef unit = "") {
  const StringRef rest = line.ltrim();
  StringRef word = rest.take_until(llvm::isSpace);
  const std::size_t size = word.size();
  if (word.empty() || !llvm::isDigit(word.front()) || !word.consume_back(unit)) return std::nullopt;
  std::string digits = word.str();
  std::ranges::replace(digits, ',', '.');
  double number = 0;
  if (!llvm::to_float(digits, number) || !std::isfinite(number)) return std::nullopt;
  line = rest.drop_front(size).ltrim();
  return number;
}

/// `heading` ends with the unit of the last column, such as "ms/call  name".
Rows gprofRows(StringRef heading, Lines lines) {
  const double unit = llvm::StringSwitch<double>(heading.rsplit("/call").first.take_back(2).trim())
                          .Case("Ks", 1e3)
                          .Case("s", 1)
                          .Case("ms", 1e-3)
                          .Case("us", 1e-6)
                          .Case("ns", 1e-9)
                          .Case("ps", 1e-12)
                          .Default(0);
  Rows rows;
  double whole = 0;
  for (StringRef line : lines) {
    if (line.trim().empty()) continue;
    std::vector<double> numbers;
    while (const std::optional<double> number = takeNumber(line)) numbers.push_back(*number);
    if ((numbers.size() != 3 && numbers.size() != 6) || line.empty()) break;
    const double calls = numbers.size() == 6 ? numbers[3] : 0;
    rows.push_back({tidySymbol(line), numbers[0] / 100, std::max(numbers[2], calls * numbers.back() * unit), calls});
    whole += numbers[2];
  }
  for (ProfileRow& row : rows) row.share = whole > 0 ? std::min(row.seconds / whole, 1.0) : 0;
  return rows;
}

Rows perfRows(Lines lines) {
  constexpr double kUsualHertz = 3e9;
  Rows rows;
  double perEvent = 0, whole = 0;
  for (StringRef line : lines) {
    if (line.starts_with("# Samples:")) {
      if (!rows.empty()) break;  // of another event
      perEvent = line.contains("-clock") ? 1e-9 : line.contains("cycles") ? 1 / kUsualHertz : 0;
    }
    if (line.consume_front("# Event count (approx.):")) whole = perEvent * takeNumber(line).value_or(0);
    const std::optional<double> percent = takeNumber(line, "%");
    if (!percent || !(line.contains("[.] ") || line.contains("[k] "))) continue;
    // Further columns stand well apart from the symbol.
    rows.push_back({tidySymbol(line.split(line.contains("[.] ") ? "[.] " : "[k] ").second.split("  ").first),
                    *percent / 100, whole * *percent / 100});
  }
  return rows;
}

}  // namespace

std::string tidySymbol(StringRef symbol) {
  symbol = symbol.trim().split(" [clone ").first.split('@').first;
  // As in f.constprop.0, but not f(...).
  if (const std::size_t dot = symbol.find('.', symbol.rfind(')') + 1); dot != 0) symbol = symbol.take_front(dot);
  constexpr std::size_t kLongestMangled = 4096;  // the demangler recurses
  std::string tidy = symbol.size() <= kLongestMangled ? llvm::demangle(symbol) : symbol.str();
  for (const StringRef noise : {"(anonymous namespace)::", "[abi:cxx11]"}) {
    for (std::size_t at = 0; (at = tidy.find(noise, at)) != std::string::npos;) tidy.erase(at, noise.size());
  }
  return tidy;
}

std::string nameInSymbol(StringRef symbol) {
  std::string name;
  int depth = 0;
  for (; !symbol.empty(); symbol = symbol.drop_front()) {
    const bool isOperator = depth == 0 && (name.empty() || name.ends_with(':')) && symbol.starts_with("operator") &&
                            symbol.size() > 8 && !llvm::isAlnum(symbol[8]) && symbol[8] != '_';
    if (isOperator) {
      const StringRef whole = symbol.take_front(symbol.find('(', symbol.starts_with("operator()") ? 10 : 8));
      return name + whole.split(" <").first.str();
    }
    const char c = symbol.front();
    // What follows the parameters of a local class's or a lambda's function is not that function.
    if (c == '(' && depth == 0) return symbol.contains("::{lambda") || symbol.contains("::$_") ? "" : name;
    depth += static_cast<int>(c == '<') - static_cast<int>(c == '>');
    if (depth == 0 && c == ' ') name.clear();
    if (depth == 0 && c != '>' && c != ' ') name += c;
  }
  return name;
}

llvm::Expected<std::vector<ProfileRow>> parseProfile(StringRef name, StringRef text) {
  const auto fail = [&](const char* problem) { return llvm::createStringError("'" + name + "' " + problem); };
  if (text.starts_with("PERFILE")) return fail("is perf's own data: give the text of 'perf report --stdio'");
  if (text.starts_with("gmon")) return fail("is gprof's own data: give the text of 'gprof -p PROGRAM'");
  if (text.contains('\0')) return fail("has zero bytes, so it is not text in UTF-8");
  llvm::SmallVector<StringRef, 0> lines;
  text.split(lines, text.contains('\n') ? '\n' : '\r');
  const auto* heading =
      llvm::find_if(lines, [](StringRef line) { return line.contains("seconds") && line.contains("/call"); });
  Rows rows = heading != lines.end() ? gprofRows(*heading, {heading + 1, lines.end()}) : perfRows(lines);
  if (!rows.empty()) return rows;
  if (heading != lines.end())
    return fail("is a flat profile without functions: build with -pg, and run the program for longer");
  return fail("is neither a gprof flat profile nor the text of 'perf report --stdio' with its symbols");
}

}  // namespace memoize
