// What the analysis of one translation unit may ask about the rest of the program.
#pragma once

#include <compare>
#include <optional>
#include <string>
#include <vector>

namespace memoize {

struct AstUnit;

/// A function or variable with external linkage.
struct Symbol {
  std::string name;          ///< As the linker sees it.
  std::string word;          ///< What a file must contain to define it, unless a macro or a header does that.
  bool isOfLibrary = false;  ///< A library defines it, so only the files that contain `word` are searched for another.

  auto operator<=>(const Symbol&) const = default;
};

class OtherUnits {
 public:
  virtual ~OtherUnits() = default;
  /// Null if no unit defines the symbol, or there is no telling which one the linker will take. Valid as long as this
  /// object is.
  virtual const AstUnit* definerOf(const Symbol& symbol) = 0;
  /// All among which the linker will choose.
  virtual std::vector<const AstUnit*> definersOf(const Symbol& symbol) = 0;
  /// The bytes of a PortableSummary, which spare parsing the definer. Empty if there is none.
  virtual std::optional<std::string> summaryOf(const Symbol& function) = 0;
};

}  // namespace memoize
