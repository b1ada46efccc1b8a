#include "report/Report.h"

#include "report/Cells.h"
#include "report/ReportPage.h"
#include "support/Files.h"
#include "support/Json.h"
#include "support/Main.h"
#include "support/TextTable.h"
#include "support/Units.h"

namespace memoize {
namespace {

using Colors = llvm::raw_ostream::Colors;

llvm::json::Object jsonOf(const Assessment& one, const EnergyModel& energy) {
  const Measured& m = one.measured;
  const double joules = energy.joules(one.savedSeconds);
  return llvm::json::Object{{"name", m.name},
                            {"signature", m.signature},
                            {"file", m.file},
                            {"line", m.line},
                            {"calls", m.calls},
                            {"hits", m.hits},
                            {"misses", m.misses},
                            {"bypassed", m.bypassed},
                            {"entries", m.entries},
                            {"bytes", m.bytes},
                            {"evictions", m.evictions},
                            {"restored", m.restored},
                            {"unstored", m.unstored},
                            {"effect", m.effect},
                            {"t_hit_ns", m.tHit},
                            {"t_miss_ns", m.tMiss},
                            {"t_store_ns", m.tStore},
                            {"t_compute_ns", m.tCompute},
                            {"off", m.off},
                            {"own_ns", m.own},
                            {"avoided_ns", m.avoided},
                            {"hits_ns", m.inHits},
                            {"misses_ns", m.inMisses},
                            {"bypasses_ns", m.inBypasses},
                            {"recursion", kRecursionNames[m.recursion]},
                            {"hits_inside", m.hitsInside},
                            {"lasting", m.lasting},
                            {"keys", m.keys},
                            {"processes", m.processes},
                            {"alpha", one.alpha},
                            {"alpha_break_even", one.breakEven},
                            {"saved_seconds", one.savedSeconds},
                            {"saved_is_lower_bound", one.isLowerBound},
                            {"saved_joules", joules},
                            {"saved_co2_grams", energy.grams(joules)},
                            {"verdict", one.verdict()},
                            {"reason", one.reason}};
}

void printAsJson(llvm::ArrayRef<Assessment> all, const EnergyModel& energy) {
  llvm::json::Array functions;
  for (const Assessment& one : all) functions.push_back(jsonOf(one, energy));
  const Assessment total = totalOf(all);
  printJson(llvm::json::Object{{"version", 1},
                               {"functions", std::move(functions)},
                               {"saved_seconds", total.savedSeconds},
                               {"saved_is_lower_bound", total.isLowerBound},
                               {"saved_joules", energy.joules(total.savedSeconds)},
                               {"watts", energy.watts},
                               {"grid", energy.gramsPerKwh}});
}

void printAsText(llvm::ArrayRef<Assessment> all, const EnergyModel& energy) {
  llvm::raw_ostream& out = llvm::outs();
  if (all.empty())
    return printWrapped(
        out, "No memoized function was called. Was the program built with memoize-cc, and with marks or --all?");
  const std::vector<std::string> labels = labelsOf(all);
  TextTable savings({"<function", "calls", "alpha", "break-even", "memory", "saved", "<verdict"});
  TextTable times({"<function", "hit", "miss", "store", "compute", "bypassed", "entries", "evictions"});
  for (const auto& [one, label] : llvm::zip(all, labels)) {
    const Measured& m = one.measured;
    const Colors color = one.advice == Assessment::Keep     ? Colors::GREEN
                         : one.advice == Assessment::Remove ? Colors::RED
                                                            : Colors::CYAN;
    savings.add({label,
                 showTally(m.calls),
                 showPercent(one.alpha),
                 showBreakEven(one),
                 showBytes(static_cast<double>(m.mostBytes)),
                 one.showSaved(),
                 {one.verdict(), color}});
    times.add({label, showSampled(m.tHit), showSampled(m.tMiss), showSampled(m.tStore), showSampled(m.tCompute),
               showTally(m.bypassed), showTally(m.entries), showTally(m.evictions)});
  }
  savings.print(out);
  times.print(out << '\n');
  out << '\n';
  for (const auto& [one, label] : llvm::zip(all, labels)) {
    if (one.advice != Assessment::Keep || !one.paysMeasurably || one.measured.unstored != 0)
      printWrapped(out, label + ": " + one.verdict() + "; " + one.reason + ".", 2);
  }
  const Assessment total = totalOf(all);
  const double joules = energy.joules(total.savedSeconds);
  printWrapped(out, "Saved in all: " + total.showSaved() + ", summed over threads." +
                        (total.isLowerBound ? " A >= marks hits that spared other hits too." : ""));
  printWrapped(out, llvm::formatv("Estimates: {0} at {1:f2} W, and {2} of CO2 at {3:f0} g/kWh.", showJoules(joules),
                                  energy.watts, showGrams(energy.grams(joules)), energy.gramsPerKwh)
                        .str());
}

}  // namespace

llvm::Expected<ReportOptions> parseReportOptions(llvm::ArrayRef<const char*> arguments) {
  ReportOptions options;
  Manual manual = {"memoize",
                   "memoize report STATS.json... [options]",
                   "Says what each function saved, and whether to keep it memoized. The files come from runs with\n"
                   "MEMOIZE_STATS=FILE, and are merged. 'memoize-rewrite --apply' marks the functions that pay.",
                   {{"--json", nullptr, "Print JSON", setTrue(options.json)},
                    {"--html", "FILE", "Write one self-contained page", setText(options.html)}},
                   addText(options.files)};
  options.energy.addFlags(manual.flags);
  llvm::Expected<Reading> reading = readCommandLine(std::move(manual), arguments);
  if (!reading) return reading.takeError();
  options.reply = reading->reply;
  if (!options.reply.empty()) return options;
  llvm::append_range(options.files, reading->rest);
  if (options.files.empty()) return llvm::createStringError("no input: name a file that MEMOIZE_STATS=FILE wrote");
  if (options.json && !options.html.empty()) return llvm::createStringError("choose one of --json and --html");
  if (llvm::Error error = checkNotAnInput(options.html, options.files)) return error;
  return options;
}

llvm::Expected<int> runReport(const ReportOptions& options) {
  llvm::Expected<Statistics> statistics = readStatistics(options.files);
  if (!statistics) return statistics.takeError();
  for (const std::string& warning : statistics->warnings) warningStream("memoize report") << printable(warning) << '\n';
  const std::vector<Assessment> all = assess(std::move(statistics->functions));
  if (options.html.empty()) {
    (options.json ? printAsJson : printAsText)(all, options.energy);
  } else if (llvm::Error error = writeOutput(options.html, reportPage(all, options.files, options.energy))) {
    return error;
  }
  return kDone;
}

}  // namespace memoize
