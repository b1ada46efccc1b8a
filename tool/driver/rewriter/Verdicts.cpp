#include "driver/rewriter/Verdicts.h"

#include "support/Files.h"
#include "support/Json.h"

namespace memoize {

void printVerdicts(llvm::raw_ostream& out, llvm::ArrayRef<Verdict> verdicts, llvm::StringRef directory) {
  for (const Verdict& verdict : verdicts) {
    out << relativePath(verdict.file, directory) << ':' << verdict.line << ": '" << verdict.name << "' "
        << (verdict.memoizable ? "can be memoized" : "cannot be memoized");
    if (!verdict.memoizable && verdict.explanation.empty()) out << ": " << verdict.reason;
    out << '\n' << verdict.explanation;
  }
}

void printVerdictsAsJson(llvm::raw_ostream& out, llvm::ArrayRef<Verdict> verdicts, llvm::StringRef directory) {
  llvm::json::OStream json(out, /*IndentSize=*/2);
  const auto printObstacle = [&](const ObstacleReport& obstacle) {
    json.attribute("kind", obstacle.kind);
    json.attribute("message", jsonText(obstacle.message));
    json.attribute("file", jsonText(relativePath(obstacle.file, directory)));
    json.attribute("line", obstacle.line);
    json.attribute("advice", jsonText(obstacle.advice));
  };
  const auto printFields = [&](const Verdict& verdict) {
    json.attribute("name", jsonText(verdict.name));
    json.attribute("file", jsonText(relativePath(verdict.file, directory)));
    json.attribute("line", verdict.line);
    json.attribute("memoizable", verdict.memoizable);
    json.attribute("reason", jsonText(verdict.reason));
    json.attributeArray("obstacles", [&] {
      for (const ObstacleReport& obstacle : verdict.obstacles) json.object([&] { printObstacle(obstacle); });
    });
  };
  json.object([&] {
    json.attributeArray("functions", [&] {
      for (const Verdict& verdict : verdicts) json.object([&] { printFields(verdict); });
    });
  });
  out << '\n';
}

}  // namespace memoize
