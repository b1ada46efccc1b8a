#include "plan/Obstacle.h"

namespace memoize {
namespace {

class Obstructed : public llvm::ErrorInfo<Obstructed> {
 public:
  static inline const char ID = 0;  // NOLINT(readability-identifier-naming): llvm::ErrorInfo needs this name.

  explicit Obstructed(Obstacle obstacle) : obstacle_(std::move(obstacle)) {}
  Obstacle take() { return std::move(obstacle_); }
  void log(llvm::raw_ostream& out) const override { out << "obstacle " << obstacle_.cause.index(); }
  [[nodiscard]] std::error_code convertToErrorCode() const override { return llvm::inconvertibleErrorCode(); }

 private:
  Obstacle obstacle_;
};

}  // namespace

llvm::Error refuse(Obstacle obstacle) { return llvm::make_error<Obstructed>(std::move(obstacle)); }

std::vector<Obstacle> obstaclesOf(llvm::Error error) {
  std::vector<Obstacle> obstacles;
  llvm::handleAllErrors(
      std::move(error), [&](Obstructed& one) { obstacles.push_back(one.take()); },
      [&](const Refusal& one) { obstacles.push_back({one.problem()}); });
  return obstacles;
}

}  // namespace memoize
