// What the commands have in common: the form of their messages, and their exit statuses.
#pragma once

#include "llvm/ADT/ArrayRef.h"
#include "llvm/Support/Error.h"
#include "llvm/Support/WithColor.h"
#include "support/TextTable.h"

namespace memoize {

inline constexpr int kDone = 0;
inline constexpr int kFailed = 1;  ///< A refusal or bad input.
inline constexpr int kWrongUsage = 2;

inline llvm::raw_ostream& errorStream(llvm::StringRef command) {
  return llvm::WithColor::error(llvm::errs(), command, !wantsColor(llvm::errs()));
}
inline llvm::raw_ostream& warningStream(llvm::StringRef command) {
  return llvm::WithColor::warning(llvm::errs(), command, !wantsColor(llvm::errs()));
}
inline llvm::raw_ostream& noteStream(llvm::StringRef command) {
  return llvm::WithColor::note(llvm::errs(), command, !wantsColor(llvm::errs()));
}

inline int reportError(llvm::StringRef command, llvm::Error error, int status = kFailed) {
  llvm::handleAllErrors(std::move(error), [&](const llvm::ErrorInfoBase& info) {
    errorStream(command) << printable(info.message()) << '\n';
  });
  if (status == kWrongUsage) llvm::errs() << "Try '" << command << " --help'.\n";
  return status;
}

/// The body of main(). `run` returns the exit status, or an error that has not been printed yet.
template <class Options>
int runCommand(llvm::StringRef command, llvm::Expected<Options> options, llvm::Expected<int> (*run)(const Options&)) {
  if (!options) return reportError(command, options.takeError(), kWrongUsage);
  llvm::outs() << options->reply;
  llvm::Expected<int> status = options->reply.empty() ? run(*options) : kDone;
  if (!status) return reportError(command, status.takeError());

  llvm::outs().flush();
  if (const std::error_code error = llvm::outs().error()) {
    llvm::outs().clear_error();
    return reportError(command, llvm::createStringError("cannot write to standard output: " + error.message()));
  }
  return *status;
}

}  // namespace memoize
