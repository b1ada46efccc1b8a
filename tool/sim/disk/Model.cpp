#include "sim/disk/Model.h"

#include <cmath>
#include <numeric>

#include "llvm/ADT/STLExtras.h"
#include "llvm/ADT/StringExtras.h"

namespace memoize {
namespace {

using P = DiskParameters;
constexpr std::pair<llvm::StringLiteral, double P::*> kParameters[] = {{"active_watts", &P::activeWatts},
                                                                       {"idle_watts", &P::idleWatts},
                                                                       {"standby_watts", &P::standbyWatts},
                                                                       {"spin_up_seconds", &P::spinUpSeconds},
                                                                       {"spin_up_joules", &P::spinUpJoules},
                                                                       {"spin_down_seconds", &P::spinDownSeconds},
                                                                       {"spin_down_joules", &P::spinDownJoules},
                                                                       {"max_rpm", &P::maxRpm},
                                                                       {"min_rpm", &P::minRpm},
                                                                       {"rpm_step", &P::rpmStep},
                                                                       {"service_seconds", &P::serviceSeconds},
                                                                       {"block_bytes", &P::blockBytes},
                                                                       {"timeout_seconds", &P::timeoutSeconds}};
constexpr int kMostSpeeds = 32;

const char* problemWith(const P& p) {
  if (p.standbyWatts >= p.idleWatts) return "standby_watts must be below idle_watts";
  if (p.maxRpm == 0 || p.minRpm > p.maxRpm) return "max_rpm must be positive, and no less than min_rpm";
  if (p.rpmStep != 0 && p.rpmStep < 1) return "rpm_step must be 0, or at least 1";
  if (p.rpmStep != 0 && (p.maxRpm - p.minRpm) / p.rpmStep > kMostSpeeds)
    return "there are more speeds than the limit of 32";
  return p.blockBytes < 1 ? "block_bytes must be at least 1" : nullptr;
}

}  // namespace

llvm::Expected<DiskParameters> parseDiskParameters(llvm::StringRef name, llvm::StringRef text) {
  constexpr double kLargest = 1e12;
  constexpr std::size_t kLargestFile = 64 << 10;
  constexpr std::size_t kLongestNumber = 64;  // LLVM's parser overruns a buffer on thousands of digits
  if (text.size() > kLargestFile)
    return llvm::createStringError("'" + name + "' is larger than the limit of 64 KB for a disk's parameters");
  DiskParameters parameters;
  std::size_t number = 0;
  for (const llvm::StringRef whole : llvm::split(text, text.contains('\n') ? '\n' : '\r')) {
    const auto fail = [&, at = ++number](const llvm::Twine& problem) {
      return llvm::createStringError(name + ":" + llvm::Twine(at) + ": " + problem);
    };
    const llvm::StringRef line = whole.split('#').first.trim();
    if (line.empty()) continue;
    const auto [key, value] = line.split('=');
    const auto* known = llvm::find_if(
        kParameters, [&, &wanted = key](const auto& one) { return one.first.equals_insensitive(wanted.trim()); });
    if (known == std::end(kParameters))
      return fail("expected 'name = number', with one of " + llvm::join(llvm::make_first_range(kParameters), ", "));
    if (value.trim().size() > kLongestNumber)
      return fail(known->first + " has a value that is longer than the limit of 64 characters");
    double& parameter = parameters.*known->second;
    if (value.trim().empty() || value.trim().getAsDouble(parameter) || !(parameter >= 0 && parameter <= kLargest))
      return fail(known->first + " needs a plain number from 0 to 1e12, not '" + value.trim().take_front(40) + "'");
  }
  if (const char* problem = problemWith(parameters)) return llvm::createStringError(name + ": " + problem);
  return parameters;
}

double DiskEnergy::total() const { return std::accumulate(modes.begin(), modes.end(), active + transitions); }

DiskModel::DiskModel(const DiskParameters& p, Management its) : parameters(p), management(its) {
  // Power, and the time and energy to change speed, are linear in the speed.
  const auto add = [&](std::string name, double rpm) {
    const double drop = 1 - rpm / p.maxRpm;
    modes.push_back({std::move(name), p.idleWatts - drop * (p.idleWatts - p.standbyWatts), drop * p.spinUpSeconds,
                     drop * (p.spinUpSeconds + p.spinDownSeconds), drop * (p.spinUpJoules + p.spinDownJoules),
                     HUGE_VAL});
  };
  add("idle", p.maxRpm);
  for (int nap = 1; p.rpmStep != 0 && p.timeoutSeconds == 0 && p.maxRpm - nap * p.rpmStep >= std::max(p.minRpm, 1.0);
       ++nap)
    add("nap" + std::to_string(nap), p.maxRpm - nap * p.rpmStep);
  add("standby", 0);

  // Along the lower envelope of their lines, as Irani and others showed to be within twice the oracle.
  modes[0].threshold = 0;
  const auto atZero = [](const Mode& mode) { return mode.joules - mode.watts * mode.seconds; };
  for (std::size_t from = 0; from + 1 < modes.size();) {
    std::size_t next = from + 1;  // Lines that round to the same have no crossing.
    double earliest = HUGE_VAL;
    for (std::size_t to = from + 1; to < modes.size(); ++to) {
      const double crossing = std::max(
          (atZero(modes[to]) - atZero(modes[from])) / (modes[from].watts - modes[to].watts), modes[to].seconds);
      if (crossing <= earliest) std::tie(earliest, next) = std::pair(crossing, to);
    }
    modes[next].threshold = p.timeoutSeconds != 0 ? p.timeoutSeconds : std::max(earliest, modes[from].threshold);
    from = next;
  }
}

double DiskModel::firstThreshold() const {
  return std::ranges::min_element(modes.begin() + 1, modes.end(), {}, &Mode::threshold)->threshold;
}

DiskModel::Idling DiskModel::idle(double seconds, DiskEnergy* energy) const {
  Idling idling;
  const auto stay = [&](double time) {
    idling.joules += modes[idling.mode].watts * time;
    if (energy) energy->modes[idling.mode] += modes[idling.mode].watts * time;
  };
  if (management == Management::Oracle) {
    const auto joulesIn = [&](const Mode& mode) {
      return seconds < mode.seconds ? HUGE_VAL : mode.watts * (seconds - mode.seconds) + mode.joules;
    };
    idling.mode = static_cast<std::size_t>(std::ranges::min_element(modes, {}, joulesIn) - modes.begin());
    stay(seconds - modes[idling.mode].seconds);
  } else {
    for (std::size_t next = 1; next < modes.size(); ++next) {
      if (modes[next].threshold >= seconds) continue;
      stay(modes[next].threshold - modes[idling.mode].threshold);
      idling.mode = next;
    }
    stay(seconds - modes[idling.mode].threshold);
    idling.delay = modes[idling.mode].upSeconds;
  }
  idling.joules += modes[idling.mode].joules;
  if (energy) energy->transitions += modes[idling.mode].joules;
  return idling;
}

double Disk::idleUntil(const DiskModel& model, double time, DiskEnergy* energy, std::uint64_t* spinUps) {
  if (time <= freeAt) return 0;
  const DiskModel::Idling idling = model.idle(time - freeAt, energy);
  if (spinUps && idling.mode != 0) ++*spinUps;
  freeAt = time + idling.delay;
  return idling.joules;
}

double Disk::serve(const DiskModel& model, double time, DiskEnergy* energy, std::uint64_t* spinUps) {
  const double idling = idleUntil(model, time, energy, spinUps);
  freeAt += model.parameters.serviceSeconds;
  if (energy) energy->active += model.serviceJoules();
  return idling + model.serviceJoules();
}

}  // namespace memoize
