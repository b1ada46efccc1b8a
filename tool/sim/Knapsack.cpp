#include "sim/Knapsack.h"

#include <cstdint>
#include <limits>

#include "llvm/ADT/STLExtras.h"

namespace memoize {

std::vector<std::size_t> divide(llvm::ArrayRef<std::vector<double>> losses, std::size_t units) {
  constexpr double kNever = std::numeric_limits<double>::infinity();
  std::vector<double> least(units + 1, kNever);  // of the parts so far, with exactly so many units
  least[0] = 0;
  std::vector<std::vector<std::uint32_t>> choices;
  for (const std::vector<double>& loss : losses) {
    std::vector<double> next(units + 1, kNever);
    std::vector<std::uint32_t>& choice = choices.emplace_back(units + 1);
    double best = kNever;
    for (std::uint32_t own = 0; own < loss.size() && own <= units; ++own) {
      if (loss[own] >= best) continue;
      best = loss[own];
      for (std::size_t total = own; total <= units; ++total) {
        if (least[total - own] + best >= next[total]) continue;
        next[total] = least[total - own] + best;
        choice[total] = own;
      }
    }
    least = std::move(next);
  }
  std::vector<std::size_t> shares(losses.size());
  auto left = static_cast<std::size_t>(llvm::min_element(least) - least.begin());
  for (std::size_t part = losses.size(); part-- != 0;) left -= shares[part] = choices[part][left];
  return shares;
}

}  // namespace memoize
