#include "process/registry.h"

#include <link.h>
#include <memoize/memoize.h>
#include <pthread.h>

#include <cstdlib>

#include "call/guard.h"
#include "process/memory_limit.h"
#include "process/settings.h"
#include "profile/report.h"
#include "support/float_scope.h"
#include "tradeoff/tradeoff.h"

__thread memoize_counters memoize_thread_counters;

// The linker's name for the header of the module that this copy of the library is in.
// NOLINTNEXTLINE(bugprone-reserved-identifier)
extern "C" [[gnu::weak, gnu::visibility("hidden")]] const ElfW(Ehdr) __ehdr_start;

namespace memoize::runtime {

const char kThisLibrary = 0;

namespace {

// A module that links any entry point gets them all. Otherwise a shared library could take some from the executable's
// copy of the runtime and the rest from its own.
[[gnu::used]] constexpr struct {
  decltype(&memoize_small_lookup) small;
  decltype(&memoize_lookup) parts;
  decltype(&memoize_begin) engine;
  decltype(&memoize_clear) control;
  decltype(&memoize_guard) guards;
  decltype(&memoize_renew) states;
} kEntryPoints = {memoize_small_lookup, memoize_lookup, memoize_begin, memoize_clear, memoize_guard, memoize_renew};

struct Registry {
  RwLock lock;
  Function* first_function = nullptr;
  Function* last_function = nullptr;
  size_t functions = 0;
  Budget* budget = nullptr;  // on the heap, because a table may outlive the library that registered it
  Thread* threads = nullptr;
  uint64_t threads_seen = 0;
  pthread_key_t thread_key{};
  bool has_thread_key = false;
  bool exiting = false;
  bool unloading = false;
};
constinit Registry registry;

void endThread(void* record) {
  auto* const thread = static_cast<Thread*>(record);
  memoize_thread_counters = {};
  this_thread = nullptr;
  {
    const std::lock_guard guard(registry.lock);
    for (Function* function = registry.first_function; function; function = function->next) {
      const Ledger* const ledger = thread->ledgerOf(*function);
      if (!ledger) continue;
      for (size_t i = 0; i < kOutcomes; ++i) function->shared_counts[i] += ledger->ownCount(Outcome(i));
      function->shared_saved += ledger->saved();
    }
    (thread->previous ? thread->previous->next : registry.threads) = thread->next;
    if (thread->next) thread->next->previous = thread->previous;
  }
  // A function may be called only by threads that end before they would settle.
  for (Function* function = firstFunction(); function; function = nextFunction(*function)) {
    const Ledger* const ledger = thread->ledgerOf(*function);
    if (ledger && ledger->ownCount(Outcome::Hit) + ledger->ownCount(Outcome::Miss) != 0) settle({*thread, *function});
  }
  if (thread->trace) thread->trace->destroy();
  deallocate(thread->ledgers);
  destroy(thread);
}

void lockAll() {
  registry.lock.lock();
  for (Function* function = registry.first_function; function; function = function->next) {
    function->account_lock.lock();
    function->table.lock();
  }
}

void unlockAll() {
  for (Function* function = registry.first_function; function; function = function->next) {
    function->table.unlock();
    function->account_lock.unlock();
  }
  registry.lock.unlock();
}

// The child keeps the entries but counts from zero, so that the statistics of all processes add up.
void startChild() {
  for (Function* function = registry.first_function; function; function = function->next) {
    for (auto& count : function->shared_counts) count = 0;
    function->shared_saved = function->restored = function->unstored = 0;
    if (function->profile) new (function->profile) Profile();
    for (Mean& mean : function->times) mean.reset();
    function->table.forgetEvictions();
  }
  for (Thread* thread = registry.threads; thread; thread = thread->next)
    std::fill_n(thread->ledgers, thread->ledger_count, Ledger());
  forgetFlights();
  if (settings().trace_file[0]) restartTrace(this_thread ? this_thread->trace : nullptr);
  if (this_thread) this_thread->pilot = Pilot::ofThisThread(this_thread->pilot.number);
  unlockAll();
}

bool isInExecutable() {
  return &__ehdr_start && reinterpret_cast<uintptr_t>(&__ehdr_start) + __ehdr_start.e_phoff == auxiliaryValue(AT_PHDR);
}

void startOnce() {
  static pthread_once_t once = PTHREAD_ONCE_INIT;
  pthread_once(&once, [] {
    const KeepErrno keep;
    const NoReentry no_reentry;
    if (!hasHeap()) warn("computing without tables: the program defines malloc and is linked statically");
    Clock::calibrate();
    registry.has_thread_key = pthread_key_create(&registry.thread_key, endThread) == 0;
    pthread_atfork(lockAll, unlockAll, startChild);
    // An executable is never unloaded, and is spared atexit, which may call its malloc.
    if (!isInExecutable()) std::atexit([] { registry.exiting = true; });
  });
}

// At exit, handlers given to atexit run before this; at dlclose, after it. The one exception, a first call made while
// the program's libraries are being initialised, makes an exit look like a dlclose, which costs only time.
[[gnu::destructor]] void noticeUnloading() { registry.unloading = !registry.exiting && !isInExecutable(); }

// Runs after the destructors of the module's static objects, whose calls are therefore counted.
[[gnu::destructor(101)]] void finish() {
  const KeepErrno keep;
  if (settings().stats) writeReport(settings());
  if (settings().trace_file[0] && firstFunction()) finishTrace();
  if (!registry.unloading) return;
  // The records stay, as they must if this is an exit after all and other threads are still calling.
  const std::lock_guard guard(registry.lock);
  if (std::exchange(registry.has_thread_key, false)) pthread_key_delete(registry.thread_key);
  for (Function* function = registry.first_function; function; function = function->next) function->table.clear();
  if (registry.first_function) announceKeptForEver(registry.first_function);
  if (registry.budget) announceKeptForEver(registry.budget);
  if (registry.threads) announceKeptForEver(registry.threads);
}

// Needs the registry's lock.
Budget* createBudgetOnce() {
  const std::optional<size_t> given = settings().budget;
  if (!registry.budget)
    registry.budget =
        create<Budget>(given ? *given : static_cast<size_t>(std::min<uint64_t>(memoryLimit(), SIZE_MAX) / 4));
  return registry.budget;
}

const memoize_lasting* lastingOf(const memoize_table& table) {
  return table.options & (MEMOIZE_PERSIST | MEMOIZE_SHARED) && !settings().disable ? table.lasting : nullptr;
}

Function* createFunction(const memoize_table& table, Keeper* keeper) {
  Budget* const budget = createBudgetOnce();
  if (!budget) return nullptr;
  const auto text = [](const char* given) { return given ? given : ""; };
  const char* names[] = {text(table.name), text(table.signature), text(table.file)};
  size_t bytes = sizeof(Function);
  for (const char* name : names) bytes += std::strlen(name) + 1;
  void* block = allocateZeroedLines(bytes);
  if (!block) return nullptr;
  const size_t min_hits = keeper && table.options & MEMOIZE_PERSIST ? table.lasting->min_hits : 0;
  auto* const function =
      new (block) Function(*budget, {Policy(table.options & MEMOIZE_POLICY_BITS), table.capacity,
                                     static_cast<uint16_t>(std::min<size_t>(min_hits, MEMOIZE_MOST_MIN_HITS))});
  char* room = reinterpret_cast<char*>(function + 1);
  for (const char*& name : names) name = std::exchange(room, std::copy_n(name, std::strlen(name) + 1, room));
  function->name = names[0];
  function->signature = names[1];
  function->file = names[2];
  function->line = table.line;
  function->owner = &kThisLibrary;
  function->adapts =
      settings().adapt && !settings().verify && !settings().trace_file[0] && !(table.options & MEMOIZE_ALWAYS);
  function->digests = (table.options & MEMOIZE_DIGEST) != 0;
  function->off = settings().disable;
  function->keeper = keeper;
  if (settings().stats_file[0]) function->profile = create<Profile>();
  if (keeper) function->bulk_credit = kBulkAllowance;
  function->is_guarded = (table.options & MEMOIZE_GUARDED) != 0;
  function->watches_all_threads = (table.options & MEMOIZE_GUARDED_IN_ALL_THREADS) == MEMOIZE_GUARDED_IN_ALL_THREADS;
  if (function->is_guarded) checkNeeds(*function, table);
  return function;
}

Function* registerFunction(memoize_table* table) {
  // With no lock held, since it may load a library. Threads that race here get the same keeper.
  const memoize_lasting* const lasting = lastingOf(*table);
  auto* const keeper = lasting ? static_cast<Keeper*>(lasting->open(table)) : nullptr;
  const std::lock_guard guard(registry.lock);
  if (Function* registered = functionOf(table)) return registered;
  Function* const function = createFunction(*table, keeper);
  if (!function) return nullptr;
  function->ledger = registry.functions;
  // Another copy of the library, with a lock of its own, may be registering the same table.
  void* other = nullptr;
  if (!__atomic_compare_exchange_n(&table->state, &other, function, false, __ATOMIC_ACQ_REL, __ATOMIC_ACQUIRE)) {
    deallocate(function->profile);
    destroy(function);
    return static_cast<Function*>(other);
  }
  ++registry.functions;
  function->table.enlist();
  // The inline path takes a valid offset to mean that there is a view.
  __atomic_store_n(&table->view, function->table.view(), __ATOMIC_RELEASE);
  __atomic_store_n(&table->counters, function->ledger * kLedgerWords, __ATOMIC_RELEASE);
  (registry.last_function ? registry.last_function->next : registry.first_function) = function;
  registry.last_function = function;
  return function;
}

// Also serves a call from a thread's last destructors, after endThread: setting the key again asks for another round.
Thread* registerThread() {
  auto* const thread = create<Thread>();
  if (!thread) return nullptr;
  thread->verifies = settings().verify;
  thread->disabled = settings().disable;
  thread->profiles = settings().stats_file[0] != '\0';
  if (settings().trace_file[0]) thread->trace = TraceBuffer::create();
  thread->probed_at = Clock::now();
  const KeepErrno keep;
  const std::lock_guard guard(registry.lock);
  thread->pilot = Pilot::ofThisThread(++registry.threads_seen);
  thread->random = Random(registry.threads_seen);
  thread->calls.numberTicketsFor(registry.threads_seen);
  thread->next = std::exchange(registry.threads, thread);
  if (thread->next) thread->next->previous = thread;
  if (registry.has_thread_key) {
    const NoReentry no_reentry;
    pthread_setspecific(registry.thread_key, thread);
  }
  return this_thread = thread;
}

void growLedgers(Thread& thread, size_t needed) {
  const size_t count = std::max<size_t>(needed + needed / 2, 4);
  auto* const grown = static_cast<Ledger*>(allocateZeroedLines(count * sizeof(Ledger)));
  if (!grown) return;
  const std::lock_guard guard(registry.lock);
  std::copy_n(thread.ledgers, thread.ledger_count, grown);
  memoize_thread_counters = {reinterpret_cast<memoize_word*>(grown), count * kLedgerWords};
  deallocate(std::exchange(thread.ledgers, grown));
  thread.ledger_count = count;
}

}  // namespace

Caller enterSlowly(memoize_table* table) {
  if (is_reentry_barred) return {};
  startOnce();
  Thread* const thread = this_thread ? this_thread : registerThread();
  Function* function = functionOf(table);
  // Threads that race here each name it.
  if (!function) {
    function = registerFunction(table);
    if (function && settings().trace_file[0]) traceFunction(*function);
  }
  if (!thread || !function) {
    if (function) function->countShared(Outcome::Bypass);
    return {};
  }
  if (function->ledger >= thread->ledger_count) growLedgers(*thread, function->ledger + 1);
  return {*thread, *function};
}

bool isUnloading() { return registry.unloading; }

Budget* theBudget() {
  startOnce();
  const std::lock_guard guard(registry.lock);
  return createBudgetOnce();
}

memoize_statistics statisticsOf(Function& function) {
  const FloatScope float_scope;
  const Usage usage = function.table.usage();
  const std::lock_guard guard(registry.lock);
  const auto total = [&function](Outcome outcome) {
    uint64_t sum = function.shared_counts[static_cast<size_t>(outcome)];
    for (const Thread* thread = registry.threads; thread; thread = thread->next)
      if (const Ledger* ledger = thread->ledgerOf(function)) sum += ledger->counted(outcome);
    return sum;
  };
  memoize_statistics statistics{};
  statistics.hits = total(Outcome::Hit);
  statistics.misses = total(Outcome::Miss);
  statistics.bypassed = total(Outcome::Bypass);
  statistics.calls = statistics.hits + statistics.misses + statistics.bypassed;
  statistics.entries = usage.entries;
  statistics.bytes = usage.bytes;
  statistics.evictions = usage.evictions;
  statistics.t_hit_ns = function.time(Step::Hit).nanoseconds();
  statistics.t_miss_ns = function.time(Step::Miss).nanoseconds();
  statistics.t_store_ns = function.time(Step::Store).nanoseconds();
  statistics.t_compute_ns = function.time(Step::Compute).nanoseconds();
  statistics.off = function.isOff();
  return statistics;
}

uint64_t savedBy(const Function& function) {
  const std::lock_guard guard(registry.lock);
  uint64_t sum = function.shared_saved;
  for (const Thread* thread = registry.threads; thread; thread = thread->next)
    if (const Ledger* ledger = thread->ledgerOf(function)) sum += ledger->saved();
  return sum;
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

void memoize_bypass(memoize_table* table) noexcept {
  if (const Caller caller = enter(table); caller.thread) caller.count(Outcome::Bypass);
}
