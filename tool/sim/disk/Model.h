// The multi-speed disk of Zhu and Zhou, and what it makes of an idle period. docs/disks.md has the formulas.
#pragma once

#include <cstdint>
#include <string>
#include <vector>

#include "llvm/Support/Error.h"

namespace memoize {

enum class Management : std::uint8_t { Threshold, Oracle };

/// The defaults are the paper's Table 1, for the IBM Ultrastar 36Z15.
struct DiskParameters {
  double activeWatts = 13.5, idleWatts = 10.2, standbyWatts = 2.5;
  double spinUpSeconds = 10.9, spinUpJoules = 135, spinDownSeconds = 1.5, spinDownJoules = 13;
  double maxRpm = 15000, minRpm = 3000, rpmStep = 3000;
  double serviceSeconds = 0.01;
  double blockBytes = 4096;
  double timeoutSeconds = 0;  ///< If it is not 0, the threshold for standby, with no speed between.
};

/// Lines of `name = number`. `name` is for messages.
llvm::Expected<DiskParameters> parseDiskParameters(llvm::StringRef name, llvm::StringRef text);

/// Joules: of serving requests, of changing speed, and in each mode from full speed down to standby.
struct DiskEnergy {
  double active = 0, transitions = 0;
  std::vector<double> modes;

  [[nodiscard]] double total() const;
};

class DiskModel {
 public:
  struct Mode {
    std::string name;
    double watts, upSeconds, seconds, joules;  ///< The last two are for going down from full speed and up again.
    double threshold;                          ///< The idle time at which it is entered, or infinity.
  };

  DiskModel(const DiskParameters& p, Management its);

  struct Idling {
    double joules = 0;
    std::size_t mode = 0;  ///< The lowest that was reached.
    double delay = 0;      ///< Of the request that ends it.
  };
  /// The disk starts and ends at full speed. Adds to `energy`, if there is one.
  Idling idle(double seconds, DiskEnergy* energy = nullptr) const;

  [[nodiscard]] double serviceJoules() const { return parameters.activeWatts * parameters.serviceSeconds; }
  /// How long a disk stays at full speed under threshold management.
  [[nodiscard]] double firstThreshold() const;

  const DiskParameters parameters;
  const Management management;
  std::vector<Mode> modes;
};

/// Serves requests in the order of their coming.
struct Disk {
  double freeAt = 0;

  /// These return the joules that they add. A request leaves the disk free at the time of its end.
  double serve(const DiskModel& model, double time, DiskEnergy* energy = nullptr, std::uint64_t* spinUps = nullptr);
  double idleUntil(const DiskModel& model, double time, DiskEnergy* energy = nullptr, std::uint64_t* spinUps = nullptr);
};

}  // namespace memoize
