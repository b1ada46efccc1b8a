// curve_baseline TRACE: the sum of a trace's stack distances, by the order-statistic tree of Chimetto's thesis. It
// reads the trace with the simulator's code, so that only the structures differ.
#include <cstdio>
#include <ext/pb_ds/assoc_container.hpp>
#include <ext/pb_ds/tree_policy.hpp>

#include "sim/KeyMap.h"
#include "sim/trace/Trace.h"

int main(int argc, char** argv) {
  using namespace memoize;
  using namespace __gnu_pbds;
  if (argc != 2) return 2;
  const llvm::ExitOnError check("curve_baseline: ");
  const std::unique_ptr<Trace> trace = check(openTrace(argv[1], TraceFormat::Detect));
  tree<std::uint32_t, null_type, std::greater<>, rb_tree_tag, tree_order_statistics_node_update> uses;
  KeyMap lastUses;
  std::uint32_t now = 0;
  std::size_t sum = 0;
  for (Stretch stretch; check(trace->read(256 << 10, stretch)), !stretch.empty();) {
    stretch.forEach([&](llvm::ArrayRef<Request> requests) {
      for (const Request& request : requests) {
        KeyMap::Slot& slot = lastUses.slotOf(request.key);
        if (const std::uint32_t last = slot.value; last != KeyMap::kAbsent) {
          sum += uses.order_of_key(last) + 1;
          uses.erase(last);
        }
        slot.value = ++now;
        uses.insert(now);
      }
    });
  }
  std::printf("%zu\n", sum);
}
