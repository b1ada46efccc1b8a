// A patience diff: lines that occur once on each side anchor the comparison. Rewriting keeps nearly every line, so this
// finds small hunks in O(n log n), where Myers' algorithm would be quadratic in the number of rewritten functions.
#include "driver/rewriter/Diff.h"

#include <algorithm>
#include <vector>

#include "llvm/ADT/ArrayRef.h"
#include "llvm/ADT/DenseMap.h"
#include "llvm/ADT/STLExtras.h"
#include "llvm/Support/raw_ostream.h"

namespace memoize {
namespace {

using llvm::StringRef;
using Lines = llvm::ArrayRef<StringRef>;

constexpr std::size_t kContext = 3;

/// A line index on each side.
struct Position {
  std::size_t before = 0;
  std::size_t after = 0;
};

/// The lines from `begin` up to `end` on each side.
struct Span {
  Position begin;
  Position end;
};

/// Each line keeps its ending, so a change of ending is a change.
std::vector<StringRef> splitLines(StringRef text) {
  std::vector<StringRef> lines;
  while (!text.empty()) {
    lines.push_back(text.take_front(std::min(text.find('\n'), text.size()) + 1));
    text = text.drop_front(lines.back().size());
  }
  return lines;
}

/// The longest subsequence of `pairs`, which rise on the first side, that rises on the second as well.
std::vector<Position> longestRising(llvm::ArrayRef<Position> pairs) {
  std::vector<std::size_t> ends;  // ends[k] is the pair that best ends a subsequence of length k + 1.
  std::vector<std::size_t> previous(pairs.size());
  for (std::size_t i = 0; i < pairs.size(); ++i) {
    const auto slot = llvm::partition_point(ends, [&](std::size_t end) { return pairs[end].after < pairs[i].after; });
    if (slot != ends.begin()) previous[i] = *std::prev(slot);
    (slot == ends.end() ? ends.emplace_back() : *slot) = i;
  }
  std::vector<Position> rising(ends.size());
  std::size_t i = ends.empty() ? 0 : ends.back();
  for (Position& pair : llvm::reverse(rising)) pair = pairs[std::exchange(i, previous[i])];
  return rising;
}

std::vector<Position> findAnchors(Lines before, Lines after, Span span) {
  struct Occurrences {
    unsigned before = 0;
    unsigned after = 0;
    std::size_t lastAfter = 0;
  };
  llvm::DenseMap<StringRef, Occurrences> seen;
  for (std::size_t i = span.begin.before; i < span.end.before; ++i) ++seen[before[i]].before;
  for (std::size_t i = span.begin.after; i < span.end.after; ++i) {
    Occurrences& line = seen[after[i]];
    ++line.after;
    line.lastAfter = i;
  }
  std::vector<Position> unique;
  for (std::size_t i = span.begin.before; i < span.end.before; ++i) {
    const Occurrences& line = seen[before[i]];
    if (line.before == 1 && line.after == 1) unique.push_back({i, line.lastAfter});
  }
  return longestRising(unique);
}

/// Appends, in order, the parts of `span` that differ.
void findChanges(Lines before, Lines after, Span span, std::vector<Span>& changes) {
  auto& [begin, end] = span;
  const auto bothHaveLines = [&span] {
    return span.begin.before < span.end.before && span.begin.after < span.end.after;
  };
  while (bothHaveLines() && before[begin.before] == after[begin.after]) begin = {begin.before + 1, begin.after + 1};
  while (bothHaveLines() && before[end.before - 1] == after[end.after - 1]) end = {end.before - 1, end.after - 1};

  const std::vector<Position> anchors = findAnchors(before, after, span);
  if (anchors.empty()) {
    if (begin.before < end.before || begin.after < end.after) changes.push_back(span);
    return;
  }
  for (const Position anchor : anchors) {
    findChanges(before, after, {begin, anchor}, changes);
    begin = {anchor.before + 1, anchor.after + 1};
  }
  findChanges(before, after, span, changes);
}

void printLines(llvm::raw_ostream& out, char sign, Lines lines, std::size_t begin, std::size_t end) {
  for (const StringRef line : lines.slice(begin, end - begin)) {
    out << sign << line << (line.ends_with("\n") ? "" : "\n\\ No newline at end of file\n");
  }
}

void printRange(llvm::raw_ostream& out, char sign, std::size_t begin, std::size_t end) {
  out << ' ' << sign << (begin == end ? begin : begin + 1) << ',' << end - begin;
}

void printHunk(llvm::raw_ostream& out, Lines before, Lines after, llvm::ArrayRef<Span> changes) {
  const Position first = changes.front().begin;
  const Position last = changes.back().end;
  const std::size_t leading = std::min(kContext, first.before);
  const std::size_t trailing = std::min(kContext, before.size() - last.before);
  out << "@@";
  printRange(out, '-', first.before - leading, last.before + trailing);
  printRange(out, '+', first.after - leading, last.after + trailing);
  out << " @@\n";

  std::size_t next = first.before - leading;
  for (const auto& [begin, end] : changes) {
    printLines(out, ' ', before, next, begin.before);
    printLines(out, '-', before, begin.before, end.before);
    printLines(out, '+', after, begin.after, end.after);
    next = end.before;
  }
  printLines(out, ' ', before, next, next + trailing);
}

/// As Git writes names: in C quotes if they have special characters, and ended by a tab if they have a space.
void printName(llvm::raw_ostream& out, StringRef heading, const std::string& name) {
  std::string escaped;
  llvm::raw_string_ostream(escaped).write_escaped(name);
  out << heading << (escaped == name ? name : '"' + escaped + '"') << (StringRef(name).contains(' ') ? "\t\n" : "\n");
}

}  // namespace

std::string unifiedDiff(StringRef path, StringRef before, StringRef after) {
  const std::vector<StringRef> oldLines = splitLines(before);
  const std::vector<StringRef> newLines = splitLines(after);
  std::vector<Span> changes;
  findChanges(oldLines, newLines, {{0, 0}, {oldLines.size(), newLines.size()}}, changes);
  if (changes.empty()) return "";

  std::string text;
  llvm::raw_string_ostream out(text);
  printName(out, "--- ", "a/" + path.str());
  printName(out, "+++ ", "b/" + path.str());
  for (llvm::ArrayRef<Span> rest = changes; !rest.empty();) {
    std::size_t count = 1;
    while (count < rest.size() && rest[count].begin.before - rest[count - 1].end.before <= 2 * kContext) ++count;
    printHunk(out, oldLines, newLines, rest.take_front(count));
    rest = rest.drop_front(count);
  }
  return text;
}

}  // namespace memoize
