#include "sim/Findings.h"

#include <map>

#include "support/TextTable.h"
#include "support/Units.h"

namespace memoize {
namespace {

/// A terminal has room for about twenty points.
Section summaryOfCurve(const Findings& findings) {
  constexpr std::size_t kMostRows = 24;
  Section section = {"LRU hits by capacity", "", {"capacity", "hits", "misses", "hit rate"}};
  const std::vector<CurvePoint> points = curveOf(sumOf(findings.curves));
  const auto add = [&](std::uint64_t capacity, std::uint64_t hits) {
    section.rows.push_back({std::to_string(capacity), std::to_string(hits), std::to_string(findings.requests - hits),
                            showShare(hits, findings.requests)});
  };
  if (points.size() <= kMostRows) {
    for (const CurvePoint point : points) add(point.capacity, point.hits);
    section.note = points.empty() ? "No key recurs." : "A larger capacity adds no hit.";
    return section;
  }
  for (std::uint64_t capacity = 1; capacity < points.back().capacity; capacity *= 2) {
    const auto after = std::ranges::upper_bound(points, capacity, {}, &CurvePoint::capacity);
    add(capacity, after == points.begin() ? 0 : after[-1].hits);
  }
  add(points.back().capacity, points.back().hits);
  section.note = "A larger capacity adds no hit. --json has all " + std::to_string(points.size()) + " points.";
  return section;
}

void print(const Section& section) {
  TextTable table(section.headings);
  for (const std::vector<std::string>& row : section.rows) table.add({row.begin(), row.end()});
  printWrapped(llvm::outs() << '\n', section.title + ":");
  if (!section.rows.empty()) table.print(llvm::outs());
  printWrapped(llvm::outs(), section.note);
}

void writeFields(llvm::json::OStream& json, const llvm::json::Object& fields) {
  std::map<llvm::StringRef, const llvm::json::Value*> sorted;
  for (const auto& [key, value] : fields) sorted[key] = &value;
  for (const auto& [key, value] : sorted) json.attribute(key, *value);
}

}  // namespace

std::vector<CurvePoint> curveOf(const Distances& distances) {
  std::vector<CurvePoint> points;
  for (std::uint64_t capacity = 1, hits = 0; capacity < distances.counts.size(); ++capacity) {
    if (distances.counts[capacity] != 0) points.push_back({capacity, hits += distances.counts[capacity]});
  }
  return points;
}

Distances sumOf(llvm::ArrayRef<std::pair<std::string, Distances>> curves) {
  Distances sum;
  for (const auto& [name, distances] : curves) sum.add(distances);
  return sum;
}

std::string showCapacity(Capacity capacity) {
  return capacity.isBytes ? showBytes(static_cast<double>(capacity.amount)) : std::to_string(capacity.amount);
}

std::string showShare(std::uint64_t part, std::uint64_t whole) {
  return showPercent(whole == 0 ? 0 : static_cast<double>(part) / static_cast<double>(whole));
}

void printFindings(const Findings& findings) {
  printWrapped(llvm::outs(), std::to_string(findings.requests) + " requests to " + std::to_string(findings.distinct) +
                                 " distinct keys");
  if (findings.showsCurve) print(summaryOfCurve(findings));
  llvm::for_each(findings.sections, print);
}

void printFindingsAsJson(const Findings& findings) {
  llvm::json::OStream json(llvm::outs());
  json.objectBegin();
  json.attribute("requests", findings.requests);
  json.attribute("distinct", findings.distinct);
  json.attributeArray("results", [&] {
    for (const SimResult& result : findings.results) {
      json.object([&] {
        json.attribute("policy", result.policy);
        json.attribute("capacity", result.capacity.amount);
        json.attribute("unit", result.capacity.isBytes ? "bytes" : "entries");
        json.attribute("hits", result.hits);
        json.attribute("misses", result.misses);
        writeFields(json, result.more);
      });
    }
  });
  if (findings.showsCurve) {
    json.attributeArray("curve", [&] {
      for (const CurvePoint point : curveOf(sumOf(findings.curves))) {
        json.object([&] {
          json.attribute("capacity", point.capacity);
          json.attribute("hits", point.hits);
        });
      }
    });
  }
  writeFields(json, findings.more);
  json.objectEnd();
  llvm::outs() << '\n';
}

}  // namespace memoize
