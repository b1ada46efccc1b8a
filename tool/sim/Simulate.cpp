#include "sim/Simulate.h"

#include <deque>
#include <numeric>

#include "llvm/Support/Path.h"
#include "llvm/Support/ThreadPool.h"
#include "sim/Budget.h"
#include "sim/Findings.h"
#include "sim/disk/Simulate.h"
#include "sim/disk/Workload.h"
#include "support/Files.h"
#include "support/Json.h"
#include "support/Main.h"
#include "support/Names.h"
#include "support/Units.h"

namespace memoize {
namespace {

using llvm::Error;
using Energy = SimOptions::Energy;

constexpr double kUsualCost = 1e-3;
constexpr std::size_t kMostHeld = 1 << 27;  // requests, at 36 bytes each

std::string nameOf(const TraceFacts& facts, std::size_t table) {
  return !facts.tables[table].name.empty() ? facts.tables[table].name
         : facts.tables.size() == 1        ? "all keys"
                                           : "function " + std::to_string(table);
}

class Simulation {
 public:
  Simulation(Trace& trace, const SimOptions& options)
      : trace_(trace),
        facts_(trace.facts),
        options_(options),
        isOfDisks_(options.energy == Energy::Disk),
        replays_(!options.policies.empty() || !options.capacities.empty() || options.energy != Energy::None ||
                 (!options.curve && !options.budget)),
        drawsCurves_(options.curve || !options.html.empty()),
        policies_(options.policies),
        capacities_(options.capacities),
        numbering_(isOfDisks_),
        pool_(llvm::hardware_concurrency(options.jobs)) {
    if (policies_.empty() && !isOfDisks_) {
      policies_.assign(std::begin(kRuntimePolicies), std::end(kRuntimePolicies));
      policies_.emplace_back("belady");
    }
    holdsAll_ = replays_ && (isOfDisks_ || capacities_.empty() || llvm::is_contained(policies_, "belady"));
    findings_.trace = options.trace;
    findings_.showsCurve = options.curve;
  }

  llvm::Expected<Findings> run() {
    if (!facts_.hasSizes && !isOfDisks_ && llvm::any_of(capacities_, std::mem_fn(&Capacity::isBytes)))
      return llvm::createStringError("'" + options_.trace +
                                     "' has no sizes, so give capacities in entries, without a unit");
    if (isOfDisks_ && !facts_.hasTimes)
      return llvm::createStringError(
          "'" + options_.trace +
          "' has no times, which --energy disk needs: give CSV with the columns key, time, device and op");
    const bool onlyCurves = !replays_ && !options_.budget && options_.functions.empty();
    if (Error error = onlyCurves ? distancesOf(trace_, options_.jobs).moveInto(curves_.distances) : readAll())
      return error;
    for (const auto& [table, distances] : llvm::enumerate(curves_.distances)) {
      if (distances.counts.empty()) continue;
      if (onlyCurves) findings_.requests += std::reduce(distances.counts.begin(), distances.counts.end());
      if (onlyCurves) findings_.distinct += distances.counts[LruStack::kNew];
      findings_.curves.emplace_back(nameOf(facts_, table), std::move(distances));
    }
    if (capacities_.empty()) chooseCapacities();
    if (isOfDisks_) {
      if (Error error = simulateDisks({held_, facts_.devices, policies_, capacities_, options_.disk, options_.model},
                                      pool_, findings_))
        return error;
    } else if (replays_) {
      finishReplays();
    }
    if (Error error = options_.budget ? advise(*options_.budget) : Error::success()) return error;
    return std::move(findings_);
  }

 private:
  Error readAll() {
    if (replays_ && !holdsAll_) startReplays();
    std::vector<Request> requests;
    for (Stretch stretch;; requests.clear()) {
      if (Error error = trace_.read(1 << 20, stretch)) return error;
      if (stretch.empty()) break;
      stretch.forEach([&](llvm::ArrayRef<Request> some) {
        llvm::copy_if(some, std::back_inserter(requests), [&](const Request& one) { return isWanted(one); });
      });
      if (Error error = take(requests)) return error;
    }
    for (const std::string& name : options_.functions) {
      if (llvm::none_of(facts_.tables, [&](const TracedTable& table) { return nameCovers(name, table.name); }))
        return llvm::createStringError("'" + options_.trace + "' has no function named '" + name + "'");
    }
    findings_.distinct = numbering_.size();
    return Error::success();
  }

