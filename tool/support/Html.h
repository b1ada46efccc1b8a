// The frame and the parts of our pages. A page needs no other file, and has no script.
#pragma once

#include <string>
#include <vector>

#include "llvm/ADT/ArrayRef.h"
#include "llvm/ADT/StringRef.h"

namespace memoize {

/// Markup. Only the functions here make it, so whatever else goes into a page stays text.
class Html {
 public:
  Html() = default;
  Html(llvm::StringRef text);                                     // NOLINT(google-explicit-constructor)
  Html(const std::string& text) : Html(llvm::StringRef(text)) {}  // NOLINT(google-explicit-constructor)
  Html(const char* text) : Html(llvm::StringRef(text)) {}         // NOLINT(google-explicit-constructor)

  using Attributes = std::vector<std::pair<llvm::StringLiteral, std::string>>;
  static Html element(llvm::StringLiteral tag, const Attributes& attributes, const Html& inside = {});
  static std::string page(llvm::StringRef title, const Html& body);

  Html& operator+=(const Html& more) {
    markup_ += more.markup_;
    return *this;
  }
  friend Html operator+(Html left, const Html& right) { return left += right; }

 private:
  std::string markup_;
};

inline Html tag(llvm::StringLiteral name, const Html& inside) { return Html::element(name, {}, inside); }
inline Html tag(llvm::StringLiteral name, const std::string& classes, const Html& inside) {
  return Html::element(name, {{"class", classes}}, inside);
}

/// A large figure over its label. Several go into a "cards" element.
Html card(llvm::StringRef figure, llvm::StringRef label);

/// The classes "c0" to "c7" are colours.
Html legend(llvm::ArrayRef<std::string> names);

/// A heading that starts with '<' is for text or a bar, and the others for numbers.
Html table(llvm::ArrayRef<std::string> headings, llvm::ArrayRef<std::vector<Html>> rows);

}  // namespace memoize
