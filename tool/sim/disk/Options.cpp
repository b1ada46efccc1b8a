#include "sim/disk/Options.h"

#include "llvm/ADT/StringExtras.h"

#include <cmath>

namespace memoize {
namespace {

using llvm::Error;
using llvm::StringRef;

Take setWithin(llvm::StringLiteral option, double most, const char* what, std::function<void(double)> set) {
  return [=, set = std::move(set)](StringRef text) -> Error {
    double number = 0;
    if (!llvm::to_float(text, number) || !(number >= 0 && number <= most))
      return llvm::createStringError(option + " needs " + what + ", not '" + text + "'");
    set(number);
    return Error::success();
  };
}

}  // namespace

void DiskOptions::addFlags(std::vector<Flag>& flags) {
  const auto add = [&flags](std::string& given, Flag flag) {
    flag.take = [&given, name = flag.name, take = std::move(flag.take)](StringRef value) {
      given = name;
      return take(value);
    };
    flags.push_back(std::move(flag));
  };
  const Take addWriting = [this](StringRef name) {
    return setChoice<Writing>("--write-policy", writings.emplace_back(),
                              {{kWritingNames[0], Writing::Through},
                               {kWritingNames[1], Writing::Back},
                               {kWritingNames[2], Writing::Eager},
                               {kWritingNames[3], Writing::Deferred}})(name);
  };
  add(diskFlag_, {"--disk", "FILE", "Disks: parameters in place of the Ultrastar 36Z15's", setText(modelFile)});
  add(diskFlag_, {"--dpm", "NAME", "Disks: power management, threshold (default) or oracle",
                  setChoice<Management>("--dpm", management,
                                        {{"threshold", Management::Threshold}, {"oracle", Management::Oracle}})});
  add(diskFlag_,
      {"--write-policy", "A,B", "Disks: write-through (default), write-back, wbeu or wtdu", forEachItem(addWriting)});
  add(diskFlag_, {"--pending", "N", "Disks: blocks at which wbeu and wtdu wake one (default: 1024)",
                  setCount("--pending", mostPending)});
  add(diskFlag_, {"--opg-threshold", "J", "Disks: penalties below this are equal (default: one request's)",
                  setWithin("--opg-threshold", HUGE_VAL, "joules", [this](double joules) { opgThreshold = joules; })});

  flags.push_back(
      {"--generate", "NAME", "Print a workload for disks as CSV: exponential or pareto",
       setChoice<std::optional<Arrivals>>("--generate", workload,
                                          {{"exponential", Arrivals::Exponential}, {"pareto", Arrivals::Pareto}})});
  const Take setSeed = [this](StringRef text) -> Error {
    return text.getAsInteger(10, shape.seed)
               ? llvm::createStringError("--seed needs a whole number, not '" + text + "'")
               : Error::success();
  };
  add(workloadFlag_, {"--seed", "N", "Workloads: the seed (default: 1)", setSeed});
  add(workloadFlag_,
      {"--requests", "N", "Workloads: how many (default: 1000000)", setCount("--requests", shape.requests)});
  add(workloadFlag_,
      {"--write-ratio", "R", "Workloads: the share of writes (default: 0.2)",
       setWithin("--write-ratio", 1, "a number from 0 to 1", [this](double ratio) { shape.writeRatio = ratio; })});
  add(workloadFlag_, {"--gap", "SECONDS", "Workloads: the mean time between requests (default: 0.1)",
                      setPositive("--gap", shape.meanGap)});
}

Error DiskOptions::check(bool isOfDisks) const {
  if (!isOfDisks && !diskFlag_.empty()) return llvm::createStringError(diskFlag_ + " goes with --energy disk");
  if (!workload && !workloadFlag_.empty()) return llvm::createStringError(workloadFlag_ + " goes with --generate");
  return Error::success();
}

}  // namespace memoize
