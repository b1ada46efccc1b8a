#include "sim/disk/Simulate.h"

#include <deque>
#include <numeric>

#include "sim/disk/System.h"
#include "support/Json.h"
#include "support/Text.h"
#include "support/Units.h"

namespace memoize {
namespace {

using llvm::Error;

constexpr std::size_t kMostDisks = 256;

struct Run {
  std::string policy;
  Capacity capacity;
  Storage storage;
  SystemReport report = {};
};

Error checkTrace(const DiskJob& job) {
  if (job.devices.size() > kMostDisks)
    return llvm::createStringError("the trace has " + llvm::Twine(job.devices.size()) +
                                   " devices, and the limit is 256");
  const auto* late = std::ranges::is_sorted_until(job.requests, {}, &Request::time);
  if (late == job.requests.end()) return Error::success();
  return llvm::createStringError(
      llvm::formatv("request {0} has the time {1:f6}, before that of the one above it: sort the trace by time",
                    late - job.requests.begin() + 1, late->time));
}

llvm::Expected<DiskParameters> parametersOf(const DiskOptions& options) {
  if (options.modelFile.empty()) return DiskParameters();
  llvm::Expected<std::string> text = readText(options.modelFile);
  if (!text) return text.takeError();
  return parseDiskParameters(options.modelFile, *text);
}

llvm::Expected<std::unique_ptr<Order>> orderFor(const Run& run, llvm::ArrayRef<std::uint32_t> nextUses,
                                                const DiskOptions& options) {
  if (run.policy == "pa-lru") return paLruOrder(run.storage);
  if (run.policy == "pb-lru") return pbLruOrder(run.storage);
  if (run.policy == "opg")
    return opgOrder(run.storage, nextUses, options.opgThreshold.value_or(run.storage.model.serviceJoules()));
  if (run.policy == "optimal") return optimalOrder(run.storage);
  if (run.policy == "belady") return beladyOrder(nextUses);
  return run.policy == "infinite" ? scriptedOrder({}) : runtimeOrder(run.policy);
}

llvm::json::Object modesOf(const DiskEnergy& energy, const DiskModel& model) {
  llvm::json::Object modes{{"active", energy.active}, {"transitions", energy.transitions}};
  for (const auto& [mode, joules] : llvm::zip(model.modes, energy.modes)) modes[mode.name] = joules;
  return modes;
}

SimResult resultOf(const Run& run, const DiskJob& job) {
  const SystemReport& report = run.report;
  const DiskModel& model = run.storage.model;
  llvm::json::Array disks;
  for (const auto& [name, disk] : llvm::zip(job.devices, report.disks)) {
    disks.push_back(llvm::json::Object{{"device", jsonText(name)},
                                       {"joules", disk.energy.total()},
                                       {"accesses", disk.accesses},
                                       {"spin_ups", disk.spinUps},
                                       {"modes", modesOf(disk.energy, model)}});
  }
  return {run.policy, run.capacity, report.hits, report.misses,
          llvm::json::Object{{"joules", report.joules()},
                             {"co2_grams", job.energy.grams(report.joules())},
                             {"spin_ups", report.sum().spinUps},
                             {"mean_response_seconds", report.meanResponse},
                             {"write_policy", kWritingNames[static_cast<int>(run.storage.writing)]},
                             {"dpm", model.management == Management::Oracle ? "oracle" : "threshold"},
                             {"log_joules", report.logJoules},
                             {"modes", modesOf(report.sum().energy, model)},
                             {"disks", std::move(disks)}}};
}

/// The naps share one column, or a terminal would be too narrow.
std::vector<std::string> rowOf(std::string name, const DiskReport& disk) {
  const std::vector<double>& modes = disk.energy.modes;
  return {std::move(name),
          std::to_string(disk.accesses),
          std::to_string(disk.spinUps),
          showJoules(disk.energy.total()),
          showJoules(disk.energy.active),
          showJoules(modes.front()),
          showJoules(std::reduce(modes.begin() + 1, modes.end() - 1)),
          showJoules(modes.back()),
          showJoules(disk.energy.transitions)};
}

void describe(const std::deque<Run>& runs, const DiskJob& job, Findings& findings) {
  const bool isOracle = job.options.management == Management::Oracle;
  Section policies = {
      std::string("Policies, with ") + (isOracle ? "oracle" : "threshold") + " power management",
      "Energy is modelled, and 'change' is against the first row. --json has each disk and mode of each row.",
      {"<policy", "capacity", "<writes", "misses", "energy", "change", "CO2", "spin-ups", "response"}};
  const std::vector<std::string> headings = {"accesses", "spin-ups", "energy",  "active",
                                             "idle",     "naps",     "standby", "transitions"};
  Section modes = {"Energy by mode", "", {"<policy"}};
  llvm::append_range(modes.headings, headings);
  const double first = runs.front().report.joules();
  for (const Run& run : runs) {
    const char* writing = kWritingNames[static_cast<int>(run.storage.writing)];
    const double joules = run.report.joules();
    findings.results.push_back(resultOf(run, job));
    policies.rows.push_back({run.policy, showCapacity(run.capacity), writing, std::to_string(run.report.misses),
                             showJoules(joules), showPercent(first == 0 ? 0 : joules / first - 1),
                             showGrams(job.energy.grams(joules)), std::to_string(run.report.sum().spinUps),
                             showSeconds(run.report.meanResponse)});
    modes.rows.push_back(rowOf(run.policy + (job.capacities.size() > 1 ? " " + showCapacity(run.capacity) : "") +
                                   (job.options.writings.size() > 1 ? std::string(" ") + writing : ""),
                               run.report.sum()));
  }
  const Run& shown = *std::ranges::min_element(
      runs, {}, [](const Run& run) { return std::pair(run.policy == "infinite", run.report.joules()); });
  Section disks = {"Energy by disk, under " + shown.policy + " at " + showCapacity(shown.capacity) + " with " +
                       kWritingNames[static_cast<int>(shown.storage.writing)],
                   "",
                   {"<disk"}};
  llvm::append_range(disks.headings, headings);
  for (const auto& [name, disk] : llvm::zip(job.devices, shown.report.disks)) disks.rows.push_back(rowOf(name, disk));
  llvm::sort(disks.rows, [](const auto& a, const auto& b) { return llvm::StringRef(a[0]).compare_numeric(b[0]) < 0; });
  findings.sections.insert(findings.sections.end(), {policies, modes, disks});
}

}  // namespace

Error simulateDisks(DiskJob job, llvm::ThreadPoolInterface& pool, Findings& findings) {
  if (Error error = checkTrace(job)) return error;
  llvm::Expected<DiskParameters> parameters = parametersOf(job.options);
  if (!parameters) return parameters.takeError();
  if (job.requests.empty()) return Error::success();
  const DiskModel model(*parameters, job.options.management);
  if (job.policies.empty()) job.policies = {"lru", "pa-lru", "pb-lru", "belady", "opg", "infinite"};
  const bool looksAhead = llvm::is_contained(job.policies, "belady") || llvm::is_contained(job.policies, "opg");
  const std::vector<std::uint32_t> nextUses = looksAhead ? nextUsesOf(job.requests) : std::vector<std::uint32_t>();

  std::deque<Run> runs;
  std::vector<std::unique_ptr<Order>> orders;
  for (const std::string& policy : job.policies) {
    for (const Capacity capacity : job.capacities) {
      const std::uint64_t blocks = policy == "infinite" ? UINT64_MAX
                                   : capacity.isBytes
                                       ? capacity.amount / static_cast<std::uint64_t>(parameters->blockBytes)
                                       : capacity.amount;
      for (const Writing writing :
           job.options.writings.empty() ? std::vector{Writing::Through} : job.options.writings) {
        runs.push_back({policy, capacity, {job.requests, job.devices.size(), blocks, model, writing}});
        if (Error error = orderFor(runs.back(), nextUses, job.options).moveInto(orders.emplace_back())) return error;
      }
    }
  }
  for (auto [run, order] : llvm::zip(runs, orders)) {
    pool.async([&job, one = &run, its = &order] {
      one->report = runSystem(one->storage, std::move(*its), job.options.mostPending);
    });
  }
  pool.wait();
  describe(runs, job, findings);
  return Error::success();
}

}  // namespace memoize
