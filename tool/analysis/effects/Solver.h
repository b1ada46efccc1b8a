// Body -> Summary, for one function, given the summaries of its callees.
//
// The solver finds the least points-to graph that satisfies all of the body's operations, and then notes which
// external objects they touch. It keeps its state, so that it can go on when a callee in a recursion cycle grows.
#pragma once

#include <deque>
#include <map>
#include <optional>
#include <tuple>

#include "analysis/effects/Heap.h"
#include "llvm/ADT/DenseSet.h"

namespace memoize {

/// The function that a virtual call reaches, and where its object starts, from the start of the whole object.
struct Overrider {
  FunctionId function;
  std::int32_t offset;
};

class Solver {
 public:
  struct Callee {
    const Summary* summary;
    bool trusted;
  };
  class Context {
   public:
    virtual ~Context() = default;
    virtual Callee callee(FunctionId function) = 0;
    virtual std::vector<Overrider> overriders(std::uint32_t dynamicType, FunctionId method) = 0;
    virtual const InitialPointers& initialPointers(std::uint32_t global) = 0;
    /// A copy that lives as long as the summaries do.
    virtual const Witness* keep(Witness witness) = 0;
  };

  static constexpr std::size_t kMostNodes = 20000;
  static constexpr std::size_t kMostAccesses = 4096;
  static constexpr std::size_t kMostEffects = 8;
  /// Pointers moved for one function. Containers of linked nodes can take minutes to reach the other limits.
  static constexpr std::size_t kMostSteps = 4'000'000;

  /// `body` and `context` must outlive the solver, and `body` the summary too.
  Solver(const Body& body, Context& context);
  Summary solve();

  /// Solves, and gives the steps that may change the global or memory that it leads to. What a callee does to the
  /// global by its name is left out.
  std::vector<Site> sitesThatChange(Object global);

 private:
  /// A call of the body, or an open call of a callee that was taken over at the body's call `root`.
  struct Call {
    const Body::Call* origin;
    std::uint32_t root;
    Var through, result;
    std::vector<Var> arguments;
    bool trusted = false;
    const Witness* route = nullptr;  ///< From the body to the origin, if taken over.
    std::optional<NodeId> openResult = std::nullopt;
  };
  /// One callee at one call.
  struct Application {
    std::size_t call;
    FunctionId function;
    bool trusted;
    std::vector<PointerSet> images;  ///< What each node of the callee's summary is here.
  };

  void gather(const Step& step);
  bool propagate();
  void noteEffects();
  void resolve(std::size_t index, bool withEffects);
  void leaveOpen(std::size_t index);
  void apply(std::size_t call, FunctionId function, const PointerSet* self, bool withEffects);
  void mapNodes(const Summary& callee, const PointerSet* self, Application& application);
  std::size_t takeOver(const Summary::OpenCall& open, const Application& application);
  void applyGuards(const Summary& callee, const Application& application);
  void noteGuard(GuardId guard);
  void noteReliance();
  void applyEffects(const Summary& callee, const Application& application);
  const Witness* witnessFor(const Application& application, const Witness* inner);
  const Witness* extend(const Witness* route, FunctionId callee, const Witness* inner);
  template <class MakeWitness>
  void noteEffect(const Effect& effect, const MakeWitness& makeWitness);
  template <class MakeWitness>
  void noteAccess(Summary::Access access, const MakeWitness& makeWitness);
  template <class MakeWitness>
  void noteCompare(const PointerSet& left, const PointerSet& right, bool inLibrary, const MakeWitness& makeWitness);
  [[nodiscard]] Body::Threads threadsAround(std::size_t call) const;
  void add(Var to, const PointerSet& values, Offset offset = {});
  /// Counts `steps`, and returns whether all limits still hold.
  bool spend(std::size_t steps);
  [[nodiscard]] bool isExternal(NodeId node) const { return heap_[node].object.isExternal(); }

  const Body& body_;
  Context& context_;
  // The body's steps that bear on addresses, each kind in source order.
  std::vector<Body::Move> moves_;
  std::vector<Body::Load> loads_;
  std::vector<Body::Store> stores_;
  std::vector<const Body::Access*> accesses_;
  std::vector<const Body::Compare*> compares_;
  const Var returned_;

  Heap heap_;
  std::deque<PointerSet> variables_;
  std::deque<Call> calls_;
  std::map<std::tuple<std::uint32_t, const Body::Call*, bool>, std::size_t> takenOver_;
  Summary found_;  ///< In terms of the heap's nodes.
  llvm::DenseSet<std::pair<std::uint64_t, std::uint64_t>> seenAccesses_;
  llvm::DenseSet<std::uint64_t> seenCompares_;
  std::optional<std::vector<std::pair<Site, NodeId>>> changes_;  ///< Kept only for sitesThatChange().
  std::size_t version_ = 0;
  std::size_t steps_ = 0;
};

}  // namespace memoize
