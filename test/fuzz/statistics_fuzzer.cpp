// libFuzzer's target for reading, merging and assessing statistics. Few mutations leave JSON valid, so each input is
// read as it is, and again as choices among extreme values for the fields of a well-formed file.

#include <cmath>

#include "profile/sketch.h"
#include "readers.h"
#include "report/Assessment.h"

namespace memoize::fuzz {
namespace {

using llvm::StringRef;

std::string fileChosenBy(StringRef choices) {
  constexpr std::size_t kMostFunctions = 3;
  std::string functions;
  for (std::size_t count = 0; count < kMostFunctions && !choices.empty(); ++count) {
    const auto choose = [&](std::initializer_list<const char*> keys, llvm::ArrayRef<std::string> values) {
      for (const char* key : keys) {
        const unsigned char choice = choices.empty() ? 0 : choices.front();
        choices = choices.substr(1);
        if (const std::string& value = values[choice % values.size()]; !value.empty())
          functions += std::string("\"") + key + "\":" + value + ",";
      }
    };
    const auto sketch = [](char rank) { return '"' + std::string(runtime::Sketch::kRegisters, rank) + '"'; };
    functions += count == 0 ? "{" : ",{";
    choose({"name"}, {"\"f\"", "\"g\""});
    choose({"hits", "misses", "bypassed", "entries", "bytes", "evictions"},
           {"0", "1", "9", "1000", "1e6", "1e12", "2e15"});
    choose({"t_hit_ns", "t_miss_ns", "t_store_ns", "t_compute_ns"}, {"0", "5e-324", "10", "1e3", "1e5", "1e9", "1e24"});
    choose({"own_ns", "avoided_ns", "hits_ns", "misses_ns", "bypasses_ns"}, {"", "", "0", "5e-324", "1e9", "1e24"});
    choose({"off", "lasting", "hits_inside"}, {"", "true"});
    choose({"recursion"}, {"", "\"chain\"", "\"tree\""});
    choose({"keys"}, {"", sketch('0'), sketch('3'), sketch('Z')});
    functions.back() = '}';
  }
  return R"({"version":1,"functions":[)" + functions + "]}";
}

bool isFraction(double number) { return number >= 0 && number <= 1; }

void check(std::vector<Measured> functions) {
  const std::vector<Assessment> all = assess(std::move(functions));
  for (const Assessment& one : all) {
    const Measured& m = one.measured;
    expect(m.calls == m.hits + m.misses + m.bypassed, "calls are the sum of hits, misses and bypassed");
    for (const double time : {m.tHit, m.tMiss, m.tStore, m.tCompute, m.own, m.avoided, m.inHits, m.inMisses})
      expect(std::isfinite(time) && time >= 0, "times are finite and not negative");
    expect(isFraction(one.alpha) && isFraction(one.breakEven), "alpha and its break-even are fractions");
    expect(one.savedSeconds <= m.avoided / 1e9, "no more is saved than was avoided");
    expect(!one.reason.empty() && *one.verdict() != '\0', "a verdict has a reason");
  }
  expect(std::ranges::is_sorted(all, std::greater(), &Assessment::savedSeconds), "the largest saving is first");
  expect(std::isfinite(totalOf(all).savedSeconds), "the whole saving is finite");
}

void read(StringRef file) {
  const std::string path = fileWith(file);
  llvm::Expected<Statistics> once = readStatistics(path);
  if (!once) return void(checkedMessage(once.takeError(), path));
  check(once->functions);
  llvm::Expected<Statistics> twice = readStatistics({path, path});
  if (!twice) {
    expect(StringRef(checkedMessage(twice.takeError(), path)).contains("limit of 2^53"), "only a sum stops a merge");
    return;
  }
  expect(twice->functions.size() == once->functions.size(), "a function merges with itself");
  for (const auto& [one, two] : llvm::zip(once->functions, twice->functions))
    expect(two.calls == 2 * one.calls && two.processes == 2 && two.keys == one.keys, "two equal runs count double");
  check(std::move(twice->functions));
}

}  // namespace
}  // namespace memoize::fuzz

extern "C" int LLVMFuzzerTestOneInput(const unsigned char* data, std::size_t size) {
  using namespace memoize::fuzz;  // NOLINT(google-build-using-namespace)
  const llvm::StringRef file(reinterpret_cast<const char*>(data), size);
  read(file);
  read(fileChosenBy(file));
  return 0;
}
