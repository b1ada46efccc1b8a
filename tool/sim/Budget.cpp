#include "sim/Budget.h"

#include <numeric>

#include "llvm/ADT/STLExtras.h"
#include "sim/Knapsack.h"

namespace memoize {

void BudgetAdvisor::add(llvm::ArrayRef<Request> requests) {
  for (const Request& request : requests) {
    Table& table = grownTo(tables_, request.table);
    const std::uint32_t distance = table.stack.use(request.key);
    table.hits.count(distance);
    grownTo(table.costs, distance) += request.cost;
    if (distance == LruStack::kNew) table.bytes += std::max(request.size, 1U);
  }
}

std::vector<Share> BudgetAdvisor::advise(std::uint64_t budget) const {
  constexpr double kWorthATable = 200e-9;  // for each call; a table with a capacity takes about as long
  struct Part {
    std::size_t table;
    double entryBytes;
    std::vector<double> seconds;  ///< By capacity.

    /// The least that does as well as all that fit.
    [[nodiscard]] std::size_t capacityIn(double bytes) const {
      const auto fitting =
          static_cast<std::size_t>(std::min(bytes / entryBytes, static_cast<double>(seconds.size() - 1)));
      return static_cast<std::size_t>(llvm::lower_bound(seconds, seconds[fitting], std::greater()) - seconds.begin());
    }
  };
  std::vector<Part> parts;
  double needed = 0;
  for (const auto& [index, table] : llvm::enumerate(tables_)) {
    if (table.stack.size() == 0) continue;
    Part& part = parts.emplace_back(index, table.bytes / static_cast<double>(table.stack.size()),
                                    std::vector(table.costs.size(), table.costs[0]));
    for (std::size_t capacity = part.seconds.size() - 1; capacity-- != 0;)
      part.seconds[capacity] = part.seconds[capacity + 1] + table.costs[capacity + 1];
    const auto requests = static_cast<double>(std::reduce(table.hits.counts.begin(), table.hits.counts.end()));
    if (part.seconds.front() < requests * kWorthATable) part.seconds.resize(1);
    needed += part.entryBytes * static_cast<double>(part.seconds.size() - 1);
  }
  if (parts.empty()) return {};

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
    for (std::size_t count = 0; count <= units && (loss.empty() || loss.back() != part.seconds.back()); ++count)
      loss.push_back(part.seconds[part.capacityIn(bytesIn(count))]);
  }
  const std::vector<std::size_t> counts = divide(losses, units);

  std::vector<Share> shares;
  for (const auto& [part, count] : llvm::zip(parts, counts)) {
    const std::size_t capacity = part.capacityIn(needed <= all ? all : bytesIn(count));
    const std::vector<std::uint64_t>& hits = tables_[part.table].hits.counts;
    shares.push_back({part.table, capacity, static_cast<std::uint64_t>(part.entryBytes * static_cast<double>(capacity)),
                      std::reduce(hits.begin() + 1, hits.begin() + 1 + static_cast<std::ptrdiff_t>(capacity)),
                      part.seconds[capacity], part.seconds[part.capacityIn(all / static_cast<double>(parts.size()))]});
  }
  return shares;
}

}  // namespace memoize
