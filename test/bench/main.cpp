// Times rewritten functions and their peers in one run, with repetitions interleaved. docs/benchmarks.md has the
// method.

#include <unistd.h>
#include <xxhash.h>
#ifdef __x86_64__
#include <xxh_x86dispatch.h>  // gives the peer the same wide vectors as ours
#endif

#include <algorithm>
#include <chrono>
#include <cstdio>
#include <cstring>
#include <fstream>
#include <memory>
#include <random>
#include <shared_mutex>
#include <span>

#include "process/registry.h"
#include "subjects.h"
#include "summary.h"

namespace {

using Keys = std::vector<uint64_t>;
namespace runtime = memoize::runtime;

constexpr size_t kFew = 1000;
constexpr size_t kMany = 1000000;

// The table of a rewritten function is local to it, and can be reached only through the library.
runtime::Function* functionNamed(std::string_view name) {
  runtime::Function* function = runtime::firstFunction();
  while (function && function->name != name) function = runtime::nextFunction(*function);
  return function;
}

const std::pair<std::string, Subject> kSubjects[] = {
    {"C++", {cppFewKeys, cppManyKeys, cppNewKeys, [] { memoize_clear("cppNew"); }}},
    {"C", {c_few_keys, c_many_keys, c_new_keys, [] { memoize_clear("c_new"); }}},
    {"C++, full budget", {fullFewKeys, fullManyKeys, nullptr, nullptr}},
    {"boost", kBoost},
    {"libcuckoo", kCuckoo},
    {"tbb", kTbb},
    {"uthash", kUthash}};

Keys randomKeys(size_t count) {
  Keys keys(count);
  std::ranges::generate(keys, std::mt19937_64(count));
  return keys;
}

// Leaves a table as a full budget does, with every group full from evictions, and returns so many of its keys.
Keys survivors(size_t count, Loop* loop, const char* name) {
  const size_t budget = memoize_get_budget();
  Keys keys = randomKeys(4 * count);
  memoize_set_budget(count * 24 + (8 << 10));
  loop(keys.data(), keys.size());
  memoize_set_budget(budget);
  runtime::Table& table = functionNamed(name)->table;
  std::erase_if(keys, [&](uint64_t key) {
    memoize_word words[] = {key, 0};
    return table.findSmall(words, {1, 1}) == 0;
  });
  keys.resize(count);
  return keys;
}

// In an order unrelated to that of insertion, and too long for the branch predictor to learn.
template <class Key>
std::vector<Key> visits(const std::vector<Key>& keys, size_t at_least) {
  std::vector<Key> sequence;
  while (sequence.size() < at_least) sequence.insert(sequence.end(), keys.begin(), keys.end());
  std::ranges::shuffle(sequence, std::mt19937_64(1));
  return sequence;
}

// Times from the first thread's start to the last one's end. The library's own figure is the mean over threads, which
// would look the same if they had run one after the other. A wrong sum leaves the counter out, which is a failure.
template <class Pass>
void measure(benchmark::State& state, size_t calls, uint64_t expected, Pass pass) {
  using Clock = std::chrono::steady_clock;
  struct Share {
    Clock::time_point start, end;
    bool right = true;
  };
  static Share shares[2];
  Share mine;
  for ([[maybe_unused]] auto iteration : state) {
    if (mine.start == Clock::time_point()) mine.start = Clock::now();
    mine.right = pass() == expected && mine.right;
    mine.end = Clock::now();
    shares[state.thread_index()] = mine;
  }
  // The threads wait for each other as they leave the loop.
  if (state.thread_index() != 0) return;
  const Share& other = shares[state.threads() - 1];
  const std::chrono::duration<double, std::nano> time =
      std::max(mine.end, other.end) - std::min(mine.start, other.start);
  if (mine.right && other.right)
    state.counters[kNanoseconds] = time.count() / static_cast<double>(calls * state.iterations() * state.threads());
}

// Many short repetitions, so that some have the machine to themselves.
void repeatOften(benchmark::internal::Benchmark* benchmark) { benchmark->MinTime(0.003)->Repetitions(100); }

template <class Run>
benchmark::internal::Benchmark* add(const std::string& name, const Run& run) {
  return benchmark::RegisterBenchmark(name.c_str(), run)->UseRealTime();
}

void addHits(const Keys& keys, Loop* Subject::* which) {
  const size_t count = keys.size();
  // Each thread has its own order, or one would fetch the other's entries into the shared cache.
  const Keys forwards = visits(keys, 1 << 16);
  const auto orders =
      std::make_shared<std::array<Keys, 2>>(std::array{forwards, Keys(forwards.rbegin(), forwards.rend())});
  const uint64_t expected = sumOver<scramble>(forwards.data(), forwards.size());
  for (const auto& [name, subject] : kSubjects) {
    Loop* const loop = subject.*which;
    for (int pass = 0; pass < 4; ++pass) loop(keys.data(), keys.size());
    auto* const added = add("hit " + std::to_string(count) + "/" + name, [=](benchmark::State& state) {
      const Keys& order = (*orders)[state.thread_index()];
      measure(state, order.size(), expected, [&] { return loop(order.data(), order.size()); });
    });
    added->DenseThreadRange(1, 2);
    if (count == kFew) repeatOften(added);
  }
}

// A million keys into an empty table, growth included.
void addMisses() {
  const auto keys = std::make_shared<Keys>(randomKeys(kMany));
  for (const auto& [name, subject] : kSubjects) {
    if (!subject.new_keys) continue;
    add("miss/" + name,
        [keys, &subject](benchmark::State& state) {
          if (state.thread_index() == 0) subject.forget_new_keys();
          const size_t count = kMany / state.threads();
          const uint64_t* const share = keys->data() + count * state.thread_index();
          measure(state, count, sumOver<scramble>(share, count), [&] { return subject.new_keys(share, count); });
        })
        ->Iterations(1)
        ->DenseThreadRange(1, name == "boost" ? 1 : 2);
  }
}

void addStrings() {
  std::vector<std::string> keys;
  for (const uint64_t key : randomKeys(kFew)) keys.push_back(std::to_string(key).append(32, '.').substr(0, 32));
  keys = visits(keys, 1 << 14);
  for (const auto& [name, loop] :
       {std::pair("C++", &cppStrings), {"boost", &boostStrings}, {"libcuckoo", &cuckooStrings}}) {
    loop(keys);
    add(std::string("32-byte string/") + name,
        [keys, loop](benchmark::State& state) {
          measure(state, keys.size(), keys.size() * scramble(32), [&] { return loop(keys); });
        })
        ->DenseThreadRange(1, 2)
        ->Apply(repeatOften);
  }
}

void addArray() {
  const Keys key = randomKeys((1 << 20) / sizeof(uint64_t));
  add("1 MB key/C++", [key](benchmark::State& state) {
    measure(state, 1, scramble(key.back()), [&] { return cppArray(key.data(), key.size()); });
  })->Apply(repeatOften);
  add("1 MB key/XXH3 and memcmp", [key, stored = key](benchmark::State& state) {
    measure(state, 1, 0, [&] {
      benchmark::DoNotOptimize(XXH3_64bits(key.data(), 1 << 20));
      return static_cast<uint64_t>(std::memcmp(key.data(), stored.data(), 1 << 20));
    });
  })->Apply(repeatOften);
}

template <class Lock>
void addLock(const std::string& name) {
  add("write lock/" + name, [](benchmark::State& state) {
    Lock lock;
    measure(state, kFew, kFew, [&] {
      uint64_t held = 0;
      while (held < kFew) {
        const std::lock_guard guard(lock);
        ++held;
      }
      return held;
    });
  });
}

double residentBytes() {
  double size = 0;
  double resident = 0;
  std::ifstream("/proc/self/statm") >> size >> resident;
  return resident * static_cast<double>(sysconf(_SC_PAGESIZE));
}

Memory measureMemory(const Keys& keys) {
  const double before = residentBytes();
  for (int pass = 0; pass < 2; ++pass) cppManyKeys(keys.data(), keys.size());
  const memoize_statistics statistics = memoize_get_statistics("cppMany");
  const auto entries = static_cast<double>(statistics.entries);
  return {static_cast<double>(statistics.bytes) / entries, (residentBytes() - before) / entries};
}

}  // namespace

