#include "analysis/states/Scratch.h"

#include "analysis/ast/Types.h"
#include "analysis/extents/Footprint.h"
#include "analysis/ir/Flow.h"
#include "analysis/models/Builder.h"
#include "clang/AST/Attr.h"
#include "clang/AST/Expr.h"

namespace memoize {
namespace {

using namespace clang;

/// The variables of a body that may point into one object.
class Aliases {
 public:
  Aliases(const Body& body, Object object) {
    for (const Body::AddressOf& address : body.addresses) {
      if (address.object == object) isExact_[address.to] = true;
      if (address.isOnStack) slots_[address.to] = 0;
    }
    for (const Body::Store* store : stepsOf<Body::Store>(body)) {
      if (slots_.contains(store->to)) ++slots_[store->to];
    }
    for (std::size_t before = 0;
         std::exchange(before, isExact_.size() + held_.size()) != isExact_.size() + held_.size();)
      forEachStep(body.steps, [&](const Step& step) { follow(step); });
  }

  [[nodiscard]] bool mayPoint(Var variable) const { return isExact_.contains(variable); }
  [[nodiscard]] bool pointsToStart(Var variable) const { return isExact_.lookup(variable); }
  /// Whether the address goes anywhere but into plain local pointers and calls.
  [[nodiscard]] bool isLost() const { return isLost_; }

 private:
  void follow(const Step& step) {
    if (const auto* move = step.as<Body::Move>()) {
      isLost_ |= held_.contains(move->from);
      if (mayPoint(move->from))
        isExact_[move->to] = isExact_.lookup(move->from) && move->offset.bytes == 0 && !move->distance;
    } else if (const auto* select = step.as<Body::Select>()) {
      isLost_ |= held_.contains(select->left) || held_.contains(select->right);
      if (mayPoint(select->left) || mayPoint(select->right)) isExact_[select->to] = false;
    } else if (const auto* store = step.as<Body::Store>()) {
      isLost_ |= held_.contains(store->from) || (mayPoint(store->from) && !slots_.contains(store->to));
      if (mayPoint(store->from)) held_[store->to] = pointsToStart(store->from) && slots_.lookup(store->to) == 1;
    } else if (const auto* load = step.as<Body::Load>()) {
      if (held_.contains(load->from)) isExact_[load->to] = held_.lookup(load->from);
    } else if (const auto* call = step.as<Body::Call>()) {
      isLost_ |= llvm::any_of(call->arguments, [&](Var argument) { return held_.contains(argument); });
    } else if (const auto* jump = step.as<Body::Jump>(); jump && jump->kind == Body::Jump::Return) {
      isLost_ |= mayPoint(jump->operand);
    }
  }

  llvm::DenseMap<Var, bool> isExact_;
  llvm::DenseMap<Var, unsigned> slots_;  ///< The locals, and how often a pointer is stored in each.
  llvm::DenseMap<Var, bool> held_;       ///< Those that may hold the address, and whether they always hold just that.
  bool isLost_ = false;
};

/// Follows whether the whole variable has been written, along all paths and through calls.
class Definedness {
 public:
  struct Outcome {
    bool readsOld = false;
    bool isDefined = false;  ///< Whenever the function returns.
  };

  Definedness(Constants& constants, const VarDecl& variable, const FunctionDecl& marked)
      : program_(constants.program()),
        summaries_(constants.summaries()),
        marked_(marked),
        global_{Object::Global, program_.idOf(variable)},
        size_(dataSize(variable.getASTContext(), variable.getType())),
        isLocal_(variable.isStaticLocal()) {}

  Outcome of(FunctionId function, Object object, bool isDefined) {
    // A recursive call reads no old value unless the call around it does.
    const auto [known, added] = outcomes_.try_emplace({function, object.kind, object.id, isDefined});
    return added ? known->second = follow(program_.body(function), object, isDefined) : known->second;
  }

  /// Whether a call may run code that uses the variable by its name.
  bool mayName(const Body::Call& call) {
    return call.indirect || llvm::is_contained(summaries_.of(call.function).nodes, global_) || mayRunAnything(call);
  }