  [[nodiscard]] bool isWanted(const Request& request) const {
    const auto covers = [&](const std::string& name) { return nameCovers(name, facts_.tables[request.table].name); };
    return options_.functions.empty() || llvm::any_of(options_.functions, covers);
  }

  Error take(llvm::MutableArrayRef<Request> requests) {
    findings_.requests += requests.size();
    numbering_.apply(requests);
    if (Error error = checkDistinctKeys(numbering_.size())) return error;
    for (Request& request : requests) {
      if (!facts_.hasCosts) request.cost = static_cast<float>(missCost());
      if (isOfDisks_) request.table = 0;
    }
    if (holdsAll_ && held_.size() + requests.size() > kMostHeld)
      return llvm::createStringError(
          "the trace has more than 2^27 requests, the limit where it must be held in memory: give --capacity, and a "
          "--policy other than belady");
    if (holdsAll_) llvm::append_range(held_, requests);
    if (drawsCurves_) pool_.async([&] { curves_.add(requests); });
    if (options_.budget) pool_.async([&] { advisor_.add(requests); });
    serve(requests);
    return Error::success();
  }

  [[nodiscard]] double missCost() const { return options_.missCost != 0 ? options_.missCost : kUsualCost; }

  void serve(llvm::ArrayRef<Request> requests) {
    for (Replay& replay : running_) pool_.async([&replay, requests] { replay.serve(requests); });
    pool_.wait();
  }

  /// Powers of four below the number of keys, or for disks a tenth of it.
  void chooseCapacities() {
    constexpr std::size_t kMost = 4;
    if (isOfDisks_) return capacities_.push_back({std::max<std::uint64_t>(findings_.distinct / 10, 1)});
    for (std::uint64_t entries = 1; entries == 1 || entries < findings_.distinct; entries *= 4)
      capacities_.push_back({entries});
    if (capacities_.size() > kMost) capacities_.erase(capacities_.begin(), capacities_.end() - kMost);
  }

  void startReplays() {
    for (const std::string& policy : policies_) {
      for (const Capacity capacity : capacities_) {
        running_.emplace_back(policy == "belady" ? beladyOrder(nextUses_) : runtimeOrder(policy), capacity);
        findings_.results.push_back({policy, capacity});
      }
    }
  }

  void finishReplays() {
    if (holdsAll_) {
      if (llvm::is_contained(policies_, "belady")) nextUses_ = nextUsesOf(held_);
      startReplays();
      serve(held_);
    }
    const bool hasEnergy = options_.energy == Energy::Cpu;
    const bool hasTime = hasEnergy || facts_.hasCosts || options_.missCost != 0;
    Section section = {"Policies", "", {"<policy", "capacity", "hits", "misses", "hit rate"}};
    if (hasTime) section.headings.emplace_back("time lost");
    if (hasEnergy) section.headings.insert(section.headings.end(), {"energy", "CO2"});
    for (auto [result, replay] : llvm::zip(findings_.results, running_)) {
      result.hits = replay.hits;
      result.misses = replay.misses;
      const double seconds = facts_.hasCosts ? replay.missSeconds : static_cast<double>(replay.misses) * missCost();
      const double joules = options_.model.joules(seconds);
      std::vector<std::string>& row = section.rows.emplace_back(
          std::vector{result.policy, showCapacity(result.capacity), std::to_string(result.hits),
                      std::to_string(result.misses), showShare(result.hits, findings_.requests)});
      if (hasTime) result.more["miss_seconds"] = seconds;
      if (hasTime) row.push_back(showSeconds(seconds));
      if (!hasEnergy) continue;
      result.more["joules"] = joules;
      result.more["co2_grams"] = options_.model.grams(joules);
      row.insert(row.end(), {showJoules(joules), showGrams(options_.model.grams(joules))});
    }
    if (hasEnergy)
      section.note = llvm::formatv("Energy and CO2 are estimates, at {0:f2} W and {1:f0} g/kWh. ", options_.model.watts,
                                   options_.model.gramsPerKwh);
    if (hasTime && !facts_.hasCosts)
      section.note += "The trace has no costs, so a miss is taken to cost " + showSeconds(missCost()) + ".";
    findings_.sections.push_back(std::move(section));
  }

