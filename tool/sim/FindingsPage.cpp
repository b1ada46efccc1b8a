#include <cmath>
#include <numeric>

#include "llvm/Support/FormatVariadic.h"
#include "sim/Findings.h"
#include "support/Html.h"
#include "support/Units.h"

namespace memoize {
namespace {

struct Series {
  std::string name;
  std::vector<std::pair<double, double>> points;  ///< A capacity of at least 1, and a hit rate.
};

/// Hit rate against capacity, on a logarithmic scale.
class Plot {
 public:
  Plot(llvm::ArrayRef<Series> all, bool isBytes) : all_(all), isBytes_(isBytes), base_(isBytes ? 4 : 10) {
    double least = HUGE_VAL, most = 1;
    for (const Series& series : all) {
      for (const auto& [capacity, rate] : series.points)
        std::tie(least, most) = std::pair(std::min(least, capacity), std::max(most, capacity));
    }
    first_ = std::floor(powerOf(std::min(least, most)) + 1e-9);
    last_ = std::max(std::ceil(powerOf(most) - 1e-9), first_ + 1);
  }

  [[nodiscard]] Html draw(bool isSteps) const {
    Html parts = grid();
    std::vector<std::string> names;
    for (const Series& series : all_) {
      parts += Html::element("g", {{"class", "c" + std::to_string(names.size() % 8)}},
                             isSteps ? steps(series) : joined(series));
      names.push_back(series.name);
    }
    return legend(names) +
           Html::element("svg", {{"viewBox", "0 0 1000 360"}, {"role", "img"}, {"aria-label", "hit rate by capacity"}},
                         parts);
  }

 private:
  static constexpr double kLeft = 50, kRight = 965, kTop = 12, kBottom = 312;

  static std::string show(double place) { return llvm::formatv("{0:f1}", place); }
  [[nodiscard]] double powerOf(double capacity) const { return std::log(capacity) / std::log(base_); }
  [[nodiscard]] double x(double capacity) const {
    return kLeft + (kRight - kLeft) * (powerOf(capacity) - first_) / (last_ - first_);
  }
  static double y(double rate) { return kBottom - (kBottom - kTop) * rate; }
  static std::string at(double left, double top) { return show(left) + "," + show(top) + " "; }

  [[nodiscard]] Html grid() const {
    const auto line = [](double x1, double y1, double x2, double y2) {
      return Html::element("line", {{"x1", show(x1)}, {"y1", show(y1)}, {"x2", show(x2)}, {"y2", show(y2)}});
    };
    const auto label = [](double left, double top, const char* anchor, const std::string& text) {
      return Html::element("text", {{"x", show(left)}, {"y", show(top)}, {"text-anchor", anchor}}, text);
    };
    Html parts =
        label((kLeft + kRight) / 2, kBottom + 40, "middle", isBytes_ ? "capacity in bytes" : "capacity in entries");
    for (int percent = 0; percent <= 100; percent += 20) {
      parts += line(kLeft, y(percent / 100.0), kRight, y(percent / 100.0)) +
               label(kLeft - 6, y(percent / 100.0) + 4, "end", std::to_string(percent) + "%");
    }
    for (auto power = static_cast<int>(first_); power <= last_; ++power) {
      const double capacity = std::pow(base_, power);
      parts += line(x(capacity), kTop, x(capacity), kBottom) +
               label(x(capacity), kBottom + 18, "middle", isBytes_ ? showBytes(capacity) : showCount(capacity));
    }
    return parts;
  }

  /// Of the points within one pixel, the last stands for all.
  [[nodiscard]] Html steps(const Series& series) const {
    std::string points = at(kLeft, kBottom);
    double level = 0;
    for (const auto& [index, point] : llvm::enumerate(series.points)) {
      const double left = std::round(x(point.first));
      if (index + 1 < series.points.size() && std::round(x(series.points[index + 1].first)) == left) continue;
      points += at(left, y(level)) + at(left, y(point.second));
      level = point.second;
    }
    return Html::element("polyline", {{"points", points + at(kRight, y(level))}});
  }

  [[nodiscard]] Html joined(Series series) const {
    llvm::sort(series.points);
    std::string points;
    Html dots;
    for (const auto& [capacity, rate] : series.points) {
      points += at(x(capacity), y(rate));
      dots += Html::element("circle", {{"cx", show(x(capacity))}, {"cy", show(y(rate))}, {"r", "3.5"}},
                            tag("title", series.name + ": " + showPercent(rate)));
    }
    return Html::element("polyline", {{"points", points}}) + dots;
  }

  const llvm::ArrayRef<Series> all_;
  const bool isBytes_;
  const double base_;
  double first_ = 0, last_ = 1;  ///< Powers of the base.
};

Html curves(const Findings& findings) {
  constexpr std::size_t kMostLines = 8;
  std::vector<std::pair<std::uint64_t, Series>> tables;
  for (const auto& [name, distances] : findings.curves) {
    auto& [requests, series] =
        tables.emplace_back(std::reduce(distances.counts.begin(), distances.counts.end()), Series{name, {{1, 0}}});
    for (const CurvePoint point : curveOf(distances))
      series.points.emplace_back(point.capacity, static_cast<double>(point.hits) / static_cast<double>(requests));
  }
  if (tables.empty()) return {};
  llvm::stable_sort(tables, [](const auto& a, const auto& b) { return a.first > b.first; });
  std::vector<Series> shown;
  for (std::size_t i = 0; i < std::min(tables.size(), kMostLines); ++i) shown.push_back(std::move(tables[i].second));
  return tag("h2", "LRU hit rate at every capacity") +
         (tables.size() > kMostLines ? tag("p", "For the eight functions with the most requests.") : Html()) +
         Plot(shown, false).draw(/*isSteps=*/true);
}

Html policies(const Findings& findings, bool isBytes) {
  std::vector<Series> all;
  for (const SimResult& result : findings.results) {
    if (result.capacity.isBytes != isBytes || result.capacity.amount == 0 || findings.requests == 0) continue;
    auto series = llvm::find_if(all, [&](const Series& one) { return one.name == result.policy; });
    if (series == all.end()) series = all.insert(series, {result.policy, {}});
    series->points.emplace_back(result.capacity.amount,
                                static_cast<double>(result.hits) / static_cast<double>(findings.requests));
  }
  const bool hasLines = llvm::any_of(all, [](const Series& one) {
    return llvm::any_of(one.points, [&](const auto& point) { return point.first != one.points[0].first; });
  });
  return hasLines ? tag("h2", "Hit rate of each policy") + Plot(all, isBytes).draw(/*isSteps=*/false) : Html();
}

}  // namespace

std::string findingsPage(const Findings& findings) {
  Html body =
      tag("p", "From " + findings.trace) +
      tag("div", "cards",
          card(showCount(static_cast<double>(findings.requests)), "requests") +
              card(showCount(static_cast<double>(findings.distinct)), "distinct keys") +
              card(showShare(findings.requests - findings.distinct, findings.requests), "hits with room for all")) +
      curves(findings) + policies(findings, false) + policies(findings, true);
  for (const Section& section : findings.sections) {
    std::vector<std::vector<Html>> rows;
    rows.reserve(section.rows.size());
    for (const std::vector<std::string>& row : section.rows) rows.emplace_back(row.begin(), row.end());
    body += tag("h2", section.title) + tag("p", section.note) + table(section.headings, rows);
  }
  return Html::page("memoize sim", body);
}

}  // namespace memoize
