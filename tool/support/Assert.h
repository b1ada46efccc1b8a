// Invariants, which are checked in every build while MEMOIZE_ASSERTIONS is set, as it is in the tests.
//
// `assert` would also turn on those in Clang's headers, which do not match a released library.
#pragma once

#include <cstdio>
#include <cstdlib>

namespace memoize {

inline bool areAssertionsOn() {
  static const bool kAreOn = std::getenv("MEMOIZE_ASSERTIONS") != nullptr;
  return kAreOn;
}

[[noreturn]] inline void failAssertion(const char* condition, const char* file, int line) {
  std::fprintf(stderr, "%s:%d: an invariant does not hold: %s\n", file, line, condition);
  std::abort();
}

}  // namespace memoize

#define MEMOIZE_ASSERT(condition)                                      \
  (!::memoize::areAssertionsOn() || (condition) ? static_cast<void>(0) \
                                                : ::memoize::failAssertion(#condition, __FILE_NAME__, __LINE__))
