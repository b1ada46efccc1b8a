#include "process/settings.h"

#include <pthread.h>
#include <unistd.h>

#include <cstdlib>
#include <cstring>
#include <string_view>

#include "support/system.h"

namespace memoize::runtime {
namespace {

constinit Settings current;

// A set-user-ID program must not write files that its caller names.
const char* variable(const char* name) {
  const char* value = secure_getenv(name);
  return value ? value : "";
}

bool readSwitch(const char* name) {
  const std::string_view value = variable(name);
  if (!value.empty() && value != "0" && value != "1") warn("ignoring %s=%s: expected 0 or 1", name, variable(name));
  return value == "1";
}

void readStats() {
  const std::string_view value = variable("MEMOIZE_STATS");
  if (value.empty() || value == "0") return;
  if (value.size() >= sizeof current.stats_file) {
    warn("ignoring MEMOIZE_STATS: the path is too long");
    return;
  }
  current.stats = true;
  if (value == "1") return;
  std::memcpy(current.stats_file, value.data(), value.size());
  if (value[0] != '/' && !getcwd(current.start_directory, sizeof current.start_directory))
    current.start_directory[0] = '\0';
}

void readAll() {
  const KeepErrno keep;
  current.disable = readSwitch("MEMOIZE_DISABLE");
  current.verify = readSwitch("MEMOIZE_VERIFY");
  readStats();
}

// Before the program can change its directory or its environment.
[[gnu::constructor(101)]] void readAtStart() { settings(); }

}  // namespace

const Settings& settings() {
  static pthread_once_t once = PTHREAD_ONCE_INIT;
  pthread_once(&once, readAll);
  return current;
}

}  // namespace memoize::runtime
