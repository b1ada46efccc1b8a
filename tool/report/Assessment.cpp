#include "report/Assessment.h"

#include <array>

#include "llvm/ADT/STLExtras.h"
#include "llvm/Support/MathExtras.h"
#include "support/TextTable.h"
#include "support/Units.h"

namespace memoize {
namespace {

constexpr double kMeasurable = 1e6;       // nanoseconds
constexpr double kMeasurableShare = 0.1;  // of the function's plain time
constexpr double kTimingError = 40;       // of one call, which cannot overlap with its neighbours while it is timed
constexpr double kWorthADisk = 2e4;       // for one result
constexpr double kWorthAHint = 1e9;       // of computing in each process, without a sign that other runs repeat it
constexpr double kColdStart = 1e5;        // what making the table may add to the first steps of a recursion
constexpr double kSketchError = 0.15;     // three standard errors
constexpr std::uint64_t kFewMisses = 16;

std::string showTime(double nanoseconds) { return showSeconds(nanoseconds / 1e9); }

class Assessor {
 public:
  explicit Assessor(Measured measured)
      : result_{.measured = std::move(measured), .reason = {}},
        m_(result_.measured),
        hits_(static_cast<double>(m_.hits)),
        misses_(static_cast<double>(m_.misses)),
        stepCost_(m_.misses == 0 ? 0 : m_.own / misses_),
        missPrice_(m_.misses == 0 ? 0 : m_.inMisses / misses_) {}

  Assessment run() {
    result_.alpha = m_.hits == 0 ? 0 : hits_ / (hits_ + misses_);
    const double loss = m_.tMiss + m_.tStore;
    const double gain = (m_.misses == 0 && m_.hits != 0 ? m_.avoided / hits_ : m_.tCompute) - m_.tHit;
    if (gain > 0) result_.breakEven = loss / (loss + gain);

    // The steps of such a chain are too quick to time in a row, so a hit is credited with only one.
    const double warmStep = std::max(0.0, stepCost_ - kColdStart / std::max(misses_, 1.0));
    // A few misses that made the tables of their callees are never timed again.
    const bool wasOnlyCold = m_.hitsInside && warmStep == 0 && m_.misses <= kFewMisses;
    isBlurred_ = m_.misses != 0 && (wasOnlyCold || (m_.recursion == Measured::Chain && warmStep < 2 * missPrice_));
    saved_ =
        (isBlurred_ ? std::min(m_.avoided, hits_ * warmStep) : m_.avoided) - m_.inHits - m_.inMisses - m_.inBypasses;
    result_.savedSeconds = (saved_ > timingError() ? saved_ : std::min(saved_, 0.0)) / 1e9;
    // The few hits that are timed take the slow way. The totals have the price of the others.
    if (gain <= 0 && saved_ > 0) result_.breakEven = loss / (loss + (m_.avoided - m_.inHits) / hits_);
    result_.isLowerBound = m_.hits != 0 && (m_.recursion != Measured::None || m_.hitsInside);
    // A hit in a tree spares calls beyond counting.
    const bool prunesTree = m_.recursion == Measured::Tree && !m_.off && 8 * hits_ >= misses_;
    // The table's prices are rough, so a winner must stay one if they are half as much again.
    const double doubt = (m_.inHits + m_.inMisses) / 2 + timingError();
    result_.paysMeasurably =
        prunesTree || saved_ - doubt >= std::max(kMeasurable, kMeasurableShare * (m_.avoided + m_.own));
    if (!adviseMemory() && !advisePersist()) adviseKeepOrRemove(prunesTree);
    if (!m_.effect.empty()) result_.reason += "; " + whatIsNotStored();
    return std::move(result_);
  }

 private:
  bool advise(Assessment::Advice advice, std::string reason) {
    result_.advice = advice;
    result_.reason = std::move(reason);
    return true;
  }

  /// A file without a sketch is not from a run, and its times are taken at their word.
  [[nodiscard]] double timingError() const { return m_.keys.empty() ? 0 : hits_ * kTimingError; }

  bool adviseMemory() {
    const auto evictions = static_cast<double>(m_.evictions);
    // Without a sketch, hits show that keys recur, and so that some of the evicted ones would have.
    const double again =
        std::min(evictions, m_.keys.empty() ? evictions * result_.alpha : misses_ - (1 + kSketchError) * m_.keysApart);
    const double gain = again * (stepCost_ - m_.tHit);
    if (again <= 0 || stepCost_ < 2 * missPrice_ || gain < std::max(kMeasurable, 0.05 * saved_)) return false;
    std::string reason = "evicted results were computed again, which took about " + showTime(gain);
    if (!m_.keys.empty() && m_.entries != 0) {
      reason +=
          "; all its keys need about " + showBytes(m_.keysApart / static_cast<double>(m_.processes) *
                                                   static_cast<double>(m_.bytes) / static_cast<double>(m_.entries));
    }
    return advise(Assessment::MoreMemory, reason + ": raise MEMOIZE_BUDGET or its capacity");
  }

