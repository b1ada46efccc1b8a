// What the targets for the readers of the commands share.
#pragma once

#include <sys/mman.h>
#include <unistd.h>

#include <string>

#include "llvm/ADT/StringRef.h"
#include "llvm/Support/Error.h"
#include "llvm/Support/raw_ostream.h"

namespace memoize::fuzz {

inline void expect(bool holds, const char* invariant) {
  if (holds) return;
  llvm::errs() << "it is not true that " << invariant << '\n';
  std::abort();
}

/// The path of a file in memory that has these bytes until the next call. It is always the same.
inline std::string fileWith(llvm::StringRef bytes) {
  static const int descriptor = memfd_create("input", 0);
  expect(ftruncate(descriptor, 0) == 0 &&
             pwrite(descriptor, bytes.data(), bytes.size(), 0) == static_cast<ssize_t>(bytes.size()),
         "the input can be written");
  return "/proc/self/fd/" + std::to_string(descriptor);
}

inline std::string checkedMessage(llvm::Error error, llvm::StringRef path) {
  constexpr std::size_t kShortestReason = 8;
  std::string message = llvm::toString(std::move(error));
  expect(llvm::StringRef(message).contains(path) && message.size() >= path.size() + kShortestReason,
         "an error names its file and a reason");
  return message;
}

}  // namespace memoize::fuzz
