// Executes branches, jumps and calls, and joins the states of paths that meet.
#include "analysis/extents/Interpreter.h"
#include "llvm/ADT/STLExtras.h"
#include "support/Assert.h"

namespace memoize {
namespace {

constexpr std::size_t kDeepestCallee = 6;
constexpr std::size_t kMostStepsToEnter = 30'000;  ///< After so many, callees are no longer read.
constexpr std::size_t kMostSteps = 500'000;
constexpr Var kSmallBody = 64;

/// Checks that loops are the only cycles, and that each is entered at its top.
class Structure {
 public:
  bool isPlain(const Block& steps, bool isInSwitch = false) {
    return llvm::all_of(steps, [&](const Step& step) { return isPlain(step, isInSwitch); });
  }

 private:
  bool isPlain(const Step& step, bool isInSwitch) {
    if (const auto* branch = step.as<Body::If>())
      return isPlain(branch->then, isInSwitch) && isPlain(branch->otherwise, isInSwitch);
    if (const auto* choice = step.as<Body::Switch>()) return isPlain(choice->body, true);
    if (const auto* attempt = step.as<Body::Try>())
      return isPlain(attempt->body) && llvm::all_of(attempt->handlers, [&](auto& block) { return isPlain(block); });
    if (const auto* unordered = step.as<Body::Unordered>())
      return llvm::all_of(unordered->operands, [&](const Block& operand) { return isPlain(operand); });
    if (const auto* loop = step.as<Body::Loop>()) {
      const std::size_t outer = std::exchange(gotosBeforeLoop_, gotos_.size());
      const bool plain = isPlain(loop->test) && isPlain(loop->body) && isPlain(loop->step);
      gotosBeforeLoop_ = outer;
      return plain;
    }
    if (const auto* label = step.as<Body::Label>()) {
      labels_.insert(label->name);
      return !llvm::is_contained(llvm::ArrayRef(gotos_).take_front(gotosBeforeLoop_), label->name);
    }
    if (const auto* jump = step.as<Body::Jump>(); jump && jump->kind == Body::Jump::Goto) {
      gotos_.push_back(jump->operand);
      return jump->operand != 0 && !labels_.contains(jump->operand);
    }
    return isInSwitch || !step.as<Body::Case>();
  }

