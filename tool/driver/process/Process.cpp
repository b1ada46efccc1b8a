#include "driver/process/Process.h"

#include <fcntl.h>
#include <spawn.h>
#include <sys/resource.h>
#include <sys/wait.h>
#include <unistd.h>

#include <array>
#include <cstdlib>
#include <vector>

#include "llvm/ADT/SmallString.h"
#include "llvm/Support/Errno.h"
#include "llvm/Support/FileSystem.h"
#include "support/Files.h"

namespace memoize {
namespace {

std::vector<char*> argvOf(Command command) {
  std::vector<char*> argv;
  for (const std::string& word : command) argv.push_back(const_cast<char*>(word.c_str()));
  argv.push_back(nullptr);
  return argv;
}

llvm::Error cannotRun(Command command, int error) {
  return fileError("run", command.front(), {error, std::generic_category()});
}

llvm::Expected<pid_t> spawn(Command command, const Environment& environment, const posix_spawn_file_actions_t* files,
                            const posix_spawnattr_t* attributes) {
  // If our parent left SIGCHLD ignored, the child's status would be thrown away.
  std::signal(SIGCHLD, SIG_DFL);
  std::vector<std::string> variables;
  for (const auto& [name, value] : environment) variables.push_back(name + "=" + value);
  for (char** variable = environ; *variable; ++variable) {
    if (!environment.contains(llvm::StringRef(*variable).split('=').first.str())) variables.emplace_back(*variable);
  }
  pid_t child = 0;
  const int error = posix_spawnp(&child, command.front().c_str(), files, attributes, argvOf(command).data(),
                                 argvOf(variables).data());
  if (error != 0) return cannotRun(command, error);
  return child;
}

}  // namespace

llvm::Expected<std::string> captureOutput(Command command, const std::string& directory,
                                          const Environment& environment) {
  std::array<int, 2> ends = {};
  if (pipe2(ends.data(), O_CLOEXEC) != 0) return cannotRun(command, errno);
  const auto [reading, writing] = ends;
  posix_spawn_file_actions_t files;
  posix_spawn_file_actions_init(&files);
  posix_spawn_file_actions_adddup2(&files, writing, STDOUT_FILENO);
  posix_spawn_file_actions_addopen(&files, STDIN_FILENO, "/dev/null", O_RDONLY, 0);
  posix_spawn_file_actions_addopen(&files, STDERR_FILENO, "/dev/null", O_WRONLY, 0);
  posix_spawn_file_actions_addchdir_np(&files, directory.c_str());
  llvm::Expected<pid_t> child = spawn(command, environment, &files, nullptr);
  posix_spawn_file_actions_destroy(&files);
  close(writing);

  llvm::SmallString<0> output;
  llvm::Error error = child ? llvm::sys::fs::readNativeFileToEOF(reading, output) : child.takeError();
  close(reading);
  int status = -1;
  if (child) llvm::sys::RetryAfterSignal(-1, waitpid, *child, &status, 0);
  if (error) return error;
  if (status != 0) return llvm::createStringError("'" + command.front() + "' failed");
  return std::string(output);
}

llvm::Error replaceProcess(Command command) {
  execvp(command.front().c_str(), argvOf(command).data());
  return cannotRun(command, errno);
}

std::string variableWith(const char* variable, const std::string& value) {
  const llvm::StringRef old = std::getenv(variable);
  // An empty element would mean the working directory.
  return old.empty() ? value : old.str() + ":" + value;
}

HeldSignals::HeldSignals() {
  sigemptyset(&held_);
  for (const int signal : {SIGHUP, SIGINT, SIGQUIT, SIGTERM, SIGPIPE, SIGCHLD}) sigaddset(&held_, signal);
  pthread_sigmask(SIG_BLOCK, &held_, &before_);
}

HeldSignals::~HeldSignals() { pthread_sigmask(SIG_SETMASK, &before_, nullptr); }

llvm::Expected<int> HeldSignals::run(Command command, const Environment& environment) const {
  posix_spawnattr_t attributes;
  posix_spawnattr_init(&attributes);
  posix_spawnattr_setsigmask(&attributes, &before_);
  posix_spawnattr_setflags(&attributes, POSIX_SPAWN_SETSIGMASK);
  llvm::Expected<pid_t> child = spawn(command, environment, nullptr, &attributes);
  posix_spawnattr_destroy(&attributes);
  if (!child) return child.takeError();

  while (true) {
    int status = 0;
    const pid_t ended = waitpid(*child, &status, WNOHANG);
    if (ended == *child) return status;
    if (ended < 0) return cannotRun(command, errno);
    if (int signal = 0; sigwait(&held_, &signal) == 0 && signal != SIGCHLD) kill(*child, signal);
  }
}

int endLike(int waitStatus) {
  if (!WIFSIGNALED(waitStatus)) return WEXITSTATUS(waitStatus);
  const int signal = WTERMSIG(waitStatus);
  const rlimit noCore = {0, 0};  // Ours would replace the compiler's.
  setrlimit(RLIMIT_CORE, &noCore);
  std::signal(signal, SIG_DFL);
  std::raise(signal);
  return 128 + signal;
}

}  // namespace memoize