 private:
  /// The model of a function with effects shows what it writes, and not what it reads.
  bool hasFaithfulBody(FunctionId function) {
    if (program_.importedSummary(function) || program_.isImportedInVain(function)) return false;
    const LibraryEntry* entry = program_.libraryEntryOf(program_.declarationOf(function));
    return entry ? entry->model != LibraryEntry::Impure : program_.definitionOf(function) != nullptr;
  }

  bool mayRunAnything(const Body::Call& call) {
    if (call.indirect) return true;
    const Summary& summary = summaries_.of(call.function);
    const auto isUnseen = [](const Summary::Performed& one) { return one.effect->kind == Effect::UnseenCallee; };
    return summary.tooLarge || !summary.openCalls.empty() || summary.effects.size() >= Solver::kMostEffects ||
           llvm::any_of(summary.effects, isUnseen);
  }

  Outcome follow(const Body& body, Object object, bool isDefined) {
    const Aliases aliases(body, object);
    const Flow flow(body);
    if (aliases.isLost() || !flow.isComplete()) return {true, false};
    llvm::DenseSet<const Step*> inAnyOrder;
    for (const Body::Unordered* unordered : stepsOf<Body::Unordered>(body)) {
      const auto isBusy = [&](const Block& operand) {
        bool found = false;
        forEachStep(operand, [&](const Step& step) { found |= step.as<Body::Call>() != nullptr; });
        return found;
      };
      if (llvm::count_if(unordered->operands, isBusy) < 2) continue;
      for (const Block& operand : unordered->operands)
        forEachStep(operand, [&](const Step& step) { inAnyOrder.insert(&step); });
    }

    Outcome outcome{false, true};
    llvm::DenseSet<std::pair<Flow::Id, unsigned>> seen;
    llvm::SmallVector<std::pair<Flow::Id, bool>> pending = {{flow.entry(), isDefined}};
    while (!pending.empty()) {
      auto [id, defined] = pending.pop_back_val();
      if (!seen.insert({id, defined ? 1 : 0}).second) continue;
      if (id == Flow::kReturn) outcome.isDefined &= defined;
      const Step* step = flow[id].step;
      const bool before = defined;
      if (step) defined = pass(*step, aliases, defined, outcome.readsOld);
      // Another operand may come first.
      if (inAnyOrder.contains(step) && step->as<Body::Call>()) defined &= before;
      if (llvm::is_contained(flow.handlers(), id)) defined = false;
      for (const Flow::Id next : flow[id].next) pending.emplace_back(next, defined);
    }
    return outcome;
  }

  /// Returns whether the variable is defined after the step.
  bool pass(const Step& step, const Aliases& aliases, bool isDefined, bool& readsOld) {
    if (const auto* access = step.as<Body::Access>(); access && aliases.mayPoint(access->at)) {
      if (access->kind != AccessKind::Write) {
        readsOld |= !isDefined || access->kind != AccessKind::Read;
        return isDefined;
      }
      return isDefined || (aliases.pointsToStart(access->at) && !access->isPartial && access->size >= size_);
    }
    const auto* call = step.as<Body::Call>();
    if (!call) return isDefined;
    bool after = isDefined;
    const auto enter = [&](Object object, bool isExact) {
      if (call->indirect || call->isDeferred || !hasFaithfulBody(call->function)) {
        readsOld |= call->isDeferred || !isDefined;
        return;
      }
      const Outcome inner = of(call->function, object, isDefined);
      readsOld |= inner.readsOld;
      after = isDefined ? after && inner.isDefined : after || (isExact && inner.isDefined);
    };
    for (const auto [slot, argument] : llvm::enumerate(call->arguments)) {
      if (aliases.mayPoint(argument))
        enter({Object::Parameter, static_cast<std::uint32_t>(slot)}, aliases.pointsToStart(argument));
    }
    if (!mayName(*call)) return after;
    // No key shows that an argument is the variable.
    readsOld |= llvm::any_of(call->arguments, [&](Var argument) { return aliases.mayPoint(argument); });
    // Whatever is called from outside is checked on its own, and may be a hit that leaves the variable as it was.
    if (call->indirect || isLocal_) return false;
    enter(global_, true);
    const bool isMarked =
        program_.linker().areSame(patternOf(program_.declarationOf(call->function)), patternOf(marked_));
    return after && !isMarked && !mayRunAnything(*call);
  }

