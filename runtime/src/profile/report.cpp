// A process may hold several copies of the library, one for each module that was loaded with dlopen, and each writes
// its own report. So the file names the run of the process that wrote it, and a later copy adds to it.

#include "profile/report.h"

#include <elf.h>
#include <fcntl.h>
#include <sys/file.h>
#include <sys/stat.h>
#include <unistd.h>

#include <cinttypes>
#include <cstdio>
#include <string_view>

#include "profile/json.h"
#include "support/kernel.h"
#include "support/undisturbed.h"
#include "tradeoff/tradeoff.h"

namespace memoize::runtime {
namespace {

constexpr std::string_view kClosing = "\n]}\n";

void printTable() {
  if (!firstFunction()) return;
  Text out;
  int width = sizeof "memoize: function" - 1;
  for (const Function* function = firstFunction(); function; function = nextFunction(*function))
    width = std::max(width, static_cast<int>(std::min<size_t>(std::strlen(function->name), 48)));
  out.print("%-*s %11s %11s %11s %11s %9s %11s %9s %8s %8s %8s %11s  %s\n", width, "memoize: function", "calls", "hits",
            "misses", "bypassed", "entries", "bytes", "evictions", "hit ns", "miss ns", "store ns", "compute ns",
            "where");
  for (Function* function = firstFunction(); function; function = nextFunction(*function)) {
    const memoize_statistics s = statisticsOf(*function);
    out.print("%-*s %11" PRIu64 " %11" PRIu64 " %11" PRIu64 " %11" PRIu64 " %9" PRIu64 " %11" PRIu64 " %9" PRIu64
              " %8.0f %8.0f %8.0f %11.0f  %s:%d\n",
              width, function->name, s.calls, s.hits, s.misses, s.bypassed, s.entries, s.bytes, s.evictions, s.t_hit_ns,
              s.t_miss_ns, s.t_store_ns, s.t_compute_ns, function->file, function->line);
  }
  for (const Function* function = firstFunction(); function; function = nextFunction(*function)) {
    if (function->lacks_guards) out.print("memoize: %s is off: %s\n", function->name, function->effect);
    if (const uint64_t unstored = function->unstored.load(std::memory_order_relaxed))
      out.print("memoize: %s has %" PRIu64 " unstored misses: %s\n", function->name, unstored, function->effect);
  }
  out.writeTo(STDERR_FILENO);
}

void writeProfile(Text& out, const Function& function, const memoize_statistics& s) {
  const Profile& profile = *function.profile;
  const Prices prices = pricesOf(function);
  const std::pair<const char*, double> totals[] = {
      {"own_ns", static_cast<double>(profile.ownTime())},
      {"avoided_ns", profile.avoided(s.hits, savedBy(function))},
      {"hits_ns", static_cast<double>(s.hits) * (function.keeper ? std::max(prices.hit, s.t_hit_ns) : prices.hit)},
      {"misses_ns", static_cast<double>(s.misses) * prices.miss},
      {"bypasses_ns", static_cast<double>(s.bypassed) * bypassPrice()}};
  for (const auto& [field, time] : totals) out.print(",\"%s\":%.0f", field, time);
  constexpr const char* kRecursions[] = {"none", "chain", "tree"};
  out.print(R"(,"recursion":"%s","hits_inside":%s,"lasting":%s,"restored":%)" PRIu64 R"(,"keys":")",
            kRecursions[static_cast<int>(profile.recursion())], profile.hasHitsInside() ? "true" : "false",
            function.keeper ? "true" : "false", function.restored.load(std::memory_order_relaxed));
  for (size_t i = 0; i < Sketch::kRegisters; ++i) out.add(profile.keys.character(i));
  out.add('"');
}

void writeFunction(Text& out, Function& function) {
  const memoize_statistics s = statisticsOf(function);
  const std::pair<const char*, const char*> texts[] = {
      {"name", function.name}, {"signature", function.signature}, {"file", function.file}};
  const std::pair<const char*, uint64_t> counts[] = {
      {"calls", s.calls},     {"hits", s.hits},   {"misses", s.misses},      {"bypassed", s.bypassed},
      {"entries", s.entries}, {"bytes", s.bytes}, {"evictions", s.evictions}};
  const std::pair<const char*, double> times[] = {{"t_hit_ns", s.t_hit_ns},
                                                  {"t_miss_ns", s.t_miss_ns},
                                                  {"t_store_ns", s.t_store_ns},
                                                  {"t_compute_ns", s.t_compute_ns}};
  out.add("\n{");
  for (const auto& [field, text] : texts) {
    out.print("\"%s\":", field);
    writeJsonString(out, text);
    out.add(',');
  }
  out.print("\"line\":%d", function.line);
  for (const auto& [field, count] : counts) out.print(",\"%s\":%" PRIu64, field, count);
  for (const auto& [field, time] : times) {
    out.print(",\"%s\":", field);
    writeJsonDecimal(out, time);
  }
  out.print(",\"off\":%s", s.off ? "true" : "false");
  out.print(",\"unstored\":%" PRIu64, function.unstored.load(std::memory_order_relaxed));
  if (function.effect[0]) {
    out.add(",\"effect\":");
    writeJsonString(out, function.effect);
  }
  if (function.profile) writeProfile(out, function, s);
  out.add('}');
}

// Process ids repeat, above all in containers; the kernel's random bytes for each exec do not.
uint32_t runNumber() {
  const auto* random = reinterpret_cast<const void*>(auxiliaryValue(AT_RANDOM));
  return random ? static_cast<uint32_t>(hashBytes(random, 16, 0)) : 0;
}

bool holdsAt(int file, off_t offset, std::string_view text) {
  char found[128];
  return kernel::pread(file, found, text.size(), offset) == static_cast<ssize_t>(text.size()) &&
         std::string_view(found, text.size()) == text;
}

// How much of the file to keep: all but the closing brackets if this process wrote it, or else nothing.
off_t keptLength(const char* path, off_t size, std::string_view opening) {
  const int file = kernel::open(path, O_RDONLY | O_CLOEXEC);
  if (file < 0) return 0;
  const off_t end = size - static_cast<off_t>(kClosing.size());
  const bool ours = holdsAt(file, 0, opening) && holdsAt(file, end, kClosing);
  kernel::close(file);
  return ours ? end : 0;
}

bool writeJson(const char* path) {
  char opening[96];
  const int opening_size = std::snprintf(opening, sizeof opening, R"({"version":1,"run":"%d-%08x","functions":[)",
                                         kernel::getpid(), runNumber());
  const int file = kernel::open(path, O_WRONLY | O_APPEND | O_CREAT | O_CLOEXEC | O_NOCTTY, 0666);
  if (file < 0) return false;
  kernel::flock(file, LOCK_EX);  // processes that share a name overwrite each other whole
  struct stat status{};
  const bool regular = kernel::fstat(file, &status) == 0 && S_ISREG(status.st_mode);
  const off_t kept = regular ? keptLength(path, status.st_size, opening) : 0;
  const bool trimmed = !regular || kernel::ftruncate(file, kept) == 0;
  Text out;
  if (kept == 0) out.add(opening);
  bool needs_comma = kept > opening_size;
  for (Function* function = firstFunction(); function; function = nextFunction(*function)) {
    if (std::exchange(needs_comma, true)) out.add(',');
    writeFunction(out, *function);
  }
  out.add(kClosing);
  const bool written = out.writeTo(file);
  return kernel::close(file) == 0 && written && trimmed;
}

}  // namespace

void writeReport(const Settings& settings) {
  const Undisturbed undisturbed;
  if (!settings.stats_file[0]) return printTable();
  Buffer path;
  settings.expand(settings.stats_file, path);
  if (path.failed() || !writeJson(reinterpret_cast<const char*>(path.data())))
    warn("cannot write MEMOIZE_STATS=%s: %s", settings.stats_file, std::strerror(path.failed() ? ENOMEM : errno));
}

}  // namespace memoize::runtime
