// What a simulation found, and the three ways to show it.
#pragma once

#include "llvm/Support/JSON.h"
#include "sim/Curve.h"
#include "sim/Replay.h"

namespace memoize {

struct SimResult {
  std::string policy;
  Capacity capacity;
  std::uint64_t hits = 0, misses = 0;
  llvm::json::Object more = {};  ///< Further fields.
};

/// A table for people. A heading that starts with '<' is for text.
struct Section {
  std::string title, note;
  std::vector<std::string> headings;
  std::vector<std::vector<std::string>> rows = {};
};

struct Findings {
  std::string trace;
  std::uint64_t requests = 0, distinct = 0;
  std::vector<SimResult> results;
  std::vector<std::pair<std::string, Distances>> curves;  ///< Of each table, by name.
  bool showsCurve = false;
  std::vector<Section> sections;
  llvm::json::Object more;
};

struct CurvePoint {
  std::uint64_t capacity, hits;
};

/// A point wherever the count changes.
std::vector<CurvePoint> curveOf(const Distances& distances);
/// Of all tables, each with that capacity.
Distances sumOf(llvm::ArrayRef<std::pair<std::string, Distances>> curves);

std::string showCapacity(Capacity capacity);
std::string showShare(std::uint64_t part, std::uint64_t whole);

void printFindings(const Findings& findings);
void printFindingsAsJson(const Findings& findings);
std::string findingsPage(const Findings& findings);

}  // namespace memoize
