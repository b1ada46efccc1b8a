#include "driver/rewriter/Suggest.h"

#include <map>

#include "llvm/ADT/StringExtras.h"
#include "support/Files.h"
#include "support/Json.h"
#include "support/TextTable.h"
#include "support/Units.h"

namespace memoize {
namespace {

constexpr double kStoreSeconds = 300e-9;  // t_i, about as the benchmarks find it
constexpr double kUsualHitCost = 60;      // for a function without a plan
constexpr double kHitsToPay = 5;          // how many times a hit a call must seem to cost
constexpr double kLargestGuess = 1e7;     // beyond this, guessed trips have multiplied into nonsense
constexpr double kNoticeableShare = 0.005;

std::string withoutSpaces(std::string text) {
  std::erase(text, ' ');
  return text;
}

/// A row goes to the function with its very symbol, and otherwise to all of its name.
void attach(llvm::ArrayRef<ProfileRow> profile, std::vector<Suggestion>& all) {
  std::multimap<std::string, Suggestion*> bySymbol, byName;
  for (Suggestion& one : all) {
    if (!one.verdict.candidate.symbol.empty())
      bySymbol.emplace(withoutSpaces(tidySymbol(one.verdict.candidate.symbol)), &one);
    byName.emplace(one.verdict.name, &one);
  }
  for (const ProfileRow& row : profile) {
    auto found = bySymbol.equal_range(withoutSpaces(row.symbol));
    if (found.first == found.second) found = byName.equal_range(nameInSymbol(row.symbol));
    for (const auto& [key, one] : llvm::make_range(found)) {
      ProfileRow& sum = one->row ? *one->row : one->row.emplace();
      sum.share = std::min(sum.share + row.share, 1.0);
      sum.seconds += row.seconds;
      sum.calls += row.calls;
    }
  }
}

void judge(Suggestion& one, bool hasProfile) {
  const Candidate& candidate = one.verdict.candidate;
  const double hit = one.verdict.memoizable ? candidate.hitCost : kUsualHitCost;
  one.saving = hasProfile ? 0 : (candidate.callCost - hit) / 1e9;
  one.mayPay = !hasProfile && candidate.callCost >= kHitsToPay * hit;
  if (one.row) {
    const ProfileRow& row = *one.row;
    // gprof leaves the calls that a function makes of itself out of its count.
    if (row.calls == 0 || candidate.branches) {
      one.saving = (row.seconds != 0 ? row.seconds : row.share) * (1 - hit / std::max(candidate.callCost, hit / 2));
    } else {
      one.saving = (row.calls - 1) * (row.seconds / row.calls - hit / 1e9) - kStoreSeconds;
    }
    one.mayPay = one.saving > 0 && row.share >= kNoticeableShare;
  }
  if (!candidate.hasOutput) one = {one.verdict, one.row};
}

std::string placeOf(const Verdict& verdict, llvm::StringRef directory) {
  return relativePath(verdict.file, directory).str() + ":" + std::to_string(verdict.line);
}

std::string shapeOf(const Suggestion& one) {
  const Candidate& candidate = one.verdict.candidate;
  std::vector<std::string> words;
  if (candidate.isMarked) words.emplace_back("marked");
  if (!candidate.hasOutput) words.emplace_back("no result");
  if (candidate.recurses) words.emplace_back(candidate.branches ? "recursion that branches" : "recursion");
  if (candidate.loops != 0)
    words.push_back(candidate.loops == 1 ? "a loop" : std::to_string(candidate.loops) + " nested loops");
  if (candidate.hasOutput && !one.mayPay) words.emplace_back("likely too cheap");
  return llvm::join(words, ", ");
}

void printSafe(llvm::ArrayRef<Suggestion> safe, bool hasProfile, llvm::StringRef directory) {
  llvm::raw_ostream& out = llvm::outs();
  if (safe.empty()) return printWrapped(out, "No function is safe to memoize as it stands.");
  printWrapped(
      out, hasProfile
               ? "Safe to memoize, by what each would save if its calls repeat:"
               : "Safe to memoize, most promising first. Costs are guesses from the code; --profile measures them.");
  TextTable table = hasProfile ? TextTable({"<function", "<where", "of the run", "calls", "a call", "saves up to"})
                               : TextTable({"<function", "<where", "a call", "<notes"});
  std::size_t unseen = 0;
  for (const Suggestion& one : safe) {
    std::vector<TextTable::Cell> cells = {one.verdict.name, placeOf(one.verdict, directory)};
    if (!hasProfile) {
      const Candidate& candidate = one.verdict.candidate;
      const bool isBeyondGuessing = candidate.branches || candidate.callCost >= kLargestGuess;
      cells.insert(cells.end(),
                   {isBeyondGuessing ? "?" : "~" + showSeconds(std::max(candidate.callCost, 1.0) / 1e9), shapeOf(one)});
    } else if (const std::optional<ProfileRow>& row = one.row) {
      cells.insert(cells.end(), {showPercent(row->share), row->calls == 0 ? "-" : showCount(row->calls),
                                 row->calls == 0 ? "-" : showSeconds(row->seconds / row->calls),
                                 one.saving <= 0     ? "nothing"
                                 : row->seconds == 0 ? showPercent(one.saving)
                                                     : showSeconds(one.saving)});
    } else {
      ++unseen;
      continue;
    }
    table.add(std::move(cells));
  }
  if (unseen < safe.size()) table.print(out << '\n');
  if (unseen != 0) out << "\nSafe, but not in the profile: " << unseen << ". Without --profile they are listed.\n";
}

}  // namespace

std::vector<Suggestion> suggest(llvm::ArrayRef<Verdict> verdicts, llvm::ArrayRef<ProfileRow> profile) {
  std::vector<Suggestion> all;
  for (const Verdict& verdict : verdicts) all.push_back({verdict});
  attach(profile, all);
  for (Suggestion& one : all) judge(one, !profile.empty());
  // A callee in another file counts for little, so even a slight chance is shown.
  std::erase_if(all, [&](const Suggestion& one) {
    const Candidate& candidate = one.verdict.candidate;
    const bool mayMatter =
        profile.empty() && candidate.hasOutput && (candidate.loops != 0 || candidate.callCost >= kUsualHitCost / 4);
    return !one.verdict.memoizable && !one.verdict.requested && !one.mayPay && !mayMatter;
  });
  const auto rank = [](const Suggestion& one) {
    return std::tuple(one.verdict.memoizable, one.verdict.candidate.hasOutput, one.mayPay, one.saving > 0,
                      one.row.has_value() && one.saving > 0 ? one.saving : 0,
                      one.verdict.candidate.callCost - one.verdict.candidate.hitCost);
  };
  llvm::stable_sort(all, [&](const Suggestion& a, const Suggestion& b) { return rank(a) > rank(b); });
  return all;
}

void printSuggestions(llvm::ArrayRef<Suggestion> suggestions, bool hasProfile, llvm::StringRef directory) {
  llvm::raw_ostream& out = llvm::outs();
  const llvm::ArrayRef<Suggestion> safe =
      suggestions.take_while([](const Suggestion& one) { return one.verdict.memoizable; });
  printSafe(safe, hasProfile, directory);
  if (safe.size() < suggestions.size()) out << "\nNear misses, each with what is in its way:\n\n";
  for (const Suggestion& one : suggestions.drop_front(safe.size())) {
    const std::string share = one.row ? ", " + showPercent(one.row->share) + " of the run" : "";
    printWrapped(out, one.verdict.name + " (" + placeOf(one.verdict, directory) + share + "): " + one.verdict.reason,
                 4);
    if (!one.verdict.candidate.advice.empty()) printWrapped(out, "    " + one.verdict.candidate.advice, 4);
  }
  if (!safe.empty())
    printWrapped(
        out << '\n',
        "To see which pay: build with 'memoize-cc --all', run with MEMOIZE_STATS=FILE, 'memoize report FILE'.");
}

void printSuggestionsAsJson(llvm::ArrayRef<Suggestion> suggestions, llvm::StringRef directory) {
  llvm::json::Array functions;
  for (const Suggestion& one : suggestions) {
    const Verdict& verdict = one.verdict;
    llvm::json::Object fields{{"name", jsonText(verdict.name)},
                              {"file", jsonText(relativePath(verdict.file, directory))},
                              {"line", verdict.line},
                              {"memoizable", verdict.memoizable},
                              {"reason", jsonText(verdict.reason)},
                              {"advice", jsonText(verdict.candidate.advice)},
                              {"guessed_call_ns", verdict.candidate.callCost},
                              {"may_pay", one.mayPay}};
    if (one.row) fields["share"] = one.row->share;
    if (one.row && one.row->calls != 0) fields["calls"] = one.row->calls;
    if (one.row && one.row->seconds != 0) fields["expected_saving_seconds"] = one.saving;
    functions.push_back(std::move(fields));
  }
  printJson(llvm::json::Object{{"functions", std::move(functions)}});
}

}  // namespace memoize
