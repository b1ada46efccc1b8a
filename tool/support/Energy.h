// Turns a thread's time into energy and CO2. Both are estimates, and are to be labelled so.
#pragma once

#include "support/CommandLine.h"

namespace memoize {

struct EnergyModel {
  double watts = 15;         ///< That one busy thread adds.
  double gramsPerKwh = 480;  ///< Of CO2.

  [[nodiscard]] double joules(double seconds) const { return watts * seconds; }
  [[nodiscard]] double grams(double joules) const { return joules / 3.6e6 * gramsPerKwh; }

  void addFlags(std::vector<Flag>& flags) {
    flags.push_back({"--watts", "W", "The power of one busy thread (default: 15)", setPositive("--watts", watts)});
    flags.push_back({"--grid", "G", "Grams of CO2 for each kWh (default: 480)", setPositive("--grid", gramsPerKwh)});
  }
};

}  // namespace memoize
