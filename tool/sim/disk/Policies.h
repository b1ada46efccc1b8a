// The power-aware policies of Zhu and Zhou.
#pragma once

#include "sim/Order.h"
#include "sim/disk/Model.h"

namespace memoize {

enum class Writing : std::uint8_t { Through, Back, Eager, Deferred };

/// A cache in front of disks. What it refers to must outlive the orders that are made for it.
struct Storage {
  llvm::ArrayRef<Request> requests;  ///< Numbered, in the order of their times, and not empty.
  std::size_t disks;
  std::uint64_t capacity;  ///< In blocks.
  const DiskModel& model;
  Writing writing = Writing::Through;

  [[nodiscard]] double start() const { return requests.front().time; }
  [[nodiscard]] double end() const { return requests.back().time; }
  /// Whether the request goes to its disk at once.
  [[nodiscard]] bool reachesDisk(const Request& request, bool hits) const {
    return request.isWrite ? writing == Writing::Through : !hits;
  }
};

std::unique_ptr<Order> paLruOrder(const Storage& storage);
std::unique_ptr<Order> pbLruOrder(const Storage& storage);

/// Penalties below `threshold` joules count as equal.
std::unique_ptr<Order> opgOrder(const Storage& storage, llvm::ArrayRef<std::uint32_t> nextUses, double threshold);

/// The evictions that take the least energy. It refuses all but tiny inputs.
llvm::Expected<std::unique_ptr<Order>> optimalOrder(const Storage& storage);

/// Evicts these blocks in turn.
std::unique_ptr<Order> scriptedOrder(std::vector<std::uint32_t> victims);

}  // namespace memoize
