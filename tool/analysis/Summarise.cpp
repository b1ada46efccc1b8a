#include "analysis/Summarise.h"

#include "analysis/ast/Shapes.h"
#include "analysis/ast/Types.h"
#include "analysis/constants/Constants.h"
#include "analysis/lower/Lower.h"

namespace memoize {

using namespace clang;

namespace {

/// What a summary does with one global, and with all that is loaded from it.
struct Uses {
  std::vector<bool> isPart;  ///< By node.
  bool isOnlyRead = true;
  bool isFollowed = false;
  bool escapes = false;
};

Uses usesOf(const Summary& summary, NodeId global) {
  Uses uses{std::vector<bool>(summary.nodes.size())};
  std::vector<bool>& isPart = uses.isPart;
  isPart[global] = true;
  for (const Summary::Load& load : summary.loads) {
    if (isPart[load.from]) isPart[load.to] = uses.isFollowed = true;
  }
  const auto reaches = [&](const PointerSet& pointers) {
    return llvm::any_of(pointers, [&](Pointer pointer) { return isPart[pointer.node]; });
  };
  for (const Summary::Access& access : summary.accesses) {
    const bool reads = access.kind == AccessKind::Read || access.kind == AccessKind::Alignment;
    uses.isOnlyRead &= reads || !isPart[access.at.node];
  }
  for (const Summary::Compare& compare : summary.compares) {
    uses.isOnlyRead &= compare.inLibrary || !(isPart[compare.left] || isPart[compare.right]);
    uses.escapes |= isPart[compare.left] != isPart[compare.right];
  }
  for (const Summary::Store& store : summary.stores) {
    uses.isOnlyRead &= !isPart[store.to];
    uses.escapes |= reaches(store.values);
  }
  for (const Summary::OpenCall& call : summary.openCalls) {
    uses.isOnlyRead &= !reaches(call.through) && llvm::none_of(call.arguments, reaches);
  }
  uses.escapes |= reaches(summary.returned);
  return uses;
}

class Summariser {
 public:
  Summariser(Linker& linker, const FunctionDecl& function)
      : function_(function), program_(linker), summaries_(program_), constants_(linker) {}

  std::optional<PortableSummary> run() {
    const FunctionId id = program_.idOf(function_);
    if (!program_.namesTrustedBy(id).empty() || program_.isTrusted(id, {})) return std::nullopt;
    Summary& summary = portable_.summary = summaries_.of(id);
    const auto isVirtual = [](const Summary::OpenCall& call) { return call.origin->function != kNoFunction; };
    if (program_.isInDoubt() || llvm::any_of(summary.openCalls, isVirtual)) return std::nullopt;
    // What follows takes any effect to be final, but a caller's parallel region removes this one.
    const auto needsTeam = [](const Summary::Performed& one) { return one.effect->kind == Effect::BindsToTeam; };
    if (!summary.effects.empty() && llvm::all_of(summary.effects, needsTeam)) return std::nullopt;
    portable_.isExact = program_.isExact();
    for (const Summary::Performed& performed : summary.effects) portable_.effects.push_back(*performed.effect);

    for (NodeId node = 0; node < summary.nodes.size(); ++node) {
      const Object::Kind kind = summary.nodes[node].kind;
      if (kind == Object::Function || kind == Object::VTable) return std::nullopt;
      if (kind == Object::Global && !translateGlobal(node)) return std::nullopt;
    }
    const auto isConstant = [&](NodeId node) { return summary.nodes[node].kind == Object::Constant; };
    std::erase_if(summary.loads, [&](const Summary::Load& load) { return isConstant(load.from); });
    std::erase_if(summary.accesses, [&](const Summary::Access& access) {
      return isConstant(access.at.node) && access.kind != AccessKind::Address;
    });
    renumber();
    return std::move(portable_);
  }

