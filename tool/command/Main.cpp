// The `memoize` command, which only chooses among its subcommands.
#include "support/Main.h"

#include "report/Cache.h"
#include "report/Report.h"
#include "sim/Simulate.h"

int main(int argc, char** argv) {
  using namespace memoize;  // NOLINT(google-build-using-namespace)
  llvm::Expected<Reading> reading =
      readCommandLine({"memoize",
                       "memoize COMMAND [options]",
                       "Works with what memoized programs leave behind. Each command has --help.\n"
                       "  report  say what each function saved, from statistics\n"
                       "  sim     replay a trace with other capacities and policies\n"
                       "  cache   list, check and remove saved results\n"
                       "Exit status: 0 done, 1 bad input, 2 wrong usage.",
                       {}},
                      {argv + 1, argv + argc});
  if (!reading) return reportError("memoize", reading.takeError(), kWrongUsage);
  llvm::outs() << reading->reply;
  if (!reading->reply.empty()) return kDone;
  const llvm::StringRef command = reading->rest.empty() ? "" : reading->rest.front();
  const llvm::ArrayRef<const char*> arguments = reading->rest.drop_front(reading->rest.empty() ? 0 : 1);
  if (command == "report") return runCommand("memoize report", parseReportOptions(arguments), runReport);
  if (command == "sim") return runCommand("memoize sim", parseSimOptions(arguments), runSim);
  if (command == "cache") return runCommand("memoize cache", parseCacheOptions(arguments), runCache);
  const std::string problem = command.empty() ? "no command" : "unknown command '" + command.str() + "'";
  return reportError("memoize", llvm::createStringError(problem + ": expected report, sim or cache"), kWrongUsage);
}
