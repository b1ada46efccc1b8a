// Collects the runs of all benchmarks and sets the results beside their targets.

#pragma once

#include <benchmark/benchmark.h>

#include <map>
#include <string>
#include <vector>

// The counter in which a benchmark reports wall time divided by the calls of all threads.
inline constexpr char kNanoseconds[] = "ns";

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
  // The fastest repetition, since whatever else the machine does can only add time. NaN if there was none.
  double best(const std::string& name, int threads = 1) const;

  void printTimes() const;
  void printTargets(const std::string& subject) const;

  std::map<std::pair<std::string, int>, double> best_;
  bool failed_ = false;
};
