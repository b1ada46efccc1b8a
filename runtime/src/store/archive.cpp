#include "store/archive.h"

#include <fcntl.h>
#include <sys/resource.h>

#include <cstdarg>

#include "support/kernel.h"
#include "support/undisturbed.h"

namespace memoize::runtime {
namespace {

constinit std::atomic<uint64_t> descriptors_held{0};

bool mayHoldAnotherDescriptor() {
  rlimit limit{};
  return kernel::getrlimit(RLIMIT_NOFILE, &limit) != 0 ||
         descriptors_held.load(std::memory_order_relaxed) < limit.rlim_cur / 4;
}

void warnOfFault(const char* directory, const FileName& name, Fault fault) {
  warnOfFiles("recomputing what is saved in '%s/%s': %s", directory, name.text, describe(fault));
}

}  // namespace

void warnOfFiles(const char* format, ...) {
  static constinit std::atomic<bool> has_warned{false};
  if (has_warned.exchange(true, std::memory_order_relaxed)) return;
  va_list arguments;
  va_start(arguments, format);
  warnWith(format, arguments);
  va_end(arguments);
}

void Archive::closeAll() {
  List<Item> items;
  items.swap(items_);
  for (const Item& item : items.all()) close(item);
  expectFiles();
}

void Archive::close(const Item& item) {
  if (!item.segment) return;
  if (item.segment->holdsDescriptor()) descriptors_held.fetch_sub(1, std::memory_order_relaxed);
  destroy(item.segment);
}

void Archive::noteFault(Item& item, Fault fault) {
  std::atomic_ref(item.fault).store(fault, std::memory_order_relaxed);
  if (fault == Fault::Damaged) has_damage_.store(true, std::memory_order_relaxed);
  if (fault == Fault::Damaged || fault == Fault::Unreadable || fault == Fault::Foreign)
    warnOfFault(directory_, item.name, fault);
}

void Archive::noteUse(Item& item) {
  std::atomic_ref is_used(item.is_used);
  if (is_used.load(std::memory_order_relaxed) || is_used.exchange(true, std::memory_order_relaxed)) return;
  constexpr int64_t kCloseEnough = 60;
  const int64_t now = secondsSince1970();
  File file;
  if (now - item.segment->lastUse() > kCloseEnough && file.open(Path(directory_, item.name).text, O_RDONLY))
    file.setLastUse(now);
}

Archive::Item Archive::open(const FileName& name) {
  Item item{name, create<Segment>(), Fault::None, false};
  Fault fault = item.segment ? item.segment->open(Path(directory_, name).text, identity_) : noMemory();
  if (fault == Fault::None && item.segment->holdsDescriptor()) {
    errno = EMFILE;
    if (mayHoldAnotherDescriptor())
      descriptors_held.fetch_add(1, std::memory_order_relaxed);
    else
      fault = Fault::Unreadable;
  }
  noteFault(item, fault);
  if (fault != Fault::None && item.segment) destroy(std::exchange(item.segment, nullptr));
  return item;
}

// Returns false if a file went away meanwhile, which means that another has taken its place.
bool Archive::listOnce() {
  constexpr size_t kMostFiles = 1024;
  List<FileName> names;
  if (!listFiles(directory_, &identity_, names)) {
    warnOfFiles("cannot read the saved results in '%s': %s", directory_, std::strerror(errno));
    return true;
  }
  List<Item> before;
  before.swap(items_);
  bool is_complete = true;
  for (const FileName& name : names.all()) {
    if (name.is_draft || items_.size() == kMostFiles) continue;
    const auto known = std::ranges::find(before.all(), name, &Item::name);
    const bool is_good = known != before.all().end() && known->fault != Fault::Unreadable &&
                         !(known->segment && known->segment->hasLostItsFile());
    const Item item = is_good ? *known : open(name);
    if (is_good) known->segment = nullptr;
    is_complete = is_complete && item.fault != Fault::Missing;
    items_.push(item);
    if (items_.empty() || items_.back().segment != item.segment) close(item);
  }
  for (const Item& gone : before.all()) close(gone);
  std::ranges::sort(items_.all(), std::greater(),
                    [](const Item& item) { return item.segment ? item.segment->header().written : 0; });
  return is_complete;
}

void Archive::list() {
  constexpr int kMostAttempts = 4;
  const Undisturbed undisturbed;
  const std::lock_guard guard(lock);
  const uint64_t start = readClock();
  if (start < next_listing_.load(std::memory_order_relaxed)) return;
  for (int attempt = 1; !listOnce() && attempt < kMostAttempts;) ++attempt;
  const uint64_t end = readClock();
  next_listing_.store(end + std::max(100 * kMillisecond, 200 * (end - start)), std::memory_order_relaxed);
}

Entry* Archive::find(Bytes key) {
  const Found found = search(key);
  return found.fault == Fault::None ? found.entry : search(key).entry;
}

// A fault means that the program has closed a file of ours, which the next search opens again.
Found Archive::search(Bytes key) {
  if (readClock() >= next_listing_.load(std::memory_order_relaxed)) list();
  const ReadGuard guard(lock);
  if (items_.empty()) return {};
  const KeepErrno keep;
  const NoCancellation no_cancellation;
  const uint64_t hash = hashOfKey(key);
  const Item* newer = nullptr;
  for (Item& item : items_.all()) {
    if (!item.segment) {
      if (item.fault == Fault::Newer) newer = &item;
      continue;
    }
    const Found found = item.segment->find(hash, key, cache_);
    if (found.fault != Fault::None && item.segment->hasLostItsFile()) {
      std::atomic_ref(item.fault).store(Fault::Unreadable, std::memory_order_relaxed);
      expectFiles();
      return found;
    }
    if (found.fault != Fault::None) noteFault(item, found.fault);
    if (!found.entry) continue;
    noteUse(item);
    return found;
  }
  if (newer) warnOfFault(directory_, newer->name, Fault::Newer);
  return {};
}

void Archive::takeDamaged(List<FileName>& names) {
  if (!has_damage_.exchange(false, std::memory_order_relaxed)) return;
  const ReadGuard guard(lock);
  for (Item& item : items_.all())
    if (std::atomic_ref(item.fault).load(std::memory_order_relaxed) == Fault::Damaged) names.push(item.name);
}

}  // namespace memoize::runtime