  LoweredProgram& program_;
  Summaries& summaries_;
  const FunctionDecl& marked_;
  const Object global_;
  const std::int64_t size_;
  const bool isLocal_;
  std::map<std::tuple<FunctionId, Object::Kind, std::uint32_t, bool>, Outcome> outcomes_;
};

/// The static functions of a unit that are only ever called by name.
llvm::DenseSet<const FunctionDecl*> helpersOf(const AstUnit& unit) {
  llvm::DenseSet<const FunctionDecl*> helpers;
  for (const FunctionDecl* function : unit.declarations.definitions) {
    const bool runsUnasked =
        function->hasAttr<ConstructorAttr>() || function->hasAttr<DestructorAttr>() || function->hasAttr<UsedAttr>();
    if (!function->isExternallyVisible() && !isa<CXXMethodDecl>(function) && !runsUnasked)
      helpers.insert(function->getCanonicalDecl());
  }
  const auto search = [&](const Stmt* code, bool isBody) {
    const Expr* callee = nullptr;
    walk(code, [&](const Stmt& part) {
      if (const auto* call = dyn_cast<CallExpr>(&part); call && isBody)
        callee = call->getCallee()->IgnoreParenImpCasts();
      const auto* use = dyn_cast<DeclRefExpr>(&part);
      if (use && use != callee && isa<FunctionDecl>(use->getDecl()))
        helpers.erase(cast<FunctionDecl>(use->getDecl())->getCanonicalDecl());
      return true;
    });
  };
  for (const FunctionDecl* function : unit.declarations.definitions) search(function->getBody(), true);
  for (const VarDecl* variable : unit.declarations.globals) search(variable->getInit(), false);
  return helpers;
}

/// Gives the extent analysis a function's integers. It is told of no callee, so an address that one gets escapes.
class OwnIntegers final : public Environment {
 public:
  OwnIntegers(const FunctionDecl& function, const Summary& summary) : function_(function), summary_(summary) {}

  Argument argument(unsigned slot) override {
    if (slot < kFirstArgument || slot - kFirstArgument >= function_.getNumParams()) return {};
    const QualType type = function_.getParamDecl(slot - kFirstArgument)->getType();
    if (holdsAddress(type)) return {Argument::Address};
    if (!type->isIntegerType()) return {};
    return {Argument::Number, numberTypeOf(function_.getASTContext(), type), {Expression::integer(slot)}};
  }

  /// `*n`, as in Fortran, if nothing of that size is written that it could point to.
  std::optional<Input> numberAt(const Location& location, NumberType type) override {
    const auto mayChangeIt = [&](const Summary::Access& access) {
      return access.kind == AccessKind::Write && summary_.nodes[access.at.node].kind != Object::Global &&
             access.size * 8 <= type.bits;
    };
    if (location.root.kind != Object::Parameter || !location.loads.empty() || type.kind == NumberType::Real ||
        llvm::any_of(summary_.accesses, mayChangeIt))
      return std::nullopt;
    return Input{Expression::integer(location.root.id).apply(Expression::Add, Expression::integer(location.offset))};
  }

  std::optional<Input> containerAt(const Location& /*location*/, std::uint32_t /*type*/) override { return {}; }
  std::optional<Input> pointerTo(const Location& /*object*/) override { return {}; }
  std::optional<Input> stringAt(const Location& /*object*/) override { return {}; }
  bool isWritten(const Location& /*object*/) override { return true; }
  bool mayOverwriteInputs() override { return false; }
  const Body* bodyOf(FunctionId /*callee*/) override { return nullptr; }
  bool mayNotReturn(FunctionId /*callee*/) override { return false; }
  bool widensAccesses() override { return false; }

