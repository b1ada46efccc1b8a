#include "analysis/effects/Summaries.h"

#include <algorithm>
#include <set>

#include "llvm/ADT/SetVector.h"
#include "support/Assert.h"

namespace memoize {

class Summaries::Worklist final : Solver::Context {
 public:
  explicit Worklist(BodySource& source) : source_(source) {}

  const Summary& summaryOf(FunctionId function) {
    MEMOIZE_ASSERT(queue_.empty() && unfinished_.empty() &&
                   "the source must not ask for a summary while one is solved");
    Entry& root = entryFor(function, &*trustSets_.emplace().first);
    discover(root);
    while (!queue_.empty()) {
      round_ = queue_.begin()->first.first;
      solve(*queue_.extract(queue_.begin()).mapped());
    }
    for (Entry* entry : unfinished_) {
      entry->solver.reset();
      entry->callers.clear();
    }
    unfinished_.clear();
    round_ = 0;
    return root.summary;
  }

  std::vector<Site> sitesThatChange(FunctionId function, Object global) {
    summaryOf(function);
    current_ = &entryFor(function, &*trustSets_.emplace().first);
    return Solver(source_.body(function), *this).sitesThatChange(global);
  }

 private:
  using Names = std::vector<std::string>;

  /// One function under one set of trusted names.
  struct Entry {
    FunctionId function = kNoFunction;
    const Names* trusted = nullptr;
    Summary summary;
    std::unique_ptr<Solver> solver;  ///< Set from discovery until the summary is final.
    llvm::SmallSetVector<Entry*, 2> callers;
    std::pair<int, int> order;  ///< Callees come first, but for those in a cycle.
    bool discovered = false;
    bool queued = false;
  };
  struct Edge {
    Entry* callee = nullptr;
    bool trusted = false;
  };

  Entry& entryFor(FunctionId function, const Names* trusted) {
    if (Names names = source_.namesTrustedBy(function); !names.empty()) {
      names.insert(names.end(), trusted->begin(), trusted->end());
      std::ranges::sort(names);
      names.erase(std::ranges::unique(names).begin(), names.end());
      trusted = &*trustSets_.insert(std::move(names)).first;
    }
    Entry& entry = entries_[{function, trusted}];
    entry.function = function;
    entry.trusted = trusted;
    return entry;
  }

  Edge edgeTo(FunctionId function, const Names* trusted) {
    Edge& edge = edges_[{function, trusted}];
    if (!edge.callee) edge = {&entryFor(function, trusted), source_.isTrusted(function, *trusted)};
    return edge;
  }

  /// True at most once.
  bool needsSolver(Entry& entry) {
    if (std::exchange(entry.discovered, true)) return false;
    const Summary* imported = entry.trusted->empty() ? source_.importedSummary(entry.function) : nullptr;
    MEMOIZE_ASSERT(!imported || imported->isWellFormed());
    if (imported) entry.summary = *imported;
    return imported == nullptr;
  }

  /// Queues all that `root` calls directly, in post-order and ahead of what was found earlier.
  void discover(Entry& root) {
    if (!needsSolver(root)) return;
    --generation_;
    struct Visit {
      Entry* entry;
      std::vector<const Body::Call*> calls;
      std::size_t next = 0;
    };
    const auto visitOf = [&](Entry& entry) { return Visit{&entry, stepsOf<Body::Call>(source_.body(entry.function))}; };
    std::vector<Visit> stack = {visitOf(root)};
    for (int position = 0; !stack.empty();) {
      auto& [entry, calls, next] = stack.back();
      if (next < calls.size()) {
        const Body::Call& call = *calls[next++];
        if (call.indirect) continue;
        Entry* callee = edgeTo(call.function, entry->trusted).callee;
        if (needsSolver(*callee)) stack.push_back(visitOf(*callee));
        continue;
      }
      entry->order = {generation_, position++};
      entry->solver = std::make_unique<Solver>(source_.body(entry->function), static_cast<Context&>(*this));
      unfinished_.push_back(entry);
      enqueue(*entry, round_);
      stack.pop_back();
    }
  }

  void enqueue(Entry& entry, int round) {
    if (!std::exchange(entry.queued, true)) queue_.emplace(std::pair(round, entry.order), &entry);
  }

  void solve(Entry& entry) {
    MEMOIZE_ASSERT(entry.solver && "a final summary is never solved again");
    entry.queued = false;
    current_ = &entry;
    Summary summary = entry.solver->solve();
    MEMOIZE_ASSERT((summary.tooLarge || !entry.summary.tooLarge) &&
                   summary.effects.size() >= entry.summary.effects.size() &&
                   "a summary never loses an effect, nor comes back within its limits");
    const bool grew = summary.weight() != entry.summary.weight();
    entry.summary = std::move(summary);
    if (!grew) return;
    // Going back at once for each edge of a large cycle would take quadratic time, so that waits for the next round.
    for (Entry* caller : entry.callers) enqueue(*caller, caller->order > entry.order ? round_ : round_ + 1);
  }

  Solver::Callee callee(FunctionId function) override {
    const Edge edge = edgeTo(function, current_->trusted);
    discover(*edge.callee);
    if (edge.callee->solver) edge.callee->callers.insert(current_);
    return {&edge.callee->summary, edge.trusted};
  }
  std::vector<Overrider> overriders(std::uint32_t dynamicType, FunctionId method) override {
    return source_.overriders(dynamicType, method);
  }
  const InitialPointers& initialPointers(std::uint32_t global) override { return source_.initialPointers(global); }
  const Witness* keep(Witness witness) override { return &witnesses_.emplace_back(witness); }

  BodySource& source_;
  std::set<Names> trustSets_;
  std::map<std::pair<FunctionId, const Names*>, Entry> entries_;
  llvm::DenseMap<std::pair<FunctionId, const Names*>, Edge> edges_;
  std::map<std::pair<int, std::pair<int, int>>, Entry*> queue_;  ///< By round, then by order.
  std::vector<Entry*> unfinished_;
  std::deque<Witness> witnesses_;
  Entry* current_ = nullptr;
  int generation_ = 0;
  int round_ = 0;
};

Summaries::Summaries(BodySource& source) : worklist_(std::make_unique<Worklist>(source)) {}
Summaries::~Summaries() = default;

std::vector<Site> Summaries::sitesThatChange(FunctionId function, Object global) {
  return worklist_->sitesThatChange(function, global);
}

const Summary& Summaries::of(FunctionId function) { return worklist_->summaryOf(function); }

}  // namespace memoize
