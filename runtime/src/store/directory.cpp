#include "store/directory.h"

#include <dirent.h>
#include <elf.h>
#include <sys/stat.h>

#include <atomic>
#include <cinttypes>
#include <cstdio>
#include <string_view>
#include "support/kernel.h"

namespace memoize::runtime {
namespace {

constexpr std::string_view kFinished = ".memo", kDraft = ".draft";
constexpr size_t kLongestStem = 40;
constexpr size_t kDigits = 16;  // of a word

bool takeHex(std::string_view& text, uint64_t& word) {
  word = 0;
  for (size_t i = 0; i < kDigits; ++i, text.remove_prefix(1)) {
    const size_t digit = std::string_view("0123456789abcdef").find(text.front());
    if (digit == std::string_view::npos) return false;
    word = word << 4 | digit;
  }
  return true;
}

bool takeDash(std::string_view& text) { return std::exchange(text, {text.data() + 1, text.size() - 1}).front() == '-'; }

bool parse(std::string_view text, FileName& name) {
  constexpr size_t kNumbers = 3 * kDigits + 2;
  name.is_draft = text.ends_with(kDraft);
  const size_t ending = name.is_draft ? kDraft.size() : kFinished.size();
  if (!(name.is_draft || text.ends_with(kFinished)) || text.size() < kNumbers + ending ||
      text.size() > kLongestStem + kNumbers + ending)
    return false;
  *std::ranges::copy(text, name.text).out = '\0';
  text.remove_prefix(text.size() - kNumbers - ending);
  uint64_t serial = 0;
  return takeDash(text) && takeHex(text, name.identity.high) && takeHex(text, name.identity.low) && takeDash(text) &&
         takeHex(text, serial);
}

}  // namespace

FileName FileName::fresh(const char* function, Identity identity) {
  char stem[kLongestStem + 1] = {};
  for (size_t i = 0; i < kLongestStem && function[i]; ++i) {
    const char c = function[i];
    stem[i] = (c >= '0' && c <= '9') || ((c | ' ') >= 'a' && (c | ' ') <= 'z') ? c : '_';
  }
  // The kernel's random bytes tell hosts and containers apart, and the process id the children of a fork.
  static constinit std::atomic<uint64_t> count{0};
  const auto* random = reinterpret_cast<const void*>(auxiliaryValue(AT_RANDOM));
  const uint64_t words[] = {random ? hashBytes(random, 16, 0) : 0, static_cast<uint64_t>(kernel::getpid()),
                            readClock(CLOCK_REALTIME), count.fetch_add(1, std::memory_order_relaxed)};
  FileName name{{}, identity, true};
  std::snprintf(name.text, sizeof name.text, "%s-%016" PRIx64 "%016" PRIx64 "-%016" PRIx64 "%.*s", stem, identity.high,
                identity.low, hashBytes(words, sizeof words, 0), static_cast<int>(kDraft.size()), kDraft.data());
  return name;
}

FileName FileName::finished() const {
  FileName name = *this;
  name.is_draft = false;
  *std::ranges::copy(kFinished, std::strrchr(name.text, '.')).out = '\0';
  return name;
}

Path::Path(const char* directory, const FileName& name) {
  if (std::snprintf(text, sizeof text, "%s/%s", directory, name.text) >= PATH_MAX) text[0] = '\0';
}

bool listFiles(const char* directory, const Identity* function, List<FileName>& names) {
  const int listing = kernel::open(directory, O_RDONLY | O_DIRECTORY | O_CLOEXEC);
  if (listing < 0) return errno == ENOENT;
  // The slack at the end lets the last item be copied as a whole dirent64.
  constexpr size_t kBatch = 4096;
  unsigned char batch[kBatch + sizeof(dirent64)];
  for (int size; (size = kernel::call(SYS_getdents64, listing, &batch, kBatch)) > 0;) {
    dirent64 item{};
    for (int at = 0; at < size; at += item.d_reclen) {
      std::memcpy(&item, batch + at, sizeof item);
      FileName name{};
      const bool may_be_file = item.d_type == DT_REG || item.d_type == DT_UNKNOWN;
      if (may_be_file && parse(item.d_name, name) && (!function || name.identity == *function)) names.push(name);
    }
  }
  kernel::close(listing);
  if (names.failed()) noMemory();
  return !names.failed();
}

bool makeDirectory(const char* directory) {
  if (kernel::mkdir(directory, S_IRWXU) == 0 || errno == EEXIST) return true;
  char parent[PATH_MAX];
  if (errno != ENOENT || std::snprintf(parent, sizeof parent, "%s", directory) >= PATH_MAX) return false;
  for (char* slash = parent; (slash = std::strchr(slash + 1, '/')) != nullptr; *slash = '/') {
    *slash = '\0';
    kernel::mkdir(parent, S_IRWXU);
  }
  return kernel::mkdir(directory, S_IRWXU) == 0 || errno == EEXIST;
}

}  // namespace memoize::runtime
