// The direct calls within one unit, and the effects that its functions have whatever their pointers hold.
//
// The graph refers to no AST, so it can be saved, and joined with those of other units. It ends at a mark that trusts
// anything, so an effect that a function reaches in it is in that function's summary too.
#pragma once

#include <map>
#include <optional>
#include <string>
#include <vector>

#include "analysis/program/Linker.h"
#include "plan/Effect.h"

namespace memoize {

struct CallGraph {
  /// At most one of `effect`, `callees` and `import` is set.
  struct Function {
    /// Its own first effect.
    std::optional<Effect> effect;
    std::vector<std::uint32_t> callees;
    /// Set if this unit only declares it, and then `name` is what messages call it.
    std::optional<Symbol> import;
    std::string name;
  };
  std::vector<Function> functions;
  std::map<std::string, std::uint32_t> exports;  ///< By linker name.
};

/// The bytes of the call graph of the linker's home unit.
std::string callGraphOf(Linker& linker);
std::optional<CallGraph> callGraphFromBytes(llvm::StringRef bytes);

}  // namespace memoize
