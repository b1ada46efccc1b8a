#include "summary.h"

#include <algorithm>
#include <cmath>
#include <cstdio>
#include <iostream>

#include "target.h"

bool Summary::ReportContext(const Context& context) {
  PrintBasicContext(&std::cout, context);
  return true;
}

void Summary::ReportRuns(const std::vector<Run>& runs) {
  for (const Run& run : runs) {
    if (run.run_type != Run::RT_Iteration) continue;
    const auto counter = run.counters.find(kNanoseconds);
    if (counter == run.counters.end()) {
      std::printf("%s gave wrong answers\n", run.benchmark_name().c_str());
      failed_ = true;
      continue;
    }
    const double time = counter->second;
    double& best = best_.try_emplace({run.run_name.function_name, run.threads}, time).first->second;
    best = std::min(best, time);
  }
}

double Summary::best(const std::string& name, int threads) const {
  const auto found = best_.find({name, threads});
  return found != best_.end() ? found->second : std::nan("");
}

void Summary::printTimes() const {
  std::printf("\n%-40s %10s %10s\n", "nanoseconds for each call", "1 thread", "2 threads");
  for (const auto& [key, time] : best_) {
    if (key.second != 1) continue;
    std::printf("%-40s %10.2f", key.first.c_str(), time);
    if (!std::isnan(best(key.first, 2))) std::printf(" %10.2f", best(key.first, 2));
    std::printf("\n");
  }
}

void Summary::printTargets(const std::string& subject) const {
  for (const int threads : {1, 2}) {
    const std::string on = threads == 1 ? ", 1 thread" : ", 2 threads";
    for (const std::string kind : {"hit 1000", "hit 1000000"}) {
      const auto time = [&](const std::string& of) { return best(kind + "/" + of, threads); };
      const std::string what = subject + ": " + kind + " keys" + on;
      printTarget(what + " / unlocked Boost", time(subject) / time("boost"), Bound::AtMost, 1.5);
      printTarget(what + " / best thread-safe peer",
                  time(subject) / std::min({time("libcuckoo"), time("tbb"), time("uthash")}), Bound::AtMost, 0.5);
    }
    printTarget(subject + ": miss and insert" + on + " / libcuckoo",
                best("miss/" + subject, threads) / best("miss/libcuckoo", threads), Bound::AtMost, 1);
  }
  printTarget(subject + ": speed-up of 2 threads at 1000 keys",
              best("hit 1000/" + subject) / best("hit 1000/" + subject, 2), Bound::AtLeast, 1.8,
              "Boost: " + std::to_string(best("hit 1000/boost") / best("hit 1000/boost", 2)).substr(0, 4));
}

void Summary::print(Memory memory) const {
  printTimes();
  std::printf("\n%-76s %6s  %s\n", "ratio", "", "target");
  printTargets("C++");
  printTargets("C");
  printTargets("C++, full budget");
  printTarget("1 MB key / one XXH3 pass and one memcmp", best("1 MB key/C++") / best("1 MB key/XXH3 and memcmp"),
              Bound::AtMost, 1.3);
  printTarget("bytes for each of a million entries, as reported", memory.reported_per_entry, Bound::AtMost, 48);
  printTarget("bytes for each of a million entries, resident", memory.resident_per_entry, Bound::AtMost, 48);
}
