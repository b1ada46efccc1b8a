#include "analysis/library/Format.h"

#include "llvm/ADT/STLFunctionalExtras.h"
#include "llvm/ADT/StringExtras.h"

namespace memoize {
namespace {

using llvm::StringRef;

class Parser {
 public:
  explicit Parser(StringRef format) : rest_(format.take_until([](char c) { return c == 0; })) {}

  /// `conversion` reads what follows a '%', and returns whether it is valid.
  std::optional<std::vector<Conversion>> run(bool (Parser::*conversion)()) {
    for (rest_ = rest_.substr(rest_.find('%')); rest_.consume_front("%"); rest_ = rest_.substr(rest_.find('%'))) {
      if (!(this->*conversion)()) return std::nullopt;
    }
    if (next_ > 0 && hasPositions_) return std::nullopt;
    return std::move(found_);
  }

  /// %[position$][flags][width][.precision][length]letter
  bool print() {
    const std::optional<unsigned> given = position();
    rest_ = rest_.ltrim("-+ #0'I");
    amount();
    const bool hasPrecision = rest_.consume_front(".");
    if (hasPrecision) amount();
    const bool hasLength = length();
    switch (const char letter = take()) {
      case '%': return true;
      case 'm': found_.push_back({Conversion::Errno}); return true;
      case 's': return add(hasPrecision || hasLength ? Conversion::Characters : Conversion::String, given);
      case 'S': return add(Conversion::Characters, given);
      case 'p': return add(Conversion::Pointer, given);
      case 'n': return add(Conversion::Count, given);
      default: return StringRef("diouxXbBeEfFgGaAcC").contains(letter) && add(Conversion::Number, given);
    }
  }

  /// %[position$][flags][width][m][length]letter
  bool scan() {
    const std::optional<unsigned> given = position();
    const StringRef flags = takeWhile([](char c) { return StringRef("*'I").contains(c); });
    const StringRef width = takeWhile(llvm::isDigit);
    const bool allocates = rest_.consume_front("m");
    const bool hasLength = length();
    const char letter = take();
    if (letter == '%') return true;
    if (letter == '[' && !skipSet()) return false;

    Conversion::Kind kind = Conversion::Number;
    if (StringRef("s[S").contains(letter)) {
      kind = hasLength || letter == 'S' ? Conversion::Characters : Conversion::String;
    } else if (letter == 'c' || letter == 'C') {
      if (allocates || (!width.empty() && width != "1")) kind = Conversion::Characters;
    } else if (allocates || !StringRef("diouxXbeEfFgGaApn").contains(letter)) {
      return false;
    } else if (letter == 'p' || letter == 'n') {
      kind = letter == 'p' ? Conversion::Pointer : Conversion::Count;
    }
    return flags.contains('*') || add(kind, given, allocates);
  }

 private:
  StringRef takeWhile(llvm::function_ref<bool(char)> test) {
    const StringRef taken = rest_.take_while(test);
    rest_ = rest_.drop_front(taken.size());
    return taken;
  }

  /// 0 at the end.
  char take() {
    const char letter = rest_.empty() ? '\0' : rest_.front();
    rest_ = rest_.substr(1);
    return letter;
  }

  /// "2$"
  std::optional<unsigned> position() {
    StringRef after = rest_;
    unsigned number = 0;
    if (after.consumeInteger(10, number) || number == 0 || !after.consume_front("$")) return std::nullopt;
    rest_ = after;
    hasPositions_ = true;
    return number - 1;
  }

  /// A width or a precision: "5", "*" or "*2$".
  void amount() {
    if (rest_.consume_front("*")) {
      add(Conversion::Number, position());
    } else {
      takeWhile(llvm::isDigit);
    }
  }

  bool length() {
    return !takeWhile([](char c) { return StringRef("hlLqjzZt").contains(c); }).empty();
  }

  /// The first member of a set may be ']'.
  bool skipSet() {
    rest_.consume_front("^");
    rest_ = rest_.substr(rest_.find(']', 1));
    return rest_.consume_front("]");
  }

  bool add(Conversion::Kind kind, std::optional<unsigned> given, bool allocates = false) {
    found_.push_back({kind, given ? *given : next_++, allocates});
    return true;
  }

  StringRef rest_;
  std::vector<Conversion> found_;
  unsigned next_ = 0;
  bool hasPositions_ = false;
};

}  // namespace

std::optional<std::vector<Conversion>> parsePrintFormat(StringRef format) { return Parser(format).run(&Parser::print); }

std::optional<std::vector<Conversion>> parseScanFormat(StringRef format) { return Parser(format).run(&Parser::scan); }

}  // namespace memoize