  Error advise(std::uint64_t budget) {
    llvm::Expected<std::vector<Share>> shares = advisor_.advise(budget);
    if (!shares) return shares.takeError();
    Section section = {"Dividing " + showCapacity({budget, facts_.hasSizes}) + (facts_.hasSizes ? "" : " entries"),
                       "",
                       {"<function", "<where", "memory", "hits", "computing", "<clauses to paste"}};
    llvm::json::Array functions;
    double seconds = 0, equalSeconds = 0;
    for (const Share& share : *shares) {
      const TracedTable& table = facts_.tables[share.table];
      const std::string clauses =
          share.capacity == 0 ? "" : "capacity(" + std::to_string(share.capacity) + ") policy(lru)";
      section.rows.push_back(
          {nameOf(facts_, share.table),
           table.file.empty() ? "" : llvm::sys::path::filename(table.file).str() + ":" + std::to_string(table.line),
           showCapacity({share.bytes, facts_.hasSizes}), std::to_string(share.hits), showSeconds(share.seconds),
           clauses.empty() ? "none: remove the mark" : clauses});
      functions.push_back(llvm::json::Object{{"name", jsonText(nameOf(facts_, share.table))},
                                             {"file", jsonText(table.file)},
                                             {"line", table.line},
                                             {"capacity", share.capacity},
                                             {"bytes", share.bytes},
                                             {"hits", share.hits},
                                             {"miss_seconds", share.seconds},
                                             {"clauses", clauses}});
      seconds += share.seconds;
      equalSeconds += share.equalSeconds;
    }
    section.note = "Computing then takes " + showSeconds(seconds) + ", against " + showSeconds(equalSeconds) +
                   " with an equal split.";
    findings_.more["budget"] = llvm::json::Object{{"bytes", budget},
                                                  {"functions", std::move(functions)},
                                                  {"miss_seconds", seconds},
                                                  {"equal_split_miss_seconds", equalSeconds}};
    findings_.sections.push_back(std::move(section));
    return Error::success();
  }

  Trace& trace_;
  const TraceFacts& facts_;
  const SimOptions& options_;
  const bool isOfDisks_, replays_, drawsCurves_;
  bool holdsAll_ = false;
  std::vector<std::string> policies_;
  std::vector<Capacity> capacities_;
  Numbering numbering_;
  std::vector<Request> held_;
  std::vector<std::uint32_t> nextUses_;
  std::deque<Replay> running_;
  Curves curves_;
  BudgetAdvisor advisor_;
  Findings findings_;
  llvm::DefaultThreadPool pool_;
};

}  // namespace

llvm::Expected<int> runSim(const SimOptions& options) {
  if (options.disk.workload) {
    printWorkload(*options.disk.workload, options.disk.shape, llvm::outs());
    return kDone;
  }
  llvm::Expected<std::unique_ptr<Trace>> trace = openTrace(options.trace, options.format);
  if (!trace) return trace.takeError();
  llvm::Expected<Findings> findings = Simulation(**trace, options).run();
  if (!findings) return findings.takeError();
  for (const std::string& warning : (*trace)->facts.warnings)
    warningStream("memoize sim") << printable(warning) << '\n';
  if (findings->requests == 0) warningStream("memoize sim") << "'" << printable(options.trace) << "' has no requests\n";
  if (Error error = options.html.empty() ? Error::success() : writeOutput(options.html, findingsPage(*findings)))
    return error;
  if (options.json) printFindingsAsJson(*findings);
  if (!options.json && options.html.empty()) printFindings(*findings);
  return kDone;
}

}  // namespace memoize
