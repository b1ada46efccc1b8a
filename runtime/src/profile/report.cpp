// A process may hold several copies of the library, one for each module that was loaded with dlopen, and each writes
// its own report. So the file names the run of the process that wrote it, and a later copy adds to it.

#include "profile/report.h"

#include <fcntl.h>
#include <sys/auxv.h>
#include <sys/file.h>
#include <sys/stat.h>
#include <unistd.h>

#include <cinttypes>
#include <string_view>

#include "profile/json.h"
#include "tradeoff/tradeoff.h"

namespace memoize::runtime {
namespace {

constexpr std::string_view kClosing = "\n]}\n";

void printTable() {
  if (!firstFunction()) return;
  int width = sizeof "memoize: function" - 1;
  for (const Function* function = firstFunction(); function; function = nextFunction(*function))
    width = std::max(width, static_cast<int>(std::min<size_t>(std::strlen(function->name), 48)));
  dprintf(STDERR_FILENO, "%-*s %11s %11s %11s %11s %9s %11s %9s %8s %8s %8s %11s  %s\n", width, "memoize: function",
          "calls", "hits", "misses", "bypassed", "entries", "bytes", "evictions", "hit ns", "miss ns", "store ns",
          "compute ns", "where");
  for (Function* function = firstFunction(); function; function = nextFunction(*function)) {
    const memoize_statistics s = statisticsOf(*function);
    dprintf(STDERR_FILENO,
            "%-*s %11" PRIu64 " %11" PRIu64 " %11" PRIu64 " %11" PRIu64 " %9" PRIu64 " %11" PRIu64 " %9" PRIu64
            " %8.0f %8.0f %8.0f %11.0f  %s:%d\n",
            width, function->name, s.calls, s.hits, s.misses, s.bypassed, s.entries, s.bytes, s.evictions, s.t_hit_ns,
            s.t_miss_ns, s.t_store_ns, s.t_compute_ns, function->file, function->line);
  }
}

void writeProfile(FILE* out, const Function& function, const memoize_statistics& s) {
  const Profile& profile = *function.profile;
  const Prices prices = pricesOf(function);
  const std::pair<const char*, double> totals[] = {
      {"own_ns", static_cast<double>(profile.ownTime())},
      {"avoided_ns", profile.avoided(s.hits, savedBy(function))},
      {"hits_ns", static_cast<double>(s.hits) * (function.keeper ? std::max(prices.hit, s.t_hit_ns) : prices.hit)},
      {"misses_ns", static_cast<double>(s.misses) * prices.miss},
      {"bypasses_ns", static_cast<double>(s.bypassed) * bypassPrice()}};
  for (const auto& [field, time] : totals) std::fprintf(out, ",\"%s\":%.0f", field, time);
  constexpr const char* kRecursions[] = {"none", "chain", "tree"};
  std::fprintf(out, R"(,"recursion":"%s","hits_inside":%s,"lasting":%s,"restored":%)" PRIu64 R"(,"keys":")",
               kRecursions[static_cast<int>(profile.recursion())], profile.hasHitsInside() ? "true" : "false",
               function.keeper ? "true" : "false", function.restored.load(std::memory_order_relaxed));
  for (size_t i = 0; i < Sketch::kRegisters; ++i) std::fputc(profile.keys.character(i), out);
  std::fputc('"', out);
}

void writeFunction(FILE* out, Function& function) {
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
  std::fputs("\n{", out);
  for (const auto& [field, text] : texts) {
    std::fprintf(out, "\"%s\":", field);
    writeJsonString(out, text);
    std::fputc(',', out);
  }
  std::fprintf(out, "\"line\":%d", function.line);
  for (const auto& [field, count] : counts) std::fprintf(out, ",\"%s\":%" PRIu64, field, count);
  for (const auto& [field, time] : times) {
    std::fprintf(out, ",\"%s\":", field);
    writeJsonDecimal(out, time);
  }
  std::fprintf(out, ",\"off\":%s", s.off ? "true" : "false");
  if (function.profile) writeProfile(out, function, s);
  std::fputc('}', out);
}

// Process ids repeat, above all in containers; the kernel's random bytes for each exec do not.
uint32_t runNumber() {
  const auto* random = reinterpret_cast<const void*>(getauxval(AT_RANDOM));
  return random ? static_cast<uint32_t>(hashBytes(random, 16, 0)) : 0;
}

bool holdsAt(int file, off_t offset, std::string_view text) {
  char found[128];
  return pread(file, found, text.size(), offset) == static_cast<ssize_t>(text.size()) &&
         std::string_view(found, text.size()) == text;
}

// How much of the file to keep: all but the closing brackets if this process wrote it, or else nothing.
off_t keptLength(const char* path, off_t size, std::string_view opening) {
  const int file = open(path, O_RDONLY | O_CLOEXEC);
  if (file < 0) return 0;
  const off_t end = size - static_cast<off_t>(kClosing.size());
  const bool ours = holdsAt(file, 0, opening) && holdsAt(file, end, kClosing);
  close(file);
  return ours ? end : 0;
}

bool writeJson(const char* path) {
  char opening[96];
  const int opening_size =
      std::snprintf(opening, sizeof opening, R"({"version":1,"run":"%d-%08x","functions":[)", getpid(), runNumber());
  FILE* const out = std::fopen(path, "ae");
  if (!out) return false;
  flock(fileno(out), LOCK_EX);  // processes that share a name overwrite each other whole
  struct stat status{};
  const bool regular = fstat(fileno(out), &status) == 0 && S_ISREG(status.st_mode);
  const off_t kept = regular ? keptLength(path, status.st_size, opening) : 0;
  const bool trimmed = !regular || ftruncate(fileno(out), kept) == 0;
  if (kept == 0) std::fputs(opening, out);
  bool needs_comma = kept > opening_size;
  for (Function* function = firstFunction(); function; function = nextFunction(*function)) {
    if (std::exchange(needs_comma, true)) std::fputc(',', out);
    writeFunction(out, *function);
  }
  std::fwrite(kClosing.data(), 1, kClosing.size(), out);
  const bool written = !std::ferror(out);
  return std::fclose(out) == 0 && written && trimmed;
}

}  // namespace

void writeReport(const Settings& settings) {
  if (!settings.stats_file[0]) return printTable();
  Buffer path;
  settings.expand(settings.stats_file, path);
  if (path.failed() || !writeJson(reinterpret_cast<const char*>(path.data())))
    warn("cannot write MEMOIZE_STATS=%s: %s", settings.stats_file, std::strerror(path.failed() ? ENOMEM : errno));
}

}  // namespace memoize::runtime
