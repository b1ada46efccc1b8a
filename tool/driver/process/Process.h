// Runs other programs. The first word of a command is looked up in PATH.
#pragma once

#include <csignal>
#include <map>
#include <string>

#include "llvm/ADT/ArrayRef.h"
#include "llvm/Support/Error.h"

namespace memoize {

using Command = llvm::ArrayRef<std::string>;

/// Variables to set, on top of this process's own.
using Environment = std::map<std::string, std::string>;

/// What the command prints on standard output. It is an error unless it succeeds. It has no input or standard error.
llvm::Expected<std::string> captureOutput(Command command, const std::string& directory = ".",
                                          const Environment& environment = {});

/// Turns this process into the command. Returns only if that fails.
llvm::Error replaceProcess(Command command);

/// A colon-separated variable of this process, with `value` added.
std::string variableWith(const char* variable, const std::string& value);

/// While one exists, signals that ask this process to end are held back, so that it can clean up first.
class HeldSignals {
 public:
  HeldSignals();
  ~HeldSignals();
  HeldSignals(const HeldSignals&) = delete;
  HeldSignals& operator=(const HeldSignals&) = delete;

  /// Runs the command, passes the held signals on to it, and returns its status as waitpid() gives it.
  [[nodiscard]] llvm::Expected<int> run(Command command, const Environment& environment) const;

 private:
  sigset_t held_;
  sigset_t before_;
};

/// The exit status in a status from waitpid(). If a signal ended that process, the same signal ends this one.
int endLike(int waitStatus);

}  // namespace memoize
