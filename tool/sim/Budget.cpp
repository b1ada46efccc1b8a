#include "sim/Budget.h"

#include <cmath>
#include <numeric>

#include "llvm/ADT/STLExtras.h"
#include "sim/Knapsack.h"

namespace memoize {
namespace {

constexpr double kHitPrice = 200e-9;      // about what a table with a capacity takes for each call
constexpr std::size_t kMostParts = 4096;  // the knapsack's memory grows with their square

/// The choices for one table.
struct Part {
  std::size_t table;
  double entryBytes;
  std::vector<double> losses = {0};  ///< By capacity: the least of any up to it, in seconds more than without a table.

  /// The least that does as well as all that fit.
  [[nodiscard]] std::size_t capacityIn(double bytes) const {
    const auto fitting = static_cast<std::size_t>(std::min(bytes / entryBytes, static_cast<double>(losses.size() - 1)));
    return static_cast<std::size_t>(llvm::lower_bound(losses, losses[fitting], std::greater()) - losses.begin());
  }
};

}  // namespace

double BudgetAdvisor::Table::secondsComputing(std::size_t capacity) const {
  return std::accumulate(costs.begin() + 1 + static_cast<std::ptrdiff_t>(capacity), costs.end(), costs[LruStack::kNew]);
}

void BudgetAdvisor::add(llvm::ArrayRef<Request> requests) {
  for (const Request& request : requests) {
    Table& table = grownTo(tables_, request.table);
    const std::uint32_t distance = table.stack.use(request.key);
    table.hits.count(distance);
    grownTo(table.costs, distance) += request.cost;
    if (distance == LruStack::kNew) table.bytes += std::max(request.size, 1U);
  }
}

llvm::Expected<std::vector<Share>> BudgetAdvisor::advise(std::uint64_t budget) const {
  std::vector<Part> parts;
  double needed = 0;
  for (const auto& [index, table] : llvm::enumerate(tables_)) {
    if (table.stack.size() == 0) continue;
    Part part = {index, table.bytes / static_cast<double>(table.stack.size())};
    double loss = 0;
    for (std::size_t distance = 1; distance < table.costs.size(); ++distance) {
      loss += kHitPrice * static_cast<double>(table.hits.counts[distance]) - table.costs[distance];
      part.losses.push_back(std::min(loss, part.losses.back()));
    }
    needed += part.entryBytes * static_cast<double>(part.capacityIn(HUGE_VAL));
    parts.push_back(std::move(part));
  }
  if (parts.empty()) return std::vector<Share>();
  if (parts.size() > kMostParts)
    return llvm::createStringError("the trace has " + llvm::Twine(parts.size()) +
                                   " functions, and the limit for --budget is 4096: choose some with --function");

  // A whole number for each function, so that an equal split is among the choices.
  constexpr std::size_t kUnits = 2048;
  const std::size_t units = budget <= 2 * kUnits ? budget : (kUnits + parts.size() - 1) / parts.size() * parts.size();
  const auto all = static_cast<double>(budget);
  const auto bytesIn = [&](std::size_t count) {
    return all * static_cast<double>(count) / static_cast<double>(std::max<std::size_t>(units, 1));
  };
  std::vector<std::vector<double>> losses;
  for (const Part& part : parts) {
    std::vector<double>& loss = losses.emplace_back();
    for (std::size_t count = 0; count <= units && (loss.empty() || loss.back() != part.losses.back()); ++count)
      loss.push_back(part.losses[part.capacityIn(bytesIn(count))]);
  }
  const std::vector<std::size_t> counts = divide(losses, units);

  std::vector<Share> shares;
  for (const auto& [part, count] : llvm::zip(parts, counts)) {
    const std::size_t capacity = part.capacityIn(needed <= all ? all : bytesIn(count));
    const Table& table = tables_[part.table];
    const std::vector<std::uint64_t>& hits = table.hits.counts;
    shares.push_back({part.table, capacity, static_cast<std::uint64_t>(part.entryBytes * static_cast<double>(capacity)),
                      std::reduce(hits.begin() + 1, hits.begin() + 1 + static_cast<std::ptrdiff_t>(capacity)),
                      table.secondsComputing(capacity),
                      table.secondsComputing(part.capacityIn(all / static_cast<double>(parts.size())))});
  }
  return shares;
}

}  // namespace memoize
