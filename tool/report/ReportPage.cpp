#include "report/ReportPage.h"

#include "llvm/Support/FormatVariadic.h"
#include "llvm/Support/Path.h"
#include "report/Cells.h"
#include "support/Html.h"
#include "support/Units.h"

namespace memoize {
namespace {

using Rows = std::vector<std::vector<Html>>;

/// From and to are fractions of the bar.
Html stretch(const char* color, double from, double to, const std::string& title = "") {
  const auto percent = [](double fraction) { return 100 * std::clamp(fraction, 0.0, 1.0); };
  return Html::element(
      "i", {{"class", color},
            {"style", llvm::formatv("left:{0:f2}%;width:{1:f2}%", percent(from), percent(to) - percent(from))},
            {"title", title}});
}

Html bar(const Html& stretches) { return tag("div", "bar", stretches); }

double share(double part, double whole) { return whole > 0 ? part / whole : 0; }

class Page {
 public:
  explicit Page(llvm::ArrayRef<Assessment> all) : all_(all), labels_(labelsOf(all)) {}

  [[nodiscard]] Html ranking() const {
    const double most = all_.empty() ? 0 : std::max(all_.front().savedSeconds, 0.0);
    const double least = all_.empty() ? 0 : std::min(all_.back().savedSeconds, 0.0);
    const double zero = share(-least, most - least);
    return tag("h2", "Functions by time saved") +
           table({"<function", "calls", "saved", "<", "<verdict"},
                 rows(
                     [&](const Assessment& one) -> std::vector<Html> {
                       const double end = zero + share(one.savedSeconds, most - least);
                       const char* tone = one.advice == Assessment::Keep     ? "good"
                                          : one.advice == Assessment::Remove ? "bad"
                                                                             : "note";
                       return {showTally(one.measured.calls), one.showSaved(),
                               bar(end >= zero ? stretch("c2", zero, end) : stretch("c4", end, zero)),
                               tag("b", tone, one.verdict()) + tag("small", one.reason)};
                     },
                     /*withPlace=*/true));
  }

  [[nodiscard]] Html alphas() const {
    return tag("h2", "Alpha against break-even") +
           tag("p", "The bar is the share of lookups that hit. It has to pass the line for the function to pay.") +
           table({"<function", "alpha", "break-even", "<0 to 100%"},
                 rows([](const Assessment& one) -> std::vector<Html> {
                   const Html line = Html::element(
                       "i",
                       {{"class", "mark"}, {"style", llvm::formatv("left:calc({0:f2}% - 1px)", 100 * one.breakEven)}});
                   return {showPercent(one.alpha), showBreakEven(one),
                           bar(stretch(one.alpha > one.breakEven ? "c2" : "c4", 0, one.alpha) + line)};
                 }));
  }

  [[nodiscard]] Html times() const {
    const std::vector<std::string> parts = {"computing", "misses and stores", "hits", "bypassing"};
    return tag("h2", "Where the time goes") +
           tag("p", "Each moment counts for the innermost function only. The four times are means for one call.") +
           legend(parts) +
           table({"<function", "hit", "miss", "store", "compute", "in all", "<"},
                 rows([&](const Assessment& one) -> std::vector<Html> {
                   const Measured& m = one.measured;
                   const double totals[] = {m.own, m.inMisses, m.inHits, m.inBypasses};
                   const char* colors[] = {"c0", "c1", "c2", "c3"};
                   const double whole = m.own + m.inMisses + m.inHits + m.inBypasses;
                   Html stretches;
                   double before = 0;
                   for (const auto& [total, color, part] : llvm::zip(totals, colors, parts)) {
                     stretches += stretch(color, share(before, whole), share(before + total, whole),
                                          part + ": " + showSampled(total));
                     before += total;
                   }
                   return {showSampled(m.tHit),     showSampled(m.tMiss), showSampled(m.tStore),
                           showSampled(m.tCompute), showSampled(whole),   bar(stretches)};
                 }));
  }

  [[nodiscard]] Html memory() const {
    std::uint64_t most = 0;
    for (const Assessment& one : all_) most = std::max(most, one.measured.mostBytes);
    return tag("h2", "Memory") +
           tag("p", "At exit, in the process where it was largest. A function that is off holds none.") +
           table({"<function", "entries", "evictions", "memory", "<"},
                 rows([&](const Assessment& one) -> std::vector<Html> {
                   const auto bytes = static_cast<double>(one.measured.mostBytes);
                   return {showTally(one.measured.entries), showTally(one.measured.evictions), showBytes(bytes),
                           bar(stretch("c0", 0, share(bytes, static_cast<double>(most))))};
                 }));
  }

 private:
  [[nodiscard]] Rows rows(llvm::function_ref<std::vector<Html>(const Assessment&)> cellsOf,
                          bool withPlace = false) const {
    Rows all;
    for (const auto& [one, label] : llvm::zip(all_, labels_)) {
      const Measured& m = one.measured;
      Html name = Html::element("code", {{"title", m.signature}}, label);
      if (withPlace && !m.file.empty())
        name += Html::element("small", {{"title", m.file}},
                              llvm::sys::path::filename(m.file).str() + ":" + std::to_string(m.line));
      llvm::append_range(all.emplace_back(1, name), cellsOf(one));
    }
    return all;
  }

  const llvm::ArrayRef<Assessment> all_;
  const std::vector<std::string> labels_;
};

}  // namespace

std::string reportPage(llvm::ArrayRef<Assessment> all, llvm::ArrayRef<std::string> files, const EnergyModel& energy) {
  const Assessment total = totalOf(all);
  const double joules = energy.joules(total.savedSeconds);
  const auto winners = llvm::count_if(all, [](const Assessment& one) { return one.paysMeasurably; });
  const std::size_t others = files.size() - 1;
  const Html cards = card(total.showSaved(), "saved, over all threads") +
                     card(std::to_string(winners) + " of " + std::to_string(all.size()), "functions pay measurably") +
                     card(showBytes(static_cast<double>(total.measured.mostBytes)), "in tables") +
                     card(showJoules(joules), llvm::formatv("estimate, at {0:f2} W", energy.watts).str()) +
                     card(showGrams(energy.grams(joules)),
                          llvm::formatv("of CO2: estimate, at {0:f0} g/kWh", energy.gramsPerKwh).str());
  const Page page(all);
  return Html::page(
      "memoize report",
      tag("p", "From " + files.front() + (others == 0 ? "" : " and " + std::to_string(others) + " more")) +
          tag("div", "cards", cards) + page.ranking() + page.alphas() + page.times() + page.memory());
}

}  // namespace memoize
