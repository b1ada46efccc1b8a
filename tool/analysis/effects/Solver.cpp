#include "analysis/effects/Solver.h"

#include <algorithm>

#include "analysis/effects/Export.h"
#include "llvm/ADT/SetVector.h"
#include "support/Assert.h"

namespace memoize {
namespace {

const Effect kUnknownPointer{Effect::UnknownPointer};
const Effect kCaughtExit{Effect::CaughtExit};

PointerSet imageOf(const PointerSet& pointers, const std::vector<PointerSet>& images) {
  PointerSet result;
  for (const Pointer pointer : pointers) result.insert(images[pointer.node], pointer.offset);
  return result;
}

const Effect kIndirectCopy{Effect::GuardInCopy, "an inline function that is called indirectly"};

bool isChange(AccessKind kind) {
  return kind == AccessKind::Write || kind == AccessKind::Free || kind == AccessKind::Lifetime;
}

bool isReachedFromGlobal(const Summary& summary, NodeId node) {
  for (const Summary::Load& load : llvm::reverse(summary.loads)) node = load.to == node ? load.from : node;
  return summary.nodes[node].kind == Object::Global;
}

PointerSet only(NodeId node) {
  PointerSet result;
  result.insert({node, {}});
  return result;
}

}  // namespace

Solver::Solver(const Body& body, Context& context)
    : body_(body),
      context_(context),
      returned_(body.variables),
      heap_([&context](std::uint32_t global) -> const InitialPointers& { return context.initialPointers(global); }),
      variables_(body.variables + 1) {
  for (const Body::AddressOf& address : body.addresses)
    variables_[address.to].insert({heap_.nodeOf(address.object), {}});
  forEachStep(body.steps, [&](const Step& step) { gather(step); });
  found_.mayNotReturn = body.mayNotReturn;
  found_.mustNotBeCaught = body.mustNotBeCaught;
  found_.setsSigngam = body.setsSigngam;
  found_.startsThreads = body.startsThreads;
  for (const GuardId guard : body.guards) noteGuard(guard);
}

template <class MakeWitness>
void Solver::noteEffect(const Effect& effect, const MakeWitness& makeWitness) {
  const auto isSame = [&](const Summary::Performed& known) { return *known.effect == effect; };
  if (found_.effects.size() < kMostEffects && std::ranges::none_of(found_.effects, isSame))
    found_.effects.push_back({&effect, makeWitness()});
}

void Solver::gather(const Step& step) {
  if (const auto* move = step.as<Body::Move>()) moves_.push_back(*move);
  if (const auto* load = step.as<Body::Load>()) loads_.push_back(*load);
  if (const auto* store = step.as<Body::Store>()) stores_.push_back(*store);
  if (const auto* access = step.as<Body::Access>(); access && !access->isPrivate) accesses_.push_back(access);
  if (const auto* compare = step.as<Body::Compare>()) compares_.push_back(compare);
  if (const auto* select = step.as<Body::Select>()) {
    for (const Var from : {select->left, select->right}) moves_.push_back({select->to, from, {}});
  }
  if (const auto* jump = step.as<Body::Jump>(); jump && jump->kind == Body::Jump::Return)
    moves_.push_back({returned_, jump->operand, {}});
  if (const auto* call = step.as<Body::Call>())
    calls_.push_back({call, static_cast<std::uint32_t>(calls_.size()), call->through, call->result, call->arguments});
  if (const auto* perform = step.as<Body::Perform>())
    noteEffect(perform->effect, [&] { return context_.keep({perform->site}); });
}

Summary Solver::solve() {
  for (bool stable = false; !stable && spend(0);) {
    while (propagate() && spend(0)) {
    }
    const std::size_t before = heap_.version();
    noteEffects();
    stable = spend(0) && heap_.version() == before;
  }
  if (body_.catches && found_.mustNotBeCaught) noteEffect(kCaughtExit, [&] { return context_.keep({*body_.catches}); });
  if (!body_.guards.empty() || body_.publishes) noteReliance();
  if (found_.tooLarge) {
    // The effects of direct calls need no graph, and tell the user more than the limit does.
    for (std::size_t call = 0; call < calls_.size(); ++call) {
      if (!calls_[call].origin->indirect) resolve(call, true);
    }
    Summary summary;
    summary.effects = found_.effects;
    summary.tooLarge = true;
    return summary;
  }

  MEMOIZE_ASSERT(variables_[0].empty() && "variable 0 holds no address");
  MEMOIZE_ASSERT(found_.accesses.size() == seenAccesses_.size() && found_.compares.size() == seenCompares_.size());
  Summary summary = found_;
  summary.returned = variables_[returned_];
  for (const Call& call : calls_) {
    if (!call.openResult) continue;
    Summary::OpenCall open{call.origin, {}, {}, *call.openResult, call.trusted, call.route};
    if (!open.witness) open.witness = context_.keep({call.origin->site});
    for (const Pointer target : variables_[call.through]) {
      if (isExternal(target.node)) open.through.insert(target);
    }
    for (const Var argument : call.arguments) open.arguments.push_back(variables_[argument]);
    summary.openCalls.push_back(std::move(open));
  }
  return exportSummary(std::move(summary), heap_);
}

std::vector<Site> Solver::sitesThatChange(Object global) {
  changes_.emplace();
  solve();
  llvm::SetVector<NodeId> parts;
  parts.insert(heap_.nodeOf(global));
  for (std::size_t next = 0; next < parts.size(); ++next) {  // It grows as it is walked.
    for (const Summary::Load& load : heap_.loads()) {
      if (load.from == parts[next]) parts.insert(load.to);
    }
    for (const Heap::Cell& cell : heap_[parts[next]].cells) {
      for (const Pointer value : cell.values) parts.insert(value.node);
    }
  }
  std::vector<Site> sites;
  for (const auto& [site, node] : *changes_) {
    if (parts.contains(node)) sites.push_back(site);
  }
  return sites;
}

void Solver::noteGuard(GuardId guard) {
  const auto place = std::ranges::lower_bound(found_.guards, guard);
  if (place == found_.guards.end() || *place != guard) found_.guards.insert(place, guard);
}

/// The summary holds only for this unit's code of the function.
void Solver::noteReliance() {
  if (const auto* inlining = std::get_if<GuardId>(&body_.ifCopied)) {
    found_.reliesOnCopy = true;
    noteGuard(*inlining);
  } else if (const auto* effect = std::get_if<Effect>(&body_.ifCopied)) {
    noteEffect(*effect, [&] { return context_.keep({}); });
  }
}

void Solver::applyGuards(const Summary& callee, const Application& application) {
  found_.startsThreads |= callee.startsThreads;
  for (const GuardId guard : callee.guards) noteGuard(guard);
  if (!callee.reliesOnCopy) return;
  if (!calls_[application.call].origin->indirect) return noteReliance();
  noteEffect(kIndirectCopy, [&] { return witnessFor(application, nullptr); });
}

bool Solver::spend(std::size_t steps) {
  steps_ += steps;
  found_.tooLarge |= steps_ > kMostSteps || heap_.size() > kMostNodes || found_.accesses.size() > kMostAccesses;
  return !found_.tooLarge;
}

void Solver::add(Var to, const PointerSet& values, Offset offset) {
  MEMOIZE_ASSERT(to < variables_.size());
  if (to == 0 || !spend(values.size())) return;
  PointerSet& target = variables_[to];
  if (&target == &values ? target.insert(PointerSet(values), offset) : target.insert(values, offset)) ++version_;
}

bool Solver::propagate() {
  const std::size_t before = version_ + heap_.version();
  // Any order gives the same result. Variables are numbered in source order, and following that takes few passes.
  auto move = moves_.begin();
  auto load = loads_.begin();
  const auto runUpTo = [&](Var last) {
    while (true) {
      const bool canMove = move != moves_.end() && move->from <= last;
      const bool canLoad = load != loads_.end() && load->from <= last;
      if (canMove && (!canLoad || move->from <= load->from)) {
        add(move->to, variables_[move->from], move->offset);
        ++move;
      } else if (canLoad) {
        for (const Pointer from : variables_[load->from]) {
          if (spend(variables_[load->to].size())) version_ += heap_.load(from, load->type, variables_[load->to]);
        }
        ++load;
      } else {
        return;
      }
    }
  };
  for (std::size_t call = 0; call < calls_.size(); ++call) {
    if (!calls_[call].arguments.empty()) runUpTo(std::ranges::max(calls_[call].arguments));
    resolve(call, false);
  }
  runUpTo(body_.variables);
  for (const Body::Store& store : stores_) {
    if (!spend(variables_[store.to].size() * variables_[store.from].size())) break;
    for (const Pointer to : variables_[store.to]) heap_.store(to, variables_[store.from]);
  }
  return version_ + heap_.version() != before;
}

template <class MakeWitness>
void Solver::noteAccess(Summary::Access access, const MakeWitness& makeWitness) {
  const Pointer at = access.at;
  if (heap_[at.node].object.kind == Object::Unknown && !access.trusted) noteEffect(kUnknownPointer, makeWitness);
  if (access.number && (at.offset.flags & Offset::Punned)) {
    const Pointer anywhere{at.node, {Offset::kAnywhere, 0}};
    if (access.kind == AccessKind::Write) heap_.store(anywhere, only(heap_.nodeOf({Object::Unknown})));
    if (access.kind == AccessKind::Read) {
      PointerSet held;
      heap_.load(anywhere, 0, held);
      for (const Pointer pointer : held) {
        noteAccess({pointer, AccessKind::Address, false, access.trusted, 0, nullptr}, makeWitness);
      }
    }
  }
  if (access.kind == AccessKind::Write || access.kind == AccessKind::Lifetime) heap_.noteWrite(at.node);
  const Object::Kind kind = heap_[at.node].object.kind;
  const bool isPlaceInProgram =
      access.kind == AccessKind::Address && (kind == Object::Function || kind == Object::Constant);
  if (!isExternal(at.node) && !isPlaceInProgram) return;
  const std::uint64_t rest = std::uint64_t{access.size} << 8 | static_cast<unsigned>(access.kind) << 2 |
                             (access.number ? 2U : 0U) | (access.trusted ? 1U : 0U);
  if (!seenAccesses_.insert({at.bits(), rest}).second) return;
  access.witness = makeWitness();
  found_.accesses.push_back(access);
}

template <class MakeWitness>
void Solver::noteCompare(const PointerSet& left, const PointerSet& right, bool inLibrary,
                         const MakeWitness& makeWitness) {
  const auto isFresh = [&](Pointer pointer) { return heap_[pointer.node].object.kind == Object::Fresh; };
  if (!spend(left.size() * right.size())) return;
  for (const Pointer a : left) {
    for (const Pointer b : right) {
      if (a.node == b.node || isFresh(a) || isFresh(b) || !(isExternal(a.node) || isExternal(b.node))) continue;
      const auto [low, high] = std::minmax(a.node, b.node);
      if (!seenCompares_.insert(std::uint64_t{low} << 32 | high << 1 | (inLibrary ? 1U : 0U)).second) continue;
      found_.compares.push_back({low, high, inLibrary, makeWitness()});
    }
  }
}

void Solver::noteEffects() {
  for (const Body::Access* access : accesses_) {
    for (const Pointer at : variables_[access->at]) {
      if (changes_ && isChange(access->kind)) changes_->emplace_back(access->site, at.node);
      noteAccess({at, access->kind, access->number, false, access->size, nullptr},
                 [&] { return context_.keep({access->site}); });
    }
  }
  for (const Body::Compare* compare : compares_) {
    noteCompare(variables_[compare->left], variables_[compare->right], compare->inLibrary,
                [&] { return context_.keep({compare->site}); });
  }
  for (std::size_t call = 0; call < calls_.size(); ++call) resolve(call, true);
}

void Solver::resolve(std::size_t index, bool withEffects) {
  const Call& call = calls_[index];
  const FunctionId named = call.origin->function;
  if (!call.origin->indirect) return apply(index, named, nullptr, withEffects);

  for (const Pointer target : PointerSet(variables_[call.through])) {
    const Object object = heap_[target.node].object;
    if (object.isExternal()) {
      leaveOpen(index);
    } else if (object.kind == Object::Unknown && !call.trusted) {
      noteEffect(kUnknownPointer, [&] { return call.route ? call.route : context_.keep({call.origin->site}); });
    } else if (object.kind == Object::Function && named == kNoFunction) {
      apply(index, object.id, nullptr, withEffects);
    } else if (object.kind == Object::VTable && named != kNoFunction) {
      for (const Overrider overrider : context_.overriders(object.id, named)) {
        const bool known = overrider.offset != Offset::kAnywhere && target.offset.bytes != Offset::kAnywhere;
        PointerSet self;
        self.insert(variables_[call.arguments[kThisSlot]],
                    {known ? overrider.offset - target.offset.bytes : Offset::kAnywhere, 0});
        apply(index, overrider.function, &self, withEffects);
      }
    }
  }
}

void Solver::leaveOpen(std::size_t index) {
  Call& call = calls_[index];
  MEMOIZE_ASSERT(call.origin->indirect && "a direct call always has a summary");
  if (!call.openResult) call.openResult = heap_.nodeOf({Object::CallResult, static_cast<std::uint32_t>(index)});
  add(call.result, only(*call.openResult));
  for (const Var argument : call.arguments) {
    for (const Pointer pointer : variables_[argument]) heap_.open(pointer.node);
  }
}

void Solver::apply(std::size_t call, FunctionId function, const PointerSet* self, bool withEffects) {
  const auto [summary, trusted] = context_.callee(function);
  const Summary& callee = *summary;
  Application application{call, function, trusted || calls_[call].trusted, {}};
  found_.tooLarge |= callee.tooLarge;
  found_.mustNotBeCaught |= callee.mustNotBeCaught && !application.trusted;
  found_.mayNotReturn |= callee.mayNotReturn;
  found_.setsSigngam |= callee.setsSigngam && !application.trusted;
  // A full list may have crowded out other effects.
  const bool hasTeam = threadsAround(call).isInOwnTeam && callee.effects.size() < kMostEffects;
  for (const Summary::Performed& performed : callee.effects) {
    if (hasTeam && performed.effect->kind == Effect::BindsToTeam) continue;
    if ((withEffects || callee.tooLarge) && !application.trusted)
      noteEffect(*performed.effect, [&] { return witnessFor(application, performed.witness); });
  }
  if (!spend(0)) return;
  if (!withEffects && callee.stores.empty() && callee.returned.empty() && callee.openCalls.empty()) return;
  mapNodes(callee, self, application);
  if (withEffects) return applyEffects(callee, application);

  const std::vector<PointerSet>& images = application.images;
  for (const Summary::Store& store : callee.stores) {
    if (images[store.to].empty()) continue;
    const PointerSet values = imageOf(store.values, images);
    if (!spend(images[store.to].size() * values.size())) return;
    for (const Pointer to : images[store.to]) heap_.store({to.node, to.offset.then({store.offset, 0})}, values);
  }
  add(calls_[call].result, imageOf(callee.returned, images));
  for (const Summary::OpenCall& open : callee.openCalls) {
    const Call& taken = calls_[takeOver(open, application)];
    MEMOIZE_ASSERT(taken.arguments.size() == open.arguments.size() && "calls of one origin have the same arguments");
    add(taken.through, imageOf(open.through, images));
    for (std::size_t i = 0; i < open.arguments.size(); ++i) add(taken.arguments[i], imageOf(open.arguments[i], images));
  }
}

void Solver::mapNodes(const Summary& callee, const PointerSet* self, Application& application) {
  MEMOIZE_ASSERT(!callee.tooLarge && application.images.empty());
  const Call& call = calls_[application.call];
  std::vector<PointerSet>& images = application.images;
  images.resize(callee.nodes.size());
  for (NodeId node = 0; node < callee.nodes.size(); ++node) {
    const Object object = callee.nodes[node];
    if (object.kind == Object::Parameter) {
      if (object.id == kThisSlot && self) {
        images[node] = *self;
      } else if (object.id < call.arguments.size()) {
        images[node] = variables_[call.arguments[object.id]];
      }
    } else if (object.kind != Object::Loaded && object.kind != Object::CallResult) {
      images[node] = only(heap_.nodeOf(object, call.root + 1));
    }
  }
  for (const Summary::OpenCall& open : callee.openCalls) {
    images[open.result] = variables_[calls_[takeOver(open, application)].result];
  }

  // Loads come in the order of their sources, so only one that leads back to an earlier source needs another pass.
  std::vector<bool> wasSource(callee.nodes.size());
  for (bool again = true; again;) {
    again = false;
    for (const Summary::Load& load : callee.loads) {
      wasSource[load.from] = true;
      for (const Pointer from : PointerSet(images[load.from])) {
        if (!spend(images[load.to].size() + 1)) return;
        const bool grew = heap_.load({from.node, from.offset.then({load.offset, 0})}, load.type, images[load.to]);
        again |= grew && wasSource[load.to];
      }
    }
  }
}

std::size_t Solver::takeOver(const Summary::OpenCall& open, const Application& application) {
  const std::uint32_t root = calls_[application.call].root;
  const bool trusted = open.trusted || application.trusted;
  const auto [entry, added] = takenOver_.try_emplace({root, open.origin, trusted}, calls_.size());
  if (added) {
    const auto newVariable = [&] {
      variables_.emplace_back();
      return static_cast<Var>(variables_.size() - 1);
    };
    Call call{open.origin, root, newVariable(), newVariable(), {}, trusted, witnessFor(application, open.witness)};
    std::generate_n(std::back_inserter(call.arguments), open.arguments.size(), newVariable);
    calls_.push_back(std::move(call));
    ++version_;
  }
  return entry->second;
}

Body::Threads Solver::threadsAround(std::size_t call) const {
  const Body::Threads inner = calls_[call].origin->threads;
  const Body::Threads outer = calls_[calls_[call].root].origin->threads;
  return {inner.isInOwnTeam || outer.isInOwnTeam, inner.isSynchronised || outer.isSynchronised};
}

void Solver::applyEffects(const Summary& callee, const Application& application) {
  const bool isSynchronised = threadsAround(application.call).isSynchronised;
  applyGuards(callee, application);
  for (const Summary::Access& access : callee.accesses) {
    if (!spend(application.images[access.at.node].size())) return;
    for (const Pointer base : application.images[access.at.node]) {
      if (changes_ && isChange(access.kind) && !isReachedFromGlobal(callee, access.at.node))
        changes_->emplace_back(calls_[calls_[application.call].root].origin->site, base.node);
      Summary::Access here = access;
      here.at = {base.node, base.offset.then(access.at.offset)};
      here.trusted |= application.trusted;
      noteAccess(here, [&] { return witnessFor(application, access.witness); });
      if (!isSynchronised || (here.kind != AccessKind::Read && here.kind != AccessKind::Write)) continue;
      noteAccess({here.at, AccessKind::Synchronised, false, here.trusted, here.size, nullptr},
                 [&] { return witnessFor(application, access.witness); });
    }
  }
  for (const NodeId written : callee.written) {
    for (const Pointer image : application.images[written]) heap_.noteWrite(image.node);
  }
  for (const Summary::Compare& compare : callee.compares) {
    // Trust covers a callee's own state, and not what its arguments have in common.
    const auto isArgument = [&](NodeId node) { return callee.nodes[node].kind == Object::Parameter; };
    if (application.trusted && (compare.inLibrary || !isArgument(compare.left) || !isArgument(compare.right))) continue;
    noteCompare(application.images[compare.left], application.images[compare.right], compare.inLibrary,
                [&] { return witnessFor(application, compare.witness); });
  }
}

const Witness* Solver::witnessFor(const Application& application, const Witness* inner) {
  const Call& call = calls_[application.call];
  if (call.route) return extend(call.route, application.function, inner);
  return context_.keep({call.origin->site, application.function, inner});
}

const Witness* Solver::extend(const Witness* route, FunctionId callee, const Witness* inner) {
  if (!route->next) return context_.keep({route->site, callee, inner});
  return context_.keep({route->site, route->callee, extend(route->next, callee, inner)});
}

}  // namespace memoize
