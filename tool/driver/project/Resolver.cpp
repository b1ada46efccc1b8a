#include "driver/project/Resolver.h"

#include "analysis/Summarise.h"
#include "llvm/ADT/Sequence.h"
#include "llvm/Support/SaveAndRestore.h"
#include "llvm/Support/xxhash.h"
#include "support/Archive.h"
#include "support/Assert.h"

namespace memoize {

/// A longer chain of calls from file to file is worked from its far end, at the cost of parsing its units twice.
constexpr std::size_t kDeepest = 16;

/// No symbol starts with a space, and in the key of an outcome no letter follows it.
static const char* const kCallGraphKey = " call graph";

/// The view that one piece of work has of the other units. It notes the answers that it gives.
class Resolver::Session final : public OtherUnits {
 public:
  explicit Session(Resolver& resolver) : resolver_(resolver) {}

  const AstUnit* definerOf(const Symbol& symbol) override {
    const llvm::ArrayRef<std::size_t> definers = relyOn(symbol);
    return definers.size() == 1 ? hold(definers.front()) : nullptr;
  }

  std::vector<const AstUnit*> definersOf(const Symbol& symbol) override {
    std::vector<const AstUnit*> units;
    for (const std::size_t definer : relyOn(symbol)) {
      if (const AstUnit* unit = hold(definer)) units.push_back(unit);
    }
    return units;
  }

  std::optional<std::string> summaryOf(const Symbol& function) override {
    std::optional<std::string> summary = resolver_.summaryOf(function);
    if (summary) reliances.insert({function, true, llvm::xxh3_64bits(*summary)});
    return summary;
  }

  std::set<Reliance> reliances;

 private:
  llvm::ArrayRef<std::size_t> relyOn(const Symbol& symbol) {
    if (!resolver_.postponed_.empty()) return {};
    reliances.insert({symbol, false, resolver_.digestOfDefiners(symbol)});
    return resolver_.definersOf(symbol);
  }

  const AstUnit* hold(std::size_t unit) { return (*held_.insert(resolver_.units_.parse(unit)).first)->unit(); }

