#include <memoize/control.h>

#include "process/registry.h"
#include "support/float_scope.h"

using namespace memoize::runtime;  // NOLINT(google-build-using-namespace)

namespace {

template <class Use>
size_t forEachNamed(const char* name, Use use) {
  size_t tables = 0;
  for (Function* function = firstFunction(); function; function = nextFunction(*function)) {
    if (name && std::strcmp(name, function->name) != 0) continue;
    use(*function);
    ++tables;
  }
  return tables;
}

// The mean of two means, each over its own calls.
void blend(double& mean, memoize_word calls, double other, memoize_word other_calls) {
  if (other == 0 || other_calls == 0) return;
  mean +=
      (other - mean) * (mean == 0 ? 1 : static_cast<double>(other_calls) / static_cast<double>(calls + other_calls));
}

}  // namespace

memoize_statistics memoize_get_statistics(const char* name) noexcept {
  const FloatScope float_scope;
  memoize_statistics sum{};
  size_t off = 0;
  const size_t tables = forEachNamed(name, [&](Function& function) {
    const memoize_statistics one = statisticsOf(function);
    blend(sum.t_hit_ns, sum.hits, one.t_hit_ns, one.hits);
    blend(sum.t_miss_ns, sum.misses, one.t_miss_ns, one.misses);
    blend(sum.t_store_ns, sum.misses, one.t_store_ns, one.misses);
    blend(sum.t_compute_ns, sum.misses, one.t_compute_ns, one.misses);
    using S = memoize_statistics;
    for (const auto count : {&S::calls, &S::hits, &S::misses, &S::bypassed, &S::entries, &S::bytes, &S::evictions})
      sum.*count += one.*count;
    off += one.off != 0;
  });
  sum.off = tables != 0 && off == tables;
  return sum;
}

memoize_statistics memoize_table_statistics(const memoize_table* table) noexcept {
  Function* const function = functionOf(table);
  return function ? statisticsOf(*function) : memoize_statistics{};
}

memoize_size memoize_clear(const char* name) noexcept {
  return forEachNamed(name, [](Function& function) { function.table.clear(); });
}

void memoize_table_clear(const memoize_table* table) noexcept {
  if (Function* const function = functionOf(table)) function->table.clear();
}

void memoize_set_budget(memoize_size bytes) noexcept {
  Budget* const budget = theBudget();
  if (!budget) return;
  const FloatScope float_scope;
  budget->setLimit(std::min<size_t>(bytes, PTRDIFF_MAX));
  Table::trim(*budget);
  budget->returnFreed();
}

memoize_size memoize_get_budget() noexcept {
  const Budget* const budget = theBudget();
  return budget ? budget->limit() : 0;
}