int main(int argc, char** argv) {
  // Defaults come first so that the command line overrides them.
  std::string defaults[] = {"--benchmark_repetitions=15", "--benchmark_min_time=0.05",
                            "--benchmark_enable_random_interleaving=true"};
  std::vector<char*> arguments(argv, argv + argc);
  for (std::string& flag : defaults) arguments.insert(arguments.begin() + 1, flag.data());
  int count = static_cast<int>(arguments.size());
  benchmark::Initialize(&count, arguments.data());
  if (benchmark::ReportUnrecognizedArguments(count, arguments.data())) return 2;

  const Keys few = survivors(kFew, fullFewKeys, "fullFew");
  const Keys many = survivors(kMany, fullManyKeys, "fullMany");
  const Memory memory = measureMemory(many);
  addHits(few, &Subject::few_keys);
  addHits(many, &Subject::many_keys);
  addMisses();
  addStrings();
  addArray();
  addLock<runtime::RwLock>("ours");
  addLock<std::shared_mutex>("pthread");

  Summary summary;
  benchmark::RunSpecifiedBenchmarks(&summary);
  summary.print(memory);
  // A slow moment of the machine may turn one off. That can only make its figures worse.
  for (runtime::Function* function = runtime::firstFunction(); function; function = runtime::nextFunction(*function)) {
    const memoize_statistics counts = memoize_get_statistics(function->name);
    if (counts.bypassed != 0)
      std::printf("%s was off for %lu of %lu calls.\n", function->name, counts.bypassed, counts.calls);
  }
  return summary.failed() ? 1 : 0;
}