 private:
  /// Turns the global into a constant, a symbol or an effect. Returns false if none of those would do.
  bool translateGlobal(NodeId node) {
    Summary& summary = portable_.summary;
    const std::uint32_t global = summary.nodes[node].id;
    const VarDecl& variable = *program_.globalIn(global, function_.getASTContext()).getMostRecentDecl();
    const Uses uses = usesOf(summary, node);
    const bool isShared = variable.isExternallyVisible() && !variable.isStaticLocal() && !isLibrary(variable);
    const bool isFixed = isImmutable(variable)
                             ? (!isShared || isStaticallyInitialised(variable)) && constants_.keepsValue(variable)
                             : portable_.effects.empty() && constants_.isEffectivelyConst(variable);
    // A summary cannot tell its caller to wait for an initialiser, or that each thread runs one.
    const bool needsDefinition = isInitialisedAtStartup(variable) || !constants_.startsAlikeInAllThreads(variable);
    if (isFixed && !needsDefinition && uses.isOnlyRead && leadsToNothingElse(variable, global, uses)) {
      for (NodeId part = 0; part < summary.nodes.size(); ++part) {
        if (uses.isPart[part]) summary.nodes[part] = {Object::Constant};
      }
    } else if (portable_.effects.empty() && isShared) {
      summary.nodes[node].id = portable_.globals.size();
      portable_.globals.push_back(program_.linker().symbolOf(variable));
    } else {
      const auto isTrusted = [&](const Summary::Access& use) { return use.trusted && uses.isPart[use.at.node]; };
      if (portable_.effects.empty() && (isFixed || llvm::any_of(summary.accesses, isTrusted))) return false;
      if (portable_.effects.empty()) {
        const Effect::Kind reads = isLibrary(variable) ? Effect::ReadsLibraryState : Effect::ReadsPrivateState;
        const Effect::Kind writes = isLibrary(variable) ? Effect::WritesLibraryState : Effect::WritesPrivateState;
        portable_.effects.push_back({uses.isOnlyRead ? reads : writes, qualifiedName(variable)});
      }
      summary.nodes[node] = {Object::Thrown};
      portable_.isExact = false;
    }
    return true;
  }

  /// A caller takes all that it loads from a constant to be constant too, and its address to be the same in all
  /// threads.
  bool leadsToNothingElse(const VarDecl& variable, std::uint32_t global, const Uses& uses) {
    const ASTContext& unit = variable.getASTContext();
    if (uses.escapes) return !isThreadLocal(variable) && pointerCells(unit, variable.getType()).empty();
    if (!uses.isFollowed || (!isImmutable(variable) && !program_.initialPointers(global).targets.empty())) return true;
    const Naming naming(function_);
    return Shapes(unit, naming, nullptr).isDeeplyConst(variable.getType());
  }

  /// So that the bytes depend on the function alone.
  void renumber() {
    llvm::DenseMap<std::uint32_t, std::uint32_t> allocations, types;
    for (Object& node : portable_.summary.nodes) {
      if (node.kind != Object::Fresh) continue;
      const auto [entry, added] = allocations.try_emplace(node.id, allocations.size());
      if (added) portable_.allocations.push_back(program_.allocation(node.id));
      node.id = entry->second;
    }
    for (Summary::Load& load : portable_.summary.loads) {
      if (load.type != 0) load.type = types.try_emplace(load.type, types.size() + 1).first->second;
    }
  }

  const FunctionDecl& function_;
  LoweredProgram program_;
  Summaries summaries_;
  Constants constants_;
  PortableSummary portable_;
};

}  // namespace

std::optional<std::string> summarise(Linker& linker, const Symbol& function) {
  const auto* definition = dyn_cast_if_present<FunctionDecl>(linker.definitionIn(linker.home(), function));
  const std::optional<PortableSummary> summary = definition ? Summariser(linker, *definition).run() : std::nullopt;
  return summary ? std::optional(toBytes(*summary)) : std::nullopt;
}

std::string summaryOfEffect(const Effect& effect) {
  PortableSummary portable;
  portable.summary.tooLarge = true;
  portable.effects = {effect};
  portable.isExact = false;
  return toBytes(portable);
}

}  // namespace memoize
