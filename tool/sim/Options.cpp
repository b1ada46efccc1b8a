#include "sim/Options.h"

#include "llvm/ADT/StringExtras.h"
#include "llvm/Support/Threading.h"
#include "process/settings.h"
#include "support/Files.h"
#include "support/Units.h"

namespace memoize {
namespace {

using llvm::Error;
using llvm::StringRef;
using Energy = SimOptions::Energy;

constexpr std::size_t kMostReplays = 4096;
constexpr unsigned kMostThreads = 64;

Take addCapacity(std::vector<Capacity>& capacities) {
  return forEachItem([&capacities](StringRef text) -> Error {
    Capacity& capacity = capacities.emplace_back();
    if (!text.getAsInteger(10, capacity.amount)) return Error::success();
    const std::optional<std::size_t> bytes =
        text.empty() || !llvm::isAlpha(text.back()) ? std::nullopt : runtime::parseSize(text);
    capacity = {bytes.value_or(0), true};
    return bytes ? Error::success()
                 : llvm::createStringError("--capacity needs numbers of entries, or sizes such as 64M, not '" + text +
                                           "'");
  });
}

Manual manualOf(SimOptions& options, std::vector<std::string>& operands) {
  Manual manual = {
      "memoize",
      "memoize sim TRACE [options]",
      "Replays a trace, to show what each capacity and policy would give. MEMOIZE_TRACE=FILE records one.\n"
      "Policies: lru, fifo, lfu, plru, plfu, default, belady; with --energy disk also pa-lru, pb-lru,\n"
      "opg, infinite and optimal.",
      {{"--format", "NAME", "memoize, text, csv or oracle (default: detected)",
        setChoice<TraceFormat>("--format", options.format,
                               {{"memoize", TraceFormat::Memoize},
                                {"text", TraceFormat::Text},
                                {"csv", TraceFormat::Csv},
                                {"oracle", TraceFormat::Oracle}})},
       {"--policy", "A,B", "The policies to replay (default: most)", forEachItem(addText(options.policies))},
       {"--capacity", "N,M", "Entries for each function, or with a unit, bytes for all",
        addCapacity(options.capacities)},
       {"--curve", nullptr, "The exact hits of LRU at every capacity", setTrue(options.curve)},
       {"--budget", "SIZE", "Divide this memory among the functions, and print clauses",
        setSize("--budget", options.budget, runtime::parseSize)},
       {"--function", "NAME", "Only this function's lookups; may be repeated", addText(options.functions)},
       {"--cost", "SECONDS", "What a miss costs if the trace does not say (default: 0.001)",
        setPositive("--cost", options.missCost)},
       {"--energy", "MODEL", "Add the energy of the misses: cpu or disk",
        setChoice<Energy>("--energy", options.energy, {{"cpu", Energy::Cpu}, {"disk", Energy::Disk}})},
       {"-j", "N", "Use N threads (default: one per processor, up to 8)", setCount("-j", options.jobs)},
       {"--json", nullptr, "Print JSON", setTrue(options.json)},
       {"--html", "FILE", "Write one self-contained page, with plots", setText(options.html)}},
      addText(operands)};
  options.model.addFlags(manual.flags);
  options.disk.addFlags(manual.flags);
  return manual;
}

Error checkPolicies(SimOptions& options) {
  std::vector<StringRef> known(std::begin(kRuntimePolicies), std::end(kRuntimePolicies));
  known.emplace_back("belady");
  if (options.energy == Energy::Disk) llvm::append_range(known, kDiskPolicies);
  for (std::string& policy : options.policies) {
    policy = StringRef(policy).lower();
    if (llvm::is_contained(known, policy)) continue;
    if (llvm::is_contained(kDiskPolicies, StringRef(policy)))
      return llvm::createStringError("the policy '" + policy + "' needs --energy disk");
    return llvm::createStringError("unknown policy '" + policy + "'; the policies are " + llvm::join(known, ", "));
  }
  const std::size_t replays = (options.policies.empty() ? known.size() : options.policies.size()) *
                              std::max<std::size_t>(options.capacities.size(), 1) *
                              std::max<std::size_t>(options.disk.writings.size(), 1);
  if (replays <= kMostReplays) return Error::success();
  return llvm::createStringError("that is more than the limit of 4096 replays: --curve gives LRU at every capacity");
}

}  // namespace

llvm::Expected<SimOptions> parseSimOptions(llvm::ArrayRef<const char*> arguments) {
  SimOptions options;
  std::vector<std::string> operands;
  llvm::Expected<Reading> reading = readCommandLine(manualOf(options, operands), arguments);
  if (!reading) return reading.takeError();
  options.reply = reading->reply;
  if (!options.reply.empty()) return options;
  llvm::append_range(operands, reading->rest);
  if (Error error = options.disk.check(options.energy == Energy::Disk)) return error;
  if (options.disk.workload)
    return operands.empty() ? llvm::Expected<SimOptions>(options)
                            : llvm::createStringError("--generate prints a trace, and reads none");
  if (operands.size() != 1)
    return llvm::createStringError(operands.empty() ? "no input: name a trace" : "name one trace, not several");
  options.trace = operands.front();
  if (Error error = checkPolicies(options)) return error;
  if (Error error = checkNotAnInput(options.html, operands)) return error;
  if (options.json && options.html == "-")
    return llvm::createStringError("--json and --html would both print to standard output");
  if (options.energy == Energy::Disk && (options.budget || !options.functions.empty()))
    return llvm::createStringError("--budget and --function are for functions, not for --energy disk");
  options.jobs =
      std::min(options.jobs != 0 ? options.jobs : std::min(llvm::hardware_concurrency().compute_thread_count(), 8U),
               kMostThreads);
  return options;
}

}  // namespace memoize
