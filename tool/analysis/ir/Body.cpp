#include "analysis/ir/Body.h"

namespace memoize {

void forEachStep(const Block& block, llvm::function_ref<void(const Step&)> visit) {
  for (const Step& step : block) {
    visit(step);
    if (const auto* branch = step.as<Body::If>()) {
      for (const Block* arm : {&branch->then, &branch->otherwise}) forEachStep(*arm, visit);
    } else if (const auto* loop = step.as<Body::Loop>()) {
      for (const Block* part : {&loop->test, &loop->step, &loop->body}) forEachStep(*part, visit);
    } else if (const auto* choice = step.as<Body::Switch>()) {
      forEachStep(choice->body, visit);
    } else if (const auto* attempt = step.as<Body::Try>()) {
      forEachStep(attempt->body, visit);
      for (const Block& handler : attempt->handlers) forEachStep(handler, visit);
    } else if (const auto* unordered = step.as<Body::Unordered>()) {
      for (const Block& operand : unordered->operands) forEachStep(operand, visit);
    }
  }
}

}  // namespace memoize