  std::vector<Var> gotos_;
  std::size_t gotosBeforeLoop_ = 0;
  std::set<Var> labels_;
};

bool endsWithReturnOrThrow(const Block& arm) {
  const auto* jump = arm.empty() ? nullptr : arm.back().as<Body::Jump>();
  return jump && (jump->kind == Body::Jump::Return || jump->kind == Body::Jump::Throw);
}

void forgetOrigins(Guards& guards, std::size_t first) {
  for (Guard& guard : llvm::drop_begin(guards, std::min(first, guards.size()))) guard.origin = Guard::Other;
}

}  // namespace

Footprint footprintOf(const Body& body, Environment& environment) {
  return Interpreter(environment, nullptr).run(body);
}

Footprint cautiousFootprintOf(const Body& body, Environment& environment, const Footprint& exact) {
  return Interpreter(environment, &exact).run(body);
}

Footprint Interpreter::run(const Body& body) {
  addObject(Memory::Heap);
  state_.isReached = true;
  scopes_.push_back({Scope::Function, {}});
  found_.isComplete = Structure().isPlain(body.steps);
  enter(body, [&](unsigned slot) -> Value {
    Environment::Argument argument = environment_.argument(slot);
    if (argument.passing == Environment::Argument::Other) return {};
    if (argument.passing != Environment::Argument::Number) {
      const bool isCopy = argument.passing == Environment::Argument::Copy;
      return Address{objectAt({{Object::Parameter, slot}}, isCopy ? Memory::Copy : Memory::External)};
    }
    Value value = inputOf(std::move(argument.number), argument.type);
    if (const auto* integer = std::get_if<Polynomial>(&value)) found_.arguments[slot] = *integer->symbol();
    return value;
  });
  MEMOIZE_ASSERT(frames_.empty() && scopes_.size() == 1 && loops_.empty() && isRecording_);
  found_.returns = state_.isReached;
  found_.written = std::move(state_.written);
  found_.absent = std::move(state_.absent);
  return std::move(found_);
}

void Interpreter::block(const Block& steps) {
  for (const Step& step : steps) {
    found_.isComplete &= ++steps_ <= kMostSteps;
    if (!found_.isComplete) return;
    // Code that control does not fall into may still have labels.
    if (state_.isReached || step.as<Body::If>() || step.as<Body::Switch>() || step.as<Body::Case>() ||
        step.as<Body::Label>()) {
      std::visit([&](const auto& operation) { execute(operation); }, step.operation);
    }
  }
}

void Interpreter::assume(const Condition& condition) {
  if (condition.kind == Condition::False) state_ = {};
  if (condition.isConstant() || !state_.isReached) return;
  state_.guards.push_back({condition, Guard::Branch});
  const Condition plain = condition.normalised();
  if (plain.kind == Condition::Not && plain.operands[0].kind == Condition::NonNull)
    state_.absent.push_back(plain.operands[0].id);
}

void Interpreter::execute(const Body::If& branch) {
  // Memory may change between two tests of one character.
  const Condition condition = conditionOf(valueOf(branch.condition)).value_or(opaque()).map([&](const Condition& leaf) {
    return leaf.kind == Condition::NonZero || (isCautious_ && leaf.isConstant()) ? opaque() : leaf;
  });
  const std::size_t outer = state_.guards.size();
  State other = state_;
  assume(condition);
  block(branch.then);
  std::swap(state_, other);
  assume(condition.negated());
  block(branch.otherwise);
  const bool onlyOneGoesOn = other.isReached != state_.isReached;
  const bool isPlainExit = endsWithReturnOrThrow(other.isReached ? branch.otherwise : branch.then);
  join(state_, std::move(other));
  if (onlyOneGoesOn && !isPlainExit) forgetOrigins(state_.guards, outer);
}

std::size_t Interpreter::inScope(Scope::Kind kind, llvm::function_ref<void()> inside) {
  const std::size_t own = scopes_.size();
  const std::size_t before = std::exchange(outermostLeft_, own + 1);
  const bool restarts = kind == Scope::Switch || kind == Scope::Try;
  scopes_.push_back({kind, restarts ? state_ : State{state_.isReached, state_.guards, {}, {}, {}}});
  const std::size_t gotos = frames_.back().pending.gotos.size();
  inside();
  Scope scope = std::move(scopes_.back());
  scopes_.pop_back();
  join(state_, std::move(scope.jumps));
  // What nothing can leave another way is left by every call that enters it.
  if (outermostLeft_ >= own && state_.isReached && scope.atStart.isReached && (gotos == 0 || kind != Scope::Switch))
    state_.guards = std::move(scope.atStart.guards);
  const std::size_t left = outermostLeft_;
  outermostLeft_ = std::min(before, left);
  return left;
}

void Interpreter::execute(const Body::Switch& choice) {
  inScope(Scope::Switch, [&] {
    state_ = {};
    block(choice.body);
    execute(Body::Case{});
  });
}

void Interpreter::execute(const Body::Case& /*label*/) {
  MEMOIZE_ASSERT(scopes_.back().kind == Scope::Switch && "Structure lets no other case through");
  State selected = scopes_.back().atStart;
  selected.guards.push_back({opaque()});
  join(state_, std::move(selected));
}

void Interpreter::execute(const Body::Label& label) {
  if (auto waiting = frames_.back().pending.gotos.extract(label.name)) join(state_, std::move(waiting.mapped()));
  if (isCautious_) state_.written.clear();
}

void Interpreter::execute(const Body::Jump& jump) {
  Frame& frame = frames_.back();
  std::size_t target = jump.kind == Body::Jump::Throw || jump.kind == Body::Jump::Exit ? 0 : frame.scope;
  if (jump.kind == Body::Jump::Break || jump.kind == Body::Jump::Continue) {
    const auto isTarget = [&](Scope::Kind kind) {
      if (kind == Scope::Once) return true;
      return jump.kind == Body::Jump::Continue ? kind == Scope::Round : kind == Scope::Loop || kind == Scope::Switch;
    };
    for (target = scopes_.size() - 1; target > frame.scope && !isTarget(scopes_[target].kind);) --target;
    // Only in a statement expression in the head of a loop.
    found_.isComplete &= target > frame.scope;
  }
  outermostLeft_ = std::min(outermostLeft_, target);
  State leaving = std::exchange(state_, {});
  if (target == 0) return;
  // The guards do not say in which round it happens.
  if (llvm::any_of(llvm::drop_begin(scopes_, target), [](const Scope& scope) { return scope.kind == Scope::Loop; }))
    leaving.guards.push_back({opaque()});
  if (jump.kind == Body::Jump::Goto) return join(frame.pending.gotos[jump.operand], std::move(leaving));
  if (jump.kind != Body::Jump::Return) return join(scopes_[target].jumps, std::move(leaving));
  const Value& result = valueOf(jump.operand);
  frame.pending.result = frame.pending.returned.isReached ? join(frame.pending.result, result) : result;
  join(frame.pending.returned, std::move(leaving));
}

// A handler may start at any point of the body, so locals that the body assigns escape: see accessLocal().
void Interpreter::execute(const Body::Try& attempt) {
  inScope(Scope::Try, [&] {
    block(attempt.body);
    for (const Block& handler : attempt.handlers) {
      State done = std::exchange(state_, scopes_.back().atStart);
      state_.guards.push_back({opaque()});
      block(handler);
      join(state_, std::move(done));
    }
  });
}

// Any operand may be the first, so none sees what another has written. If one changes a value that another uses, what
// follows holds for one order only.
void Interpreter::execute(const Body::Unordered& unordered) {
  const auto firstOwnObject = static_cast<ObjectId>(memory_.size());
  const std::vector<Written> before = state_.written;
  std::vector<Written> added;
  std::vector<Use> earlier;
  for (const Block& operand : unordered.operands) {
    operands_.emplace_back();
    block(operand);
    std::vector<Use> uses = std::move(operands_.back());
    operands_.pop_back();
    std::erase_if(uses,
                  [&](const Use& use) { return use.object >= firstOwnObject && !memory_[use.object].isCallers(); });
    steps_ += uses.size() * earlier.size() / 8;
    for (const Use& use : uses)
      found_.isComplete &= llvm::none_of(earlier, [&](const Use& other) { return dependsOnOrder(other, use); });
    llvm::append_range(earlier, uses);
    if (!state_.isReached) break;
    for (Written& one : std::exchange(state_.written, before)) {
      if (!llvm::is_contained(before, one)) added.push_back(std::move(one));
    }
  }
  for (Use& use : earlier) noteUse(std::move(use));
  if (!state_.isReached) return;
  for (Written& one : added) state_.addWritten(std::move(one));
}

bool Interpreter::shouldEnter(const Body::Call& call, const Body& callee) {
  if (frames_.size() > kDeepestCallee || steps_ > kMostStepsToEnter ||
      llvm::any_of(frames_, [&](const Frame& frame) { return frame.body == &callee; })) {
    return false;
  }
  const auto isFollowed = [&](Var argument) {
    const Value& value = valueOf(argument);
    const auto* address = std::get_if<Address>(&value);
    return address ? address->object != kHeap : callee.variables < kSmallBody && value.index() != 0;
  };
  return (llvm::any_of(call.arguments, isFollowed) || environment_.mayNotReturn(call.function)) &&
         Structure().isPlain(callee.steps);
}

void Interpreter::execute(const Body::Call& call) {
  const Body* callee = call.indirect || call.isDeferred ? nullptr : environment_.bodyOf(call.function);
  if (callee && shouldEnter(call, *callee)) {
    const Frame& caller = frames_.back();
    Value result = enter(*callee, [&](unsigned slot) {
      return slot < call.arguments.size() ? caller.values[call.arguments[slot]] : Value();
    });
    return set(call.result, std::move(result));
  }
  block(call.description);
  for (const Var argument : call.arguments) {
    if (call.description.empty()) escape(valueOf(argument));
  }
  set(call.result, {});
  if (!environment_.mayNotReturn(call.indirect ? kNoFunction : call.function)) return;
  state_.guards.push_back({opaque()});
  outermostLeft_ = 0;
}

Value Interpreter::enter(const Body& body, llvm::function_ref<Value(unsigned slot)> argument) {
  const auto firstLocal = static_cast<ObjectId>(memory_.size());
  std::vector<Value> values(body.variables);
  for (const auto& [to, object, isOnStack] : body.addresses) {
    if (object.kind == Object::Parameter) values[to] = argument(object.id);
    if (object.kind == Object::Global) values[to] = Address{objectAt({object})};
    if (object.kind == Object::Fresh) values[to] = Address{isOnStack ? addObject(Memory::Stack) : kHeap};
  }
  for (const Body::Constant& constant : body.constants) {
    const auto* integer = std::get_if<std::int64_t>(&constant.value);
    if (!integer) values[constant.to] = realOf(std::get<double>(constant.value));
    if (integer && Polynomial(*integer).isSmall()) values[constant.to] = Polynomial(*integer);
  }
  steps_ += body.addresses.size();

  const std::size_t outer = state_.guards.size();
  Frame& frame = frames_.emplace_back(Frame{&body, std::move(values), scopes_.size()});
  inScope(Scope::Function, [&] {
    block(body.steps);
    join(state_, std::move(frame.pending.returned));
  });
  MEMOIZE_ASSERT((frame.pending.gotos.empty() || !found_.isComplete) && "each goto has a label further on");
  Value result = std::move(frame.pending.result);
  frames_.pop_back();
  forgetOrigins(state_.guards, outer);
  state_.locals.erase(state_.locals.lower_bound(firstLocal), state_.locals.end());
  return result;
}

void Interpreter::join(State& state, State other) {
  if (!other.isReached) return;
  if (!state.isReached) {
    state = std::move(other);
    return;
  }
  steps_ += state.locals.size() / 8;
  state.guards = join(std::move(state.guards), std::move(other.guards));

  // A local that only one path has declared has no value on the other.
  std::vector<Value> lost;
  state.locals.merge(other.locals);
  for (auto& [object, theirs] : other.locals) {
    State::Cells both;
    for (auto& [offset, cell] : state.locals[object]) {
      const auto twin = theirs.find(offset);
      const bool isAlike = twin != theirs.end() && twin->second.size == cell.size && twin->second.type == cell.type;
      const auto* address = std::get_if<Address>(&cell.value);
      const auto* second = isAlike ? std::get_if<Address>(&twin->second.value) : nullptr;
      if (isAlike && (twin->second.value == cell.value || (address && second && address->object == second->object))) {
        both.emplace(offset, State::Cell{cell.size, cell.type, join(cell.value, twin->second.value)});
        theirs.erase(twin);
      } else if (address) {
        lost.push_back(cell.value);
      }
    }
    for (auto& [offset, cell] : theirs) lost.push_back(std::move(cell.value));
    state.locals[object] = std::move(both);
  }

  const auto isDone = [&](const State& path, const Written& one) {
    const auto hides = [&](ObjectId null) {
      return isReachedThrough(found_.objects[one.object], found_.objects[null]);
    };
    return llvm::any_of(path.absent, hides) || covers(spansOf(path.written, one.object), one.span);
  };
  std::vector<Written> common;
  for (const Written& one : llvm::concat<Written>(state.written, other.written)) {
    const auto isSame = [&](const Written& known) { return known.object == one.object && known.span == one.span; };
    if (llvm::none_of(common, isSame) && isDone(state, one) && isDone(other, one)) common.push_back(one);
  }
  state.written = std::move(common);
  std::erase_if(state.absent, [&](ObjectId object) { return !llvm::is_contained(other.absent, object); });
  for (const Value& value : lost) escape(value);
}

Guards Interpreter::join(Guards left, Guards right) {
  constexpr std::size_t kMostInDisjunction = 4;
  const auto [ours, theirs] = std::ranges::mismatch(left, right);
  const llvm::ArrayRef<Guard> first(std::to_address(ours), left.end() - ours);
  const llvm::ArrayRef<Guard> second(std::to_address(theirs), right.end() - theirs);
  Condition either = Condition::constant(true);
  const bool areArms = first.size() == 1 && second.size() == 1 && first[0].condition.isOppositeOf(second[0].condition);
  if (!areArms && !first.empty() && !second.empty()) {
    const auto all = [](llvm::ArrayRef<Guard> guards) {
      Condition result = Condition::constant(true);
      for (const Guard& guard : guards) result = Condition::logical(Condition::And, std::move(result), guard.condition);
      return result;
    };
    either = Condition::logical(Condition::Or, all(first), all(second));
    std::size_t leaves = 0;
    const bool isShort = either.allLeaves([&](const Condition&) { return ++leaves <= 2 * kMostInDisjunction; });
    if (!isShort || either.hasOpaque()) either = opaque();
  }
  left.erase(ours, left.end());
  if (!either.isConstant()) left.push_back({std::move(either)});
  return left;
}

Value Interpreter::join(const Value& left, const Value& right) {
  if (left == right) return left;
  const auto* first = std::get_if<Address>(&left);
  const auto* second = std::get_if<Address>(&right);
  if (first && second && first->object == second->object) {
    return Address{first->object, first->offset == second->offset ? first->offset : std::nullopt,
                   first->region == second->region ? first->region : std::nullopt};
  }
  escape(left);
  escape(right);
  return {};
}

}  // namespace memoize
