// libFuzzer's target for the file of a disk's parameters, and the model that is made of it.

#include <cmath>

#include "readers.h"
#include "sim/disk/Model.h"

namespace memoize::fuzz {
namespace {

void check(const DiskParameters& parameters) {
  constexpr std::size_t kMostModes = 34;
  const DiskModel threshold(parameters, Management::Threshold), oracle(parameters, Management::Oracle);
  expect(threshold.modes.size() >= 2 && threshold.modes.size() <= kMostModes, "a disk has up to 32 naps");
  expect(threshold.firstThreshold() >= 0, "a threshold is a time");
  for (const double seconds : {0.0, 1e-3, 12.0, 1e4, 2e19}) {
    for (const DiskModel* model : {&threshold, &oracle}) {
      DiskEnergy energy = {.modes = std::vector<double>(model->modes.size())};
      const DiskModel::Idling idling = model->idle(seconds, &energy);
      expect(std::isfinite(idling.joules) && idling.joules >= 0 && idling.delay >= 0, "a pause takes finite energy");
      expect(std::abs(energy.total() - idling.joules) <= 1e-9 * (1 + idling.joules), "the modes add up to the whole");
    }
    expect(oracle.idle(seconds).joules <= parameters.idleWatts * seconds * (1 + 1e-9) + 1e-9,
           "the oracle does no worse than to stay at full speed");
  }
}

}  // namespace
}  // namespace memoize::fuzz

extern "C" int LLVMFuzzerTestOneInput(const unsigned char* data, std::size_t size) {
  using namespace memoize::fuzz;  // NOLINT(google-build-using-namespace)
  constexpr llvm::StringLiteral kName = "some.disk";
  llvm::Expected<memoize::DiskParameters> parameters =
      memoize::parseDiskParameters(kName, {reinterpret_cast<const char*>(data), size});
  parameters ? check(*parameters) : void(checkedMessage(parameters.takeError(), kName));
  return 0;
}
