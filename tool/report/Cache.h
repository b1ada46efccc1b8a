// memoize cache: lists, checks and removes saved results.
#pragma once

#include <cstdint>
#include <optional>
#include <string>

#include "llvm/ADT/ArrayRef.h"
#include "llvm/Support/Error.h"

namespace memoize {

struct CacheOptions {
  std::string reply;
  std::string action;
  std::string directory;
  std::string function;  ///< Empty for all.
  std::optional<std::uint64_t> limit;
  double olderThanDays = 0;
  bool json = false;
};

llvm::Expected<CacheOptions> parseCacheOptions(llvm::ArrayRef<const char*> arguments);
llvm::Expected<int> runCache(const CacheOptions& options);

}  // namespace memoize
