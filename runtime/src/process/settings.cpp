#include "process/settings.h"

#include <pthread.h>

#include <cstdio>
#include <cstdlib>
#include <cstring>
#include <string_view>

#include "support/buffer.h"
#include "support/float_scope.h"
#include "support/kernel.h"

namespace memoize::runtime {
namespace {

constinit Settings current;

bool readSwitch(const char* name, bool otherwise) {
  const std::string_view value = environmentVariable(name);
  if (!value.empty() && value != "0" && value != "1")
    warn("ignoring %s=%s: expected 0 or 1", name, environmentVariable(name));
  return value == "1" || (otherwise && value != "0");
}

std::optional<size_t> readSize(const char* name) {
  const char* const value = environmentVariable(name);
  const std::optional<size_t> size = parseSize(value);
  if (*value && !size) warn("ignoring %s=%s: expected a size such as 512K, 256M or 2G", name, value);
  return size;
}

std::optional<unsigned> readNumber(const char* name, unsigned least, unsigned most) {
  const std::string_view value = environmentVariable(name);
  if (value.empty()) return std::nullopt;
  const bool is_number = value.find_first_not_of("0123456789") == std::string_view::npos;
  const unsigned long number = std::strtoul(environmentVariable(name), nullptr, 10);
  if (is_number && number >= least && number <= most) return static_cast<unsigned>(number);
  warn("ignoring %s=%s: expected a whole number from %u to %u", name, environmentVariable(name), least, most);
  return std::nullopt;
}

// Leaves room for a file's name.
bool setDirectory(const char* start, const char* middle, const char* end) {
  const int size = std::snprintf(current.directory, sizeof current.directory, "%s%s%s", start, middle, end);
  if (size >= PATH_MAX - NAME_MAX) current.directory[0] = '\0';
  return current.directory[0] != '\0';
}

void readDirectory() {
  const char* const given = environmentVariable("MEMOIZE_DIR");
  char here[PATH_MAX];
  if (*given == '/' ? setDirectory(given, "", "")
                    : *given && kernel::getcwd(here, sizeof here) && setDirectory(here, "/", given))
    return;
  if (*given) warn("ignoring MEMOIZE_DIR: the path is too long, or starts from a directory that is gone");
  if (*environmentVariable("XDG_CACHE_HOME") == '/')
    setDirectory(environmentVariable("XDG_CACHE_HOME"), "/", "memoize");
  else if (*environmentVariable("HOME") == '/')
    setDirectory(environmentVariable("HOME"), "/.cache/", "memoize");
}

void readStore() {
  const std::string_view value = environmentVariable("MEMOIZE_STORE");
  if (value.size() < sizeof current.store)
    std::memcpy(current.store, value.data(), value.size());
  else
    warn("ignoring MEMOIZE_STORE: it is longer than %zu bytes", sizeof current.store - 1);
  current.store_timeout_ms = readNumber("MEMOIZE_STORE_TIMEOUT", 1, 60'000);
}

// Returns whether it is set.
bool readPath(const char* name, char (&path)[PATH_MAX]) {
  const std::string_view value = environmentVariable(name);
  if (value.empty() || value == "0") return false;
  if (value.size() >= sizeof path) {
    warn("ignoring %s: the path is too long", name);
    return false;
  }
  if (value != "1") std::memcpy(path, value.data(), value.size());
  if (value[0] != '/' && !kernel::getcwd(current.start_directory, sizeof current.start_directory))
    current.start_directory[0] = '\0';
  return true;
}

void readAll() {
  const KeepErrno keep;
  const FloatScope float_scope;
  current.disable = readSwitch("MEMOIZE_DISABLE", false);
  current.verify = readSwitch("MEMOIZE_VERIFY", false);
  current.adapt = readSwitch("MEMOIZE_ADAPT", true);
  current.budget = readSize("MEMOIZE_BUDGET");
  current.stats = readPath("MEMOIZE_STATS", current.stats_file);
  if (readPath("MEMOIZE_TRACE", current.trace_file) && !current.trace_file[0])
    warn("ignoring MEMOIZE_TRACE=1: expected the name of a file");
  readDirectory();
  current.directory_limit = readSize("MEMOIZE_DIR_LIMIT");
  current.compression = readNumber("MEMOIZE_COMPRESSION", 0, 9);
  current.checkpoint_seconds = readNumber("MEMOIZE_CHECKPOINT", 0, 1'000'000);
  readStore();
}

// Before the program can change its directory or its environment.
[[gnu::constructor(101)]] void readAtStart() { settings(); }

}  // namespace

// By hand, because strtod follows the locale and takes signs, exponents and "nan".
std::optional<size_t> parseSize(std::string_view text) {
  const auto take = [&text](std::string_view choices) {
    const size_t found = text.empty() ? std::string_view::npos : choices.find(text.front());
    if (found != std::string_view::npos) text.remove_prefix(1);
    return static_cast<int>(found);
  };
  constexpr std::string_view kDigits = "0123456789";
  if (text.find_first_of(kDigits) != 0) return std::nullopt;
  double size = 0;
  for (int digit; (digit = take(kDigits)) >= 0;) size = size * 10 + digit;
  double place = 1;
  if (take(".") >= 0)
    for (int digit; (digit = take(kDigits)) >= 0;) size += digit * (place /= 10);
  if (const int unit = take("kKmMgGtT"); unit >= 0) {
    size *= static_cast<double>(uint64_t{1} << 10 * (unit / 2 + 1));
    take("i");
  }
  take("bB");
  if (!text.empty() || size >= static_cast<double>(PTRDIFF_MAX)) return std::nullopt;
  return static_cast<size_t>(size);
}

void Settings::expand(const char* file, Buffer& path) const {
  char pid[24];
  std::snprintf(pid, sizeof pid, "%d", kernel::getpid());
  if (file[0] != '/' && start_directory[0]) {
    path.append(start_directory, std::strlen(start_directory));
    path.append("/", 1);
  }
  for (const char* next = file; *next; ++next) {
    const bool escape = next[0] == '%' && (next[1] == 'p' || next[1] == '%');
    if (escape && *++next == 'p')
      path.append(pid, std::strlen(pid));
    else
      path.append(next, 1);
  }
  path.append("", 1);
}

const Settings& settings() {
  static pthread_once_t once = PTHREAD_ONCE_INIT;
  pthread_once(&once, readAll);
  return current;
}

}  // namespace memoize::runtime
