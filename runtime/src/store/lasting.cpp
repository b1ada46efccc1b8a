// The keepers of this copy of the library, and what becomes of them at fork and exit.

#include <memoize/lasting.h>
#include <pthread.h>

#include <cstdio>

#include "process/settings.h"
#include "store/identity.h"
#include "store/saver.h"
#include "store/shared/sharer.h"
#include "store/tally.h"
#include "support/clock.h"
#include "support/undisturbed.h"
#include "table/keeper.h"

namespace memoize::runtime {
namespace {

constexpr int64_t kDiskPrice = kMicrosecond;
constexpr int64_t kServerPrice = 50 * kMicrosecond;

struct Design {
  Identity identity;
  unsigned options;
  bool saves_all;
  bool operator==(const Design&) const = default;
};

class Levels final : public Keeper {
 public:
  Levels(const Design& its_design, const char* name, bool is_shared)
      : design(its_design), always_(design.options & MEMOIZE_ALWAYS || !settings().adapt || settings().verify) {
    std::snprintf(name_, sizeof name_, "%s", name ? name : "");
    if (design.options & MEMOIZE_PERSIST) saved_ = startSaving(name_, design.identity);
    if (is_shared) shared_ = &design.identity;
    if (shared_) restore_price = kServerPrice;
    if (saved_ && design.saves_all) restore_price = kDiskPrice;
  }

  bool isOfUse() const { return saved_ || shared_; }

  Entry* fetch(Bytes key) override {
    if (Entry* const entry = usesDisk(key.size()) ? fetchSaved(key) : nullptr) return entry;
    if (!shared_ || !server_.isWorthAsking(key.size())) return nullptr;
    const Answer answer = askStore(*shared_, key);
    if (answer.time != 0) server_.noteAnswer(key.size(), answer.time);
    if (!answer.entry) return nullptr;
    server_.noteResult(key.size(), answer.entry->nanoseconds());
    saveIfWanted(*answer.entry, answer.entry->nanoseconds());
    return answer.entry;
  }

  void keepComputed(Entry& entry, uint64_t cost) override {
    saveIfWanted(entry, cost);
    if (!shared_) return;
    server_.noteResult(entry.key_size, cost);
    if (server_.isWorthAsking(entry.key_size)) share(*shared_, entry, cost);
  }

  void keepReused(Entry& entry, uint64_t cost) override {
    if (usesDisk(entry.key_size)) save(*saved_, entry, cost);
  }

  const Design design;
  Levels* next = nullptr;

 private:
  bool usesDisk(size_t key_size) { return saved_ && (always_ || disk_.isWorthAsking(key_size)); }

  Entry* fetchSaved(Bytes key) {
    const FloatScope float_scope;
    const uint64_t start = Clock::now();
    Entry* const entry = saved_->archive.find(key);
    if (!entry) return nullptr;
    disk_.noteAnswer(key.size(), Clock::between(start, Clock::now()));
    disk_.noteResult(key.size(), entry->nanoseconds());
    entry->markSaved();
    return entry;
  }

  void saveIfWanted(Entry& entry, uint64_t cost) {
    disk_.noteResult(entry.key_size, cost);
    if (design.saves_all) keepReused(entry, cost);
  }

  const bool always_;
  char name_[sizeof FileHeader::name] = {};
  Saved* saved_ = nullptr;
  const Identity* shared_ = nullptr;
  Tally disk_{kDiskPrice};
  Tally server_{kServerPrice};
};

constinit RwLock lock;
constinit Levels* keepers = nullptr;

void lockAll() {
  lock.lock();
  lockSaver();
  lockSharer();
}

void resumeParent() {
  unlockSharer();
  unlockSaver();
  resumeSaver();
  resumeSharer();
  lock.unlock();
}

void startChild() {
  unlockSharer();
  unlockSaver();
  restartSaver();
  restartSharer();
  lock.unlock();
}

// Runs after the destructors of the module's static objects, whose results are therefore kept.
[[gnu::destructor(102)]] void finish() {
  const Ending ending = endingNow();
  const Undisturbed undisturbed;
  finishSaving(ending);
  finishSharing(ending);
  if (keepers) announceKeptForEver(keepers);
}

}  // namespace
}  // namespace memoize::runtime

using namespace memoize::runtime;  // NOLINT(google-build-using-namespace)

void* memoize_open_lasting(const memoize_table* table) noexcept {
  Design design{{}, table->options, table->lasting->min_hits == 0};
  // While the floating-point modes are still the program's.
  const bool is_identified = table->lasting->fingerprint && identify(*table, design.identity);
  const Undisturbed undisturbed;
  const bool is_shared = table->options & MEMOIZE_SHARED && startSharing();
  if (!is_identified || !(is_shared || table->options & MEMOIZE_PERSIST)) return nullptr;
  loadZlib();
  static pthread_once_t once = PTHREAD_ONCE_INIT;
  pthread_once(&once, [] { pthread_atfork(lockAll, resumeParent, startChild); });

  const std::lock_guard guard(lock);
  Levels* keeper = keepers;
  while (keeper && keeper->design != design) keeper = keeper->next;
  if (!keeper) {
    keeper = create<Levels>(design, table->name, is_shared);
    if (keeper) keeper->next = std::exchange(keepers, keeper);
  }
  return keeper && keeper->isOfUse() ? static_cast<Keeper*>(keeper) : nullptr;
}

int memoize_save() noexcept {
  const bool saved = saveNow();
  return shareNow() && saved ? 0 : -1;
}
