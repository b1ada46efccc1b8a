// A policy: the order in which a cache gives up its entries.
#pragma once

#include "sim/KeyMap.h"
#include "sim/trace/Trace.h"

namespace memoize {

/// Numbers the keys of a trace from 0, in order of first use. Those of different tables are different.
class Numbering {
 public:
  /// With `byDevice`, those of different devices are instead.
  explicit Numbering(bool byDevice = false) : byDevice_(byDevice) {}

  /// Replaces each key by its number.
  void apply(llvm::MutableArrayRef<Request> requests);
  [[nodiscard]] std::size_t size() const { return size_; }

 private:
  const bool byDevice_;
  std::vector<KeyMap> maps_;
  std::size_t size_ = 0;
};

/// It serves numbered requests, and sees each one once: as a hit, or as a miss and then mostly an admission.
/// A cache may have several groups, each with its own entries and capacity.
class Order {
 public:
  virtual ~Order() = default;

  virtual void hit(const Request& request, std::size_t group) = 0;
  virtual void miss(const Request& /*request*/) {}
  /// Returns the number of an entry of the group, which has one, to make room for `incoming`.
  virtual std::uint32_t evict(const Request& incoming, std::size_t group) = 0;
  virtual void admit(const Request& request, std::size_t group) = 0;
};

/// The names that runtimeOrder takes.
inline constexpr const char* kRuntimePolicies[] = {"lru", "fifo", "lfu", "plru", "plfu", "default"};
std::unique_ptr<Order> runtimeOrder(llvm::StringRef policy);

inline constexpr std::uint32_t kNeverAgain = UINT32_MAX;

/// For each numbered request, the index of the next with its key, or kNeverAgain.
std::vector<std::uint32_t> nextUsesOf(llvm::ArrayRef<Request> requests);

/// Evicts what is needed last. `nextUses` must outlive it.
std::unique_ptr<Order> beladyOrder(llvm::ArrayRef<std::uint32_t> nextUses);

}  // namespace memoize
