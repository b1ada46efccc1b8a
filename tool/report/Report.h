// memoize report: what each function saved, for a terminal, as JSON or as a page.
#pragma once

#include "report/Assessment.h"
#include "support/Energy.h"

namespace memoize {

struct ReportOptions {
  std::string reply;
  std::vector<std::string> files;
  bool json = false;
  std::string html;
  EnergyModel energy;
};

llvm::Expected<ReportOptions> parseReportOptions(llvm::ArrayRef<const char*> arguments);
llvm::Expected<int> runReport(const ReportOptions& options);

std::string reportPage(llvm::ArrayRef<Assessment> all, const ReportOptions& options);

/// The name, and what tells the function from others of that name.
std::vector<std::string> labelsOf(llvm::ArrayRef<Assessment> all);
std::string showBreakEven(const Assessment& one);
std::string showTally(std::uint64_t count);
/// A dash for 0, which means that there was no sample.
std::string showSampled(double nanoseconds);

}  // namespace memoize
