// memoize report: what each function saved, for a terminal, as JSON or as a page.
#pragma once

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

}  // namespace memoize
