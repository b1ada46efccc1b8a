// The obstacles of one function, without repeats and without those that follow from another.
#pragma once

#include "llvm/ADT/ArrayRef.h"
#include "plan/Obstacle.h"

namespace memoize {

class ObstacleList {
 public:
  /// More than this many are of no help to a reader.
  static constexpr std::size_t kMost = 20;

  explicit ObstacleList(std::size_t capacity) : capacity_(capacity) {}

  void add(Obstacle obstacle);
  /// Adds all the obstacles behind `error`, if it is one.
  void add(llvm::Error error);

  [[nodiscard]] bool empty() const { return obstacles_.empty(); }
  [[nodiscard]] std::size_t size() const { return obstacles_.size(); }
  [[nodiscard]] std::size_t room() const { return capacity_ - size(); }
  [[nodiscard]] bool isFull() const { return room() == 0; }
  llvm::MutableArrayRef<Obstacle> from(std::size_t first) {
    return llvm::MutableArrayRef(obstacles_).drop_front(first);
  }

  /// All of them as one error, without the advice for one that would hide another. The list is then empty.
  llvm::Error take();

 private:
  const std::size_t capacity_;
  std::vector<Obstacle> obstacles_;
};

}  // namespace memoize
