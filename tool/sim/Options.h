// The command line of memoize sim. An error from here means wrong usage.
#pragma once

#include <optional>

#include "sim/Replay.h"
#include "sim/disk/Options.h"
#include "support/Energy.h"

namespace memoize {

struct SimOptions {
  enum class Energy : std::uint8_t { None, Cpu, Disk };

  std::string reply;
  std::string trace;
  TraceFormat format = TraceFormat::Detect;
  std::vector<std::string> policies, functions;
  std::vector<Capacity> capacities;
  bool curve = false;
  std::optional<std::uint64_t> budget;
  Energy energy = Energy::None;
  EnergyModel model;
  double missCost = 0;  ///< In seconds, for a trace without costs.
  unsigned jobs = 0;
  bool json = false;
  std::string html;
  DiskOptions disk;
};

llvm::Expected<SimOptions> parseSimOptions(llvm::ArrayRef<const char*> arguments);

}  // namespace memoize