  Resolver& resolver_;
  std::set<std::shared_ptr<const ParsedUnit>> held_;
};

Resolver::Resolver(Project& project)
    : project_(project),
      units_(project),
      graphs_([this](const Symbol& symbol) -> const std::vector<std::size_t>& { return definersOf(symbol); },
              [this](std::size_t unit) { return callGraphOf(unit); }) {}

Finding Resolver::find(std::size_t unit, const std::string& key, bool isNeeded, Work work) {
  for (;; catchUp()) {
    Finding finding = attempt(unit, key, isNeeded, work);
    if (postponed_.empty()) return finding;
  }
}

/// Works out the summary that was postponed, with the same functions waiting as then.
void Resolver::catchUp() {
  std::vector<Symbol> chain = std::exchange(postponed_, {});
  const Symbol function = chain.back();
  const std::size_t before = waiting_.size();
  waiting_.insert(chain.begin(), chain.end() - 1);
  for (summaryOf(function); !postponed_.empty(); summaryOf(function)) catchUp();
  while (waiting_.size() > before) waiting_.pop_back();
}

Finding Resolver::attempt(std::size_t unit, const std::string& key, bool isNeeded, Work work) {
  if (std::optional<Finding> known = recall(unit, key)) return std::move(*known);
  if (postponed_.empty() && depth_ == kDeepest) postponed_.assign(waiting_.begin(), waiting_.end());
  return postponed_.empty() ? workOut(unit, key, isNeeded, work) : Finding();
}

std::optional<Finding> Resolver::recall(std::size_t unit, const std::string& key) {
  std::optional<Finding> known = project_.records().findingOf(unit, key);
  if (known && !llvm::all_of(known->reliances, [&](const Reliance& reliance) { return holds(reliance); }))
    known.reset();
  return known;
}

Finding Resolver::workOut(std::size_t unit, const std::string& key, bool isNeeded, Work work) {
  const llvm::SaveAndRestore inside(depth_, depth_ + 1);
  const std::shared_ptr<const ParsedUnit> parsed = units_.parse(unit, isNeeded);
  Session session(*this);
  Finding finding{work(*parsed, session), {}};
  finding.reliances = std::move(session.reliances);
  // An error may come from outside the files that the record watches.
  if (postponed_.empty() && parsed->unit()) project_.records().addFinding(unit, key, finding);
  return finding;
}

bool Resolver::holds(const Reliance& reliance) {
  if (!reliance.isOnSummary) return digestOfDefiners(reliance.symbol) == reliance.digest;
  const std::optional<std::string> summary = summaryOf(reliance.symbol);
  return summary && llvm::xxh3_64bits(*summary) == reliance.digest;
}

const std::vector<std::size_t>& Resolver::definersOf(const Symbol& symbol) {
  const std::vector<std::size_t>* known = project_.definers.find(symbol);
  return known ? *known : project_.definers.add(symbol, searchFor(symbol));
}

std::vector<std::size_t> Resolver::searchFor(const Symbol& symbol) {
  std::vector<std::size_t> definers, copies;
  const auto lookIn = [&](std::size_t unit) {
    const Exports& exports = units_.exportsOf(unit);
    if (const auto found = exports.symbols.find(symbol.name); found != exports.symbols.end()) {
      (found->second ? copies : definers).push_back(unit);
    }
    return exports.parsed;
  };
  // A likely unit that cannot be parsed may have the definition that counts.
  if (!llvm::all_of(project_.likelyDefinersOf(symbol.word), lookIn)) return {};
  if (definers.empty() && copies.empty() && !symbol.isOfLibrary)
    llvm::for_each(llvm::seq(project_.sources().size()), lookIn);
  if (definers.empty() && !copies.empty()) return {copies.front()};
  return definers;
}

std::uint64_t Resolver::digestOfDefiners(const Symbol& symbol) {
  std::set<std::uint64_t> digests;
  for (const std::size_t unit : definersOf(symbol)) digests.insert(units_.exportsOf(unit).digest);
  return llvm::xxh3_64bits(serialise(digests));
}

/// A file that is compiled twice, or several programs in one project, give a function several definitions. If their
/// effects are the same, it does not matter which one the linker takes.
std::optional<std::string> Resolver::summaryOf(const Symbol& function) {
  if (isMakingGraph_) return std::nullopt;
  if (const auto* known = project_.summaries.find(function)) return *known;
  if (!postponed_.empty()) return std::nullopt;
  if (const std::optional<Effect> effect = effectInPlaceOfSummary(function))
    return project_.summaries.add(function, summaryOfEffect(*effect));
  if (!waiting_.insert(function)) return std::nullopt;
  const auto work = [&](const ParsedUnit& parsed, OtherUnits& others) -> std::optional<std::string> {
    if (!parsed.unit()) return std::nullopt;
    Linker linker(*parsed.unit(), others);
    return summarise(linker, function);
  };
  std::set<std::optional<std::string>> summaries;
  for (const std::size_t unit : definersOf(function)) summaries.insert(attempt(unit, function.name, true, work).bytes);
  waiting_.pop_back();
  if (!postponed_.empty()) return std::nullopt;
  return project_.summaries.add(function, summaries.size() == 1 ? *summaries.begin() : std::nullopt);
}

/// The callers of a function with an effect are refused, or else use its definition, so a full summary would be wasted.
/// Where there are several definitions, the summary is all that callers have.
std::optional<Effect> Resolver::effectInPlaceOfSummary(const Symbol& function) {
  return definersOf(function).size() == 1 ? graphs_.effectOf(function) : std::nullopt;
}

CallGraph Resolver::callGraphOf(std::size_t unit) {
  const auto work = [](const ParsedUnit& parsed, OtherUnits& others) -> std::optional<std::string> {
    if (!parsed.unit()) return std::nullopt;
    Linker linker(*parsed.unit(), others);
    return memoize::callGraphOf(linker);
  };
  // A thread that has to wait finds the graph in the records, and is spared a parse.
  const std::scoped_lock lock(project_.sharedOf(unit).graphMutex);
  MEMOIZE_ASSERT(postponed_.empty() && !isMakingGraph_);
  const llvm::SaveAndRestore making(isMakingGraph_, true);
  std::optional<Finding> finding = recall(unit, kCallGraphKey);
  if (!finding) finding = workOut(unit, kCallGraphKey, true, work);
  return finding->bytes ? *callGraphFromBytes(*finding->bytes) : CallGraph();
}

std::vector<std::string> Resolver::filesBehind(const Finding& finding, std::size_t home) {
  std::set<std::string> files;
  std::set<Reliance> seen = finding.reliances;
  std::vector<Reliance> pending(seen.begin(), seen.end());
  const auto addFilesOf = [&](std::size_t unit) {
    const std::set<std::string>& read = units_.exportsOf(unit).userFiles;
    if (unit != home) files.insert(read.begin(), read.end());
  };
  while (!pending.empty()) {
    const Reliance reliance = std::move(pending.back());
    pending.pop_back();
    const bool isOnEffect = reliance.isOnSummary && effectInPlaceOfSummary(reliance.symbol);
    if (isOnEffect) llvm::for_each(graphs_.unitsBehind(reliance.symbol), addFilesOf);
    for (const std::size_t unit : definersOf(reliance.symbol)) {
      addFilesOf(unit);
      if (isOnEffect || !reliance.isOnSummary) continue;
      const auto next = project_.records().findingOf(unit, reliance.symbol.name);
      if (!next) continue;
      llvm::copy_if(next->reliances, std::back_inserter(pending), [&](auto& one) { return seen.insert(one).second; });
    }
  }
  return {files.begin(), files.end()};
}

}  // namespace memoize
