// The accesses of a global -> the slices of it that its owner has to encode.

#pragma once

#include "analysis/places/Accesses.h"

namespace memoize {

struct Slices {
  std::vector<SuppliedState::Slice> slices;
  std::vector<Record> records;
};

/// Empty if no slices hold all that is read. `context` is a function of the owner's, where the types must have names.
std::optional<Slices> slicesOf(const clang::VarDecl& variable, const Accesses& own, const std::vector<Accesses>& all,
                               const clang::FunctionDecl& context);

}  // namespace memoize
