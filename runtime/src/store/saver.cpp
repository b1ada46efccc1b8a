#include "store/saver.h"

#include <memoize/control.h>

#include "process/settings.h"
#include "store/draft.h"
#include "store/outbox.h"
#include "store/upkeep.h"
#include "store/worker.h"
#include "support/undisturbed.h"

namespace memoize::runtime {
namespace {

void work();

// Constant once the first function has started.
BlockCache* cache = nullptr;
uint64_t started_at = 0;
size_t most_waiting = 0;  // bytes

constinit std::atomic<Saved*> functions{nullptr};
constinit Outbox<Saved> outbox;
constinit Worker worker(work);
constinit std::atomic<bool> is_ending{false};
constinit std::atomic<uint64_t> checkpoint_due{0};  // 0 while there is nothing new

// Held, with signals blocked, around all writing. It guards the drafts and the flag.
pthread_mutex_t writing = PTHREAD_MUTEX_INITIALIZER;
bool has_failed = false;

template <class Use>
void forEachFunction(Use use) {
  announceAcquire(&functions);
  for (Saved* function = functions.load(std::memory_order_acquire); function; function = function->next) use(*function);
}

void report(int error) {
  if (error == 0) return;
  has_failed = true;
  warnOfFiles("cannot save results in '%s': %s", settings().directory, std::strerror(error));
}

void finishDraft(Saved& function) {
  if (!function.draft) return;
  report(function.draft->finish({readClock(CLOCK_REALTIME), secondsSince1970(), false}));
  destroy(std::exchange(function.draft, nullptr));
  function.has_grown = true;
  function.archive.expectFiles();
}

// Each draft takes a descriptor, so only a few functions keep theirs until the checkpoint.
void fillDrafts() {
  constexpr size_t kMostDrafts = 16;
  outbox.drain([](const Outbox<Saved>::Item& item) {
    Saved& function = *item.recipient;
    if (!function.draft) {
      size_t drafts = 0;
      forEachFunction([&drafts](Saved& other) {
        if (other.draft && ++drafts >= kMostDrafts) finishDraft(other);
      });
      function.draft = create<Draft>(static_cast<const char*>(settings().directory), function.name, function.identity);
    }
    if (!function.draft) return report(ENOMEM);
    function.draft->add(*item.entry, item.cost);
    if (function.draft->records() >= Draft::kMostRecords) finishDraft(function);
  });
}

void tidy() {
  const char* const directory = settings().directory;
  bool has_grown = false;
  List<FileName> damaged;
  forEachFunction([&](Saved& function) {
    has_grown |= function.has_grown;
    function.archive.takeDamaged(damaged);
  });
  for (const FileName& name : damaged.all()) report(mend(directory, name));
  if (!has_grown) return;
  const UpkeepLock lock(directory);
  if (!lock.isHeld()) return;
  forEachFunction([directory](Saved& function) {
    if (std::exchange(function.has_grown, false)) report(consolidate(directory, function.identity));
  });
  report(prune(directory, settings().directory_limit.value_or(kDefaultDirectoryLimit)));
}

// Needs `writing`.
void checkpoint() {
  checkpoint_due.store(0);
  fillDrafts();
  forEachFunction(finishDraft);
  tidy();
}

void work() {
  const UndisturbedLock guard(writing);
  const uint64_t due = checkpoint_due.load();
  if (is_ending || (due != 0 && due <= readClock())) return checkpoint();
  fillDrafts();
  if (due != 0) worker.runBy(due);
}

// A job that is killed loses its last half second or 5% of its time, and at most a minute.
void scheduleCheckpoint() {
  const std::optional<unsigned> seconds = settings().checkpoint_seconds;
  if (seconds == 0U || checkpoint_due.load() != 0) return;
  const uint64_t now = readClock();
  const uint64_t due =
      now + (seconds ? *seconds * kSecond : std::clamp((now - started_at) / 20, kSecond / 2, 60 * kSecond));
  checkpoint_due.store(due);
  worker.runBy(due);
}

void startOnce() {
  static pthread_once_t once = PTHREAD_ONCE_INIT;
  pthread_once(&once, [] {
    const size_t budget = memoize_get_budget();
    cache = create<BlockCache>(std::clamp<size_t>(budget / 16, 256 << 10, 32 << 20));
    most_waiting = std::clamp<size_t>(budget / 8, 1 << 20, 64 << 20);
    started_at = readClock();
  });
}

}  // namespace

Saved::Saved(const char* function, Identity its_identity)
    : name(function), identity(its_identity), archive(settings().directory, identity, *cache) {}

Saved* startSaving(const char* name, Identity identity) {
  if (!settings().directory[0]) {
    warnOfFiles("cannot save results: set MEMOIZE_DIR, XDG_CACHE_HOME or HOME");
    return nullptr;
  }
  startOnce();
  auto* const function = cache ? create<Saved>(name, identity) : nullptr;
  if (!function) return nullptr;
  function->next = functions.load(std::memory_order_relaxed);
  announceRelease(&functions);
  functions.store(function, std::memory_order_release);
  return function;
}

void save(Saved& function, Entry& entry, uint64_t cost) {
  outbox.add({&function, &entry, cost});
  scheduleCheckpoint();
  const size_t waiting = outbox.bytes();
  if (waiting > most_waiting || (waiting > most_waiting / 4 && settings().checkpoint_seconds == 0U)) {
    const UndisturbedLock guard(writing);
    fillDrafts();
  } else if (waiting > most_waiting / 4) {
    worker.runBy(0);
  }
}

bool saveNow() {
  const UndisturbedLock guard(writing);
  checkpoint();
  return !std::exchange(has_failed, false);
}

void lockSaver() {
  worker.pause();
  forEachFunction([](Saved& function) { function.archive.lock.lock(); });
  outbox.lock.lock();
}

void unlockSaver() {
  outbox.lock.unlock();
  forEachFunction([](Saved& function) { function.archive.lock.unlock(); });
}

void resumeSaver() { worker.resume(); }

// The parent saves what was computed before the fork. Its drafts may be in any state, so they are left alone.
void restartSaver() {
  outbox.forget();
  worker.forget();
  writing = PTHREAD_MUTEX_INITIALIZER;
  checkpoint_due.store(0);
  forEachFunction([](Saved& function) {
    if (function.draft) announceKeptForEver(std::exchange(function.draft, nullptr));
    function.has_grown = false;
  });
}

void finishSaving(Ending ending) {
  is_ending = true;
  worker.finish(ending);
  if (ending != Ending::Unloading) return;
  lockSaver();
  forEachFunction([](Saved& function) { function.archive.closeAll(); });
  if (cache) cache->release();
  unlockSaver();
}

}  // namespace memoize::runtime
