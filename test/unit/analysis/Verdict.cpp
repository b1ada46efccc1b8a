#include "Verdict.h"

#include "driver/Engine.h"
#include "llvm/Support/FileSystem.h"
#include "llvm/Support/FileUtilities.h"
#include "llvm/Support/raw_ostream.h"

namespace memoize {
namespace {

Outcome run(const Snippet& snippet, Selection selection) {
  int descriptor = -1;
  llvm::SmallString<128> path;
  EXPECT_FALSE(llvm::sys::fs::createTemporaryFile("snippet", "", descriptor, path));
  const llvm::FileRemover remover(path);
  llvm::raw_fd_ostream(descriptor, true) << snippet.source;
  Outcome outcome = Engine({{"/", path.str().str(), snippet.flags}}, {std::move(selection)}).run(0);
  EXPECT_TRUE(outcome.parsed) << outcome.diagnostics;
  return outcome;
}

std::string reasonOf(const Verdict& verdict) { return verdict.memoizable ? "accepted" : verdict.reason; }

}  // namespace

Snippet c(const std::string& source) { return {source, {"clang", "-xc"}}; }

Snippet cpp(const std::string& source, const std::string& standard) {
  return {source, {"clang++", "-xc++", "-std=" + standard}};
}

std::string verdict(const Snippet& snippet) {
  const Outcome outcome = run(snippet, {.functions = {"f"}});
  return outcome.verdicts.empty() ? "no verdict: " + outcome.diagnostics : reasonOf(outcome.verdicts.back());
}

std::string rewritten(const Snippet& snippet) {
  Outcome outcome = run(snippet, {.functions = {"f"}});
  std::vector<const Request*> requests;
  requests.reserve(outcome.requests.size());
  for (const Request& request : outcome.requests) requests.push_back(&request);
  if (llvm::Error error = applyRequests(requests, outcome.files)) return llvm::toString(std::move(error));
  return outcome.files.empty() ? outcome.diagnostics : render(outcome.files.front());
}

std::vector<std::string> verdicts(const Snippet& snippet) {
  std::vector<std::string> lines;
  for (const Verdict& one : run(snippet, {.all = true, .functions = {}}).verdicts)
    lines.push_back(one.name + ": " + reasonOf(one));
  return lines;
}

}  // namespace memoize
