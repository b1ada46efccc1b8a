// Makes most tests of the analysis one line of source and one expectation.
#pragma once

#include <gmock/gmock.h>

#include <string>
#include <vector>

namespace memoize {

struct Snippet {
  std::string source;
  std::vector<std::string> flags;
};

Snippet c(const std::string& source);
Snippet cpp(const std::string& source, const std::string& standard = "c++17");

/// Why the function `f` cannot be memoized, or "accepted".
std::string verdict(const Snippet& snippet);

/// The text of the file once `f` is rewritten.
std::string rewritten(const Snippet& snippet);

/// A line "name: reason" for every function that `--all` refuses, and "name: accepted" for every other.
std::vector<std::string> verdicts(const Snippet& snippet);

MATCHER(IsAccepted, "") { return verdict(arg) == "accepted" || (*result_listener << verdict(arg), false); }

MATCHER_P(IsRefused, words, "") {
  const std::string reason = verdict(arg);
  *result_listener << reason;
  return reason != "accepted" && reason.find(words) != std::string::npos;
}

inline void PrintTo(const Snippet& snippet, std::ostream* out) { *out << snippet.source; }

}  // namespace memoize