  bool advisePersist() {
    if (m_.lasting || stepCost_ < kWorthADisk || 2 * m_.unstored > m_.misses) return false;
    const double inCommon = m_.keys.empty() ? 0 : m_.keysApart - (1 + kSketchError) * distinctKeys(m_.keys);
    if (m_.processes > 1 && inCommon * stepCost_ >= std::max(10 * kMeasurable, kMeasurableShare * m_.own)) {
      return advise(Assessment::Persist,
                    "the processes computed the same results, which took at least " + showTime(inCommon * stepCost_));
    }
    const bool othersDiffer = m_.processes > 1 && !m_.keys.empty();
    if (othersDiffer || m_.own / static_cast<double>(m_.processes) < kWorthAHint || stepCost_ < 50 * kWorthADisk ||
        m_.own < saved_)
      return false;
    return advise(Assessment::Persist,
                  "its misses took " + showTime(m_.own) + ", which a run with the same inputs would save");
  }

  void adviseKeepOrRemove(bool prunesTree) {
    if (m_.hits + m_.misses == 0) {
      advise(Assessment::Remove,
             m_.calls == 0 ? "it was never called" : "every call bypassed the table, so nothing was learnt");
    } else if (prunesTree) {
      advise(Assessment::Keep, "each hit spares a whole tree of calls");
    } else if (saved_ > timingError() && (!m_.off || result_.paysMeasurably)) {
      advise(Assessment::Keep, result_.paysMeasurably ? "its hits save " + showTime(saved_)
                                                      : "it saves a little, though too little to notice in this run");
    } else if (m_.lasting && !m_.off) {
      advise(Assessment::Keep, "its results are kept, and pay in the runs that repeat them");
    } else if (result_.isLowerBound && (m_.recursion != Measured::None || isBlurred_) && !m_.off) {
      advise(Assessment::TimeIt, "its steps are too quick to judge: compare a run with MEMOIZE_DISABLE=1");
    } else {
      advise(Assessment::Remove, (m_.off ? "it turned itself off: " : "") + whyItLoses());
    }
  }

  [[nodiscard]] std::string whatIsNotStored() const {
    if (m_.unstored == 0) return printable(m_.effect);
    return showPercent(static_cast<double>(m_.unstored) / misses_) + " of its misses met a guard (" +
           printable(m_.effect) + ")";
  }

  [[nodiscard]] std::string whyItLoses() const {
    if (m_.hits == 0 && 2 * m_.unstored > m_.misses) return "its results cannot be stored";
    if (result_.breakEven == 1) return "computing takes no longer than a hit";
    if (m_.hits == 0) return "no call repeated an earlier one";
    if (result_.alpha < result_.breakEven)
      return "it needs " + showPercent(result_.breakEven) + " hits, and had " + showPercent(result_.alpha);
    if (saved_ > 0) return "computing takes hardly longer than a hit";
    return "its hits save less than the table costs";
  }

  Assessment result_;
  const Measured& m_;
  const double hits_, misses_, stepCost_, missPrice_;
  double saved_ = 0;
  bool isBlurred_ = false;
};

}  // namespace

const char* Assessment::verdict() const {
  constexpr std::array kVerdicts = {"keep", "remove", "give it more memory", "persist", "time it"};
  return kVerdicts[advice];
}

std::string Assessment::showSaved() const { return (isLowerBound ? ">= " : "") + showSeconds(savedSeconds); }

std::vector<Assessment> assess(std::vector<Measured> functions) {
  std::vector<Assessment> all;
  all.reserve(functions.size());
  for (Measured& measured : functions) all.push_back(Assessor(std::move(measured)).run());
  llvm::stable_sort(all, [](const Assessment& a, const Assessment& b) { return a.savedSeconds > b.savedSeconds; });
  return all;
}

Assessment totalOf(llvm::ArrayRef<Assessment> all) {
  Assessment total;
  for (const Assessment& one : all) {
    total.savedSeconds += one.savedSeconds;
    total.isLowerBound |= one.isLowerBound;
    total.measured.mostBytes = llvm::SaturatingAdd(total.measured.mostBytes, one.measured.mostBytes);
  }
  return total;
}

}  // namespace memoize
