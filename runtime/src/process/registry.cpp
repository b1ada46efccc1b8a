#include "process/registry.h"

#include <memoize/memoize.h>
#include <pthread.h>

#include <cstdlib>

#include "process/settings.h"
#include "profile/report.h"

__thread memoize_counters memoize_thread_counters;

namespace memoize::runtime {

const char kThisLibrary = 0;
constinit thread_local Thread* this_thread = nullptr;

namespace {

// A module that links any entry point gets them all. Otherwise a shared library could take some from the executable's
// copy of the runtime and the rest from its own.
[[gnu::used]] constexpr struct {
  decltype(&memoize_small_lookup) small;
  decltype(&memoize_lookup) parts;
  decltype(&memoize_begin) engine;
} kEntryPoints = {memoize_small_lookup, memoize_lookup, memoize_begin};

struct Registry {
  RwLock lock;
  Function* first_function = nullptr;
  Function* last_function = nullptr;
  size_t counter_words = 0;
  Thread* threads = nullptr;
  uint64_t threads_seen = 0;
  pthread_key_t thread_key{};
  bool has_thread_key = false;
  bool exiting = false;
  bool unloading = false;
};
constinit Registry registry;

// With MEMOIZE_DISABLE, this_thread stays null so that every call comes to enterSlowly, and the record is here alone.
constinit thread_local Thread* registered_thread = nullptr;

void endThread(void* record) {
  auto* const thread = static_cast<Thread*>(record);
  memoize_thread_counters = {};
  this_thread = registered_thread = nullptr;
  {
    const std::lock_guard guard(registry.lock);
    for (Function* function = registry.first_function; function; function = function->next)
      for (size_t i = 0; i < kOutcomes; ++i) function->shared_counts[i] += thread->counted(*function, Outcome(i));
    (thread->previous ? thread->previous->next : registry.threads) = thread->next;
    if (thread->next) thread->next->previous = thread->previous;
  }
  deallocate(thread->counters);
  destroy(thread);
}

void lockAll() {
  registry.lock.lock();
  for (Function* function = registry.first_function; function; function = function->next) function->table.lock();
}

void unlockAll() {
  for (Function* function = registry.first_function; function; function = function->next) function->table.unlock();
  registry.lock.unlock();
}

// The child keeps the entries but counts from zero, so that the statistics of all processes add up.
void startChild() {
  for (Function* function = registry.first_function; function; function = function->next) {
    for (auto& count : function->shared_counts) count = 0;
    for (Mean& mean : function->times) mean.reset();
  }
  for (Thread* thread = registry.threads; thread; thread = thread->next)
    std::fill_n(thread->counters, thread->counters_size, 0);
  unlockAll();
}

void start() {
  const KeepErrno keep;
  registry.has_thread_key = pthread_key_create(&registry.thread_key, endThread) == 0;
  pthread_atfork(lockAll, unlockAll, startChild);
  std::atexit([] { registry.exiting = true; });
  if (settings().stats) Stopwatch::calibrate();
}

// At exit, handlers given to atexit run before this; at dlclose, after it. The one exception, a first call made while
// the program's libraries are being initialised, makes an exit look like a dlclose, which costs only time.
[[gnu::destructor]] void noticeUnloading() { registry.unloading = !registry.exiting; }

// Runs after the destructors of the module's static objects, whose calls are therefore counted.
[[gnu::destructor(101)]] void finish() {
  const KeepErrno keep;
  if (settings().stats) writeReport(settings());
  if (!registry.unloading) return;
  // The records stay, as they must if this is an exit after all and other threads are still calling.
  const std::lock_guard guard(registry.lock);
  if (std::exchange(registry.has_thread_key, false)) pthread_key_delete(registry.thread_key);
  for (Function* function = registry.first_function; function; function = function->next) function->table.clear();
  if (registry.first_function) announceKeptForEver(registry.first_function);
  if (registry.threads) announceKeptForEver(registry.threads);
}

Function* createFunction(const memoize_table& table) {
  const auto text = [](const char* given) { return given ? given : ""; };
  const char* names[] = {text(table.name), text(table.signature), text(table.file)};
  size_t bytes = sizeof(Function);
  for (const char* name : names) bytes += std::strlen(name) + 1;
  void* block = allocateZeroedLines(bytes);
  if (!block) return nullptr;
  auto* const function = new (block) Function;
  char* room = reinterpret_cast<char*>(function + 1);
  for (const char*& name : names) name = std::exchange(room, stpcpy(room, name) + 1);
  function->name = names[0];
  function->signature = names[1];
  function->file = names[2];
  function->line = table.line;
  function->owner = &kThisLibrary;
  return function;
}

Function* registerFunction(memoize_table* table) {
  const std::lock_guard guard(registry.lock);
  if (Function* registered = functionOf(table)) return registered;
  Function* const function = createFunction(*table);
  if (!function) return nullptr;
  function->counters = registry.counter_words;
  // Another copy of the library, with a lock of its own, may be registering the same table.
  void* other = nullptr;
  if (!__atomic_compare_exchange_n(&table->state, &other, function, false, __ATOMIC_ACQ_REL, __ATOMIC_ACQUIRE)) {
    destroy(function);
    return static_cast<Function*>(other);
  }
  registry.counter_words += kOutcomes;
  (registry.last_function ? registry.last_function->next : registry.first_function) = function;
  registry.last_function = function;
  return function;
}

// Also serves a call from a thread's last destructors, after endThread: setting the key again asks for another round.
Thread* registerThread() {
  auto* const thread = create<Thread>();
  if (!thread) return nullptr;
  thread->verifies = settings().verify;
  thread->samples = settings().stats;
  const KeepErrno keep;
  const std::lock_guard guard(registry.lock);
  thread->calls.numberTicketsFor(++registry.threads_seen);
  thread->next = std::exchange(registry.threads, thread);
  if (thread->next) thread->next->previous = thread;
  if (registry.has_thread_key) pthread_setspecific(registry.thread_key, thread);
  if (!settings().disable) this_thread = thread;
  return registered_thread = thread;
}

void growCounters(Thread& thread, size_t needed) {
  const size_t size = std::max(2 * needed, 8 * kOutcomes);
  auto* const grown = static_cast<memoize_word*>(allocateZeroedLines(size * sizeof(memoize_word)));
  if (!grown) return;
  const std::lock_guard guard(registry.lock);
  std::copy_n(thread.counters, thread.counters_size, grown);
  if (this_thread && !thread.verifies) memoize_thread_counters = {grown, size};
  deallocate(std::exchange(thread.counters, grown));
  thread.counters_size = size;
}

// Either may be null for lack of memory.
Caller registerBoth(memoize_table* table) {
  Thread* thread = registered_thread;
  Function* function = functionOf(table);
  if (!thread) {
    static pthread_once_t once = PTHREAD_ONCE_INIT;
    pthread_once(&once, start);
    thread = registerThread();
  }
  if (!function) function = registerFunction(table);
  if (thread && function && function->counters >= thread->counters_size)
    growCounters(*thread, function->counters + kOutcomes);
  return {thread, function};
}

void countBypass(Caller caller) {
  if (!caller.function) return;
  caller.thread ? caller.thread->count(*caller.function, Outcome::Bypass)
                : caller.function->countShared(Outcome::Bypass);
}

}  // namespace

Caller enterSlowly(memoize_table* table) {
  const Caller caller = registerBoth(table);
  if (this_thread && caller.function) return caller;
  countBypass(caller);
  return {};
}

memoize_statistics statisticsOf(Function& function) {
  const std::lock_guard guard(registry.lock);
  const auto total = [&function](Outcome outcome) {
    uint64_t sum = function.shared_counts[static_cast<size_t>(outcome)];
    for (const Thread* thread = registry.threads; thread; thread = thread->next)
      sum += thread->counted(function, outcome);
    return sum;
  };
  const Table::Usage usage = function.table.usage();
  memoize_statistics statistics{};
  statistics.hits = total(Outcome::Hit);
  statistics.misses = total(Outcome::Miss);
  statistics.bypassed = total(Outcome::Bypass);
  statistics.calls = statistics.hits + statistics.misses + statistics.bypassed;
  statistics.entries = usage.entries;
  statistics.bytes = usage.bytes;
  statistics.t_hit_ns = function.time(Step::Hit).nanoseconds();
  statistics.t_miss_ns = function.time(Step::Miss).nanoseconds();
  statistics.t_store_ns = function.time(Step::Store).nanoseconds();
  statistics.t_compute_ns = function.time(Step::Compute).nanoseconds();
  return statistics;
}

Function* firstFunction() {
  const ReadGuard guard(registry.lock);
  return registry.first_function;
}

Function* nextFunction(const Function& function) {
  const ReadGuard guard(registry.lock);
  return function.next;
}

}  // namespace memoize::runtime

using namespace memoize::runtime;  // NOLINT(google-build-using-namespace)

void memoize_bypass(memoize_table* table) noexcept { countBypass(registerBoth(table)); }

memoize_statistics memoize_table_statistics(const memoize_table* table) noexcept {
  Function* const function = functionOf(table);
  return function ? statisticsOf(*function) : memoize_statistics{};
}
