#include "driver/rewriter/Verdicts.h"

#include "driver/Files.h"
#include "llvm/Support/JSON.h"

namespace memoize {
namespace {

/// File names and source text may be in any encoding, but JSON must be UTF-8.
std::string asUtf8(llvm::StringRef text) { return llvm::json::isUTF8(text) ? text.str() : llvm::json::fixUTF8(text); }

}  // namespace

void printVerdicts(llvm::raw_ostream& out, llvm::ArrayRef<Verdict> verdicts, llvm::StringRef directory) {
  for (const Verdict& verdict : verdicts) {
    out << relativePath(verdict.file, directory) << ':' << verdict.line << ": '" << verdict.name << "' "
        << (verdict.memoizable ? "can be memoized" : "cannot be memoized: " + verdict.reason) << '\n';
  }
}

void printVerdictsAsJson(llvm::raw_ostream& out, llvm::ArrayRef<Verdict> verdicts, llvm::StringRef directory) {
  llvm::json::OStream json(out, /*IndentSize=*/2);
  const auto printFields = [&](const Verdict& verdict) {
    json.attribute("name", asUtf8(verdict.name));
    json.attribute("file", asUtf8(relativePath(verdict.file, directory)));
    json.attribute("line", verdict.line);
    json.attribute("memoizable", verdict.memoizable);
    json.attribute("reason", asUtf8(verdict.reason));
  };
  json.object([&] {
    json.attributeArray("functions", [&] {
      for (const Verdict& verdict : verdicts) json.object([&] { printFields(verdict); });
    });
  });
  out << '\n';
}

}  // namespace memoize
