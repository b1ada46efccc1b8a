// Collects the runs of all benchmarks and sets the results beside their targets.

#pragma once

#include <benchmark/benchmark.h>

#include <map>
#include <string>
#include <vector>

// A benchmark reports how many calls an iteration makes in the counter of this name.
inline constexpr char kCalls[] = "calls";

struct Memory {
  double reported_per_entry, resident_per_entry;
};

class Summary : public benchmark::BenchmarkReporter {
 public:
  bool ReportContext(const Context& context) override;
  void ReportRuns(const std::vector<Run>& runs) override;

  void print(Memory memory) const;
  bool failed() const { return failed_; }

 private:
  // Nanoseconds of wall time for each call of all threads together; NaN if it was not run. The fastest repetition,
  // since whatever else the machine does can only add time.
  double best(const std::string& name, int threads = 1) const;

  void printTimes() const;
  void printTargets(const std::string& subject) const;

  std::map<std::pair<std::string, int>, double> best_;
  bool failed_ = false;
};