 private:
  const FunctionDecl& function_;
  const Summary& summary_;
};

/// For an array that one function uses: whether each element that it reads is one that it has written.
bool writesElementsFirst(const VarDecl& variable, const FunctionDecl& user, const FunctionDecl& marked,
                         Constants& constants) {
  LoweredProgram& program = constants.program();
  Body body = program.body(program.idOf(user));
  Definedness calls(constants, variable, marked);
  if (llvm::any_of(stepsOf<Body::Call>(body), [&](const Body::Call* call) { return calls.mayName(*call); }))
    return false;
  // No intercept checks that a narrow integer does not wrap. A wider one would leave the array if it did.
  const auto mayWrap = [](const Body::Compute* step) {
    return step->op == Body::Compute::Convert && step->type.bits > 1 && step->type.bits < 32;
  };
  if (llvm::any_of(stepsOf<Body::Compute>(body), mayWrap)) return false;
  // Translated Fortran keeps its counters static too.
  std::set<std::uint32_t> counters;
  for (const Body::AddressOf& address : body.addresses) {
    if (address.object.kind != Object::Global) continue;
    const VarDecl& other = program.globalIn(address.object.id, user.getASTContext());
    if (other.getType()->isIntegerType() && isScratch(other, marked, constants)) counters.insert(address.object.id);
  }
  treatAsLocals(body, counters, program);

  OwnIntegers environment(user, constants.summaries().of(program.idOf(user)));
  const Footprint footprint = footprintOf(body, environment);
  const std::optional<ObjectId> object = footprint.objectAt({{Object::Global, program.idOf(variable)}});
  return footprint.isComplete && object &&
         llvm::none_of(footprint.escapes, [&](const Footprint::Escape& one) { return one.object == object; }) &&
         llvm::none_of(footprint.bounds, [&](const Bound& one) { return one.object == object && one.readsOldUnless; });
}

}  // namespace

bool isScratch(const VarDecl& variable, const FunctionDecl& marked, Constants& constants) {
  const ASTContext& unit = variable.getASTContext();
  if (!pointerCells(unit, variable.getType()).empty() || !variable.getType().isTriviallyCopyableType(unit) ||
      !isStaticallyInitialised(variable) || !constants.usersInSight(variable))
    return false;
  LoweredProgram& program = constants.program();
  const Object global{Object::Global, program.idOf(variable)};
  const std::optional<std::vector<const FunctionDecl*>> users = constants.functionsThatName(variable);
  if (!users) return false;
  if (users->size() == 1 && isAggregate(variable.getType()) &&
      writesElementsFirst(variable, *users->front(), marked, constants))
    return true;

  Definedness definedness(constants, variable, marked);
  const auto readsOld = [&](const FunctionDecl* entry) {
    return definedness.of(program.idOf(*entry), global, false).readsOld;
  };
  if (variable.isStaticLocal()) return users->size() == 1 && !readsOld(users->front());
  const AstUnit& owner = program.linker().unitOf(unit);
  const llvm::DenseSet<const FunctionDecl*> helpers = helpersOf(owner);
  return llvm::none_of(owner.declarations.definitions, [&](const FunctionDecl* function) {
    if (function->isTemplated() || isLibrary(*function)) return false;
    if (helpers.contains(function->getCanonicalDecl()) && !declaresSameEntity(function, &marked)) return false;
    const Summary& summary = constants.summaries().of(program.idOf(*function));
    return (summary.tooLarge || llvm::is_contained(summary.nodes, global)) && readsOld(function);
  });
}

void treatAsLocals(Body& body, const std::set<std::uint32_t>& globals, WholeProgram& program) {
  std::map<std::uint32_t, Var> firsts;
  for (Body::AddressOf& address : body.addresses) {
    if (address.object.kind != Object::Global || !globals.contains(address.object.id)) continue;
    // Other functions may write one that is not a static local, so nothing is known of its value.
    const bool isOwn = program.globalIn(address.object.id, *program.linker().home().ast).isStaticLocal();
    const auto [first, isFirst] = firsts.try_emplace(address.object.id, address.to);
    address = {address.to, {Object::Fresh, program.add({})}, isOwn && isFirst};
    if (!isFirst) body.steps.insert(body.steps.begin(), {Body::Move{address.to, first->second, {}}});
  }
}

}  // namespace memoize
