#include "analysis/ir/Flow.h"

#include "llvm/ADT/STLExtras.h"

namespace memoize {
namespace {

llvm::BitVector reach(const Flow& flow, Flow::Id start, const llvm::BitVector& allowed,
                      llvm::SmallVector<Flow::Id, 2> Flow::Node::* edges) {
  llvm::BitVector reached(flow.size());
  for (llvm::SmallVector<Flow::Id> pending = {start}; !pending.empty();) {
    const Flow::Id id = pending.pop_back_val();
    if (!allowed[id] || reached[id]) continue;
    reached.set(id);
    llvm::append_range(pending, flow[id].*edges);
  }
  return reached;
}

std::optional<bool> constantCondition(const Body& body, Var condition) {
  const auto found = std::ranges::find(body.constants, condition, &Body::Constant::to);
  if (found == body.constants.end()) return std::nullopt;
  return std::visit([](auto value) { return value != 0; }, found->value);
}

}  // namespace

Flow::Flow(const Body& body) : body_(body), nodes_{{nullptr}} {
  entry_ = build(body.steps, kReturn, {});  // NOLINT(cppcoreguidelines-prefer-member-initializer)
  for (const auto& [target, from] : gotos_) {
    for (const auto& [name, to] : labels_) {
      if (target == 0 || target == name) link(from, to);
    }
  }
}

llvm::BitVector Flow::fromEntry(const llvm::BitVector& allowed) const {
  return reach(*this, entry_, allowed, &Node::next);
}

llvm::BitVector Flow::toReturn(const llvm::BitVector& allowed) const {
  return reach(*this, kReturn, allowed, &Node::previous);
}

Flow::Id Flow::add(const Step* step) {
  if (step) ids_[step] = size();
  nodes_.push_back({step});
  return size() - 1;
}

void Flow::link(Id from, Id to) {
  isComplete_ &= from != kNowhere && to != kNowhere;
  if (!isComplete_) return;
  nodes_[from].next.push_back(to);
  nodes_[to].previous.push_back(from);
}

/// Returns the first node, given the one that follows the last.
Flow::Id Flow::build(const Block& steps, Id after, Targets targets) {
  for (const Step& step : llvm::reverse(steps)) after = build(step, after, targets);
  return after;
}

Flow::Id Flow::build(const Step& step, Id after, Targets targets) {
  const Id id = add(&step);
  if (const auto* branch = step.as<Body::If>()) {
    for (const Block* arm : {&branch->then, &branch->otherwise}) {
      const Id inside = build(*arm, after, targets);
      link(id, inside);
      if (!branch->isChoice) skips_.push_back({id, inside});
    }
  } else if (const auto* loop = step.as<Body::Loop>()) {
    buildLoop(*loop, id, after, targets);
  } else if (const auto* choice = step.as<Body::Switch>()) {
    build(choice->body, after, {after, targets.onContinue, id});
    if (!choice->hasDefault) link(id, after);
  } else if (const auto* attempt = step.as<Body::Try>()) {
    link(id, build(attempt->body, after, targets));
    for (const Block& handler : attempt->handlers) {
      const Id start = add(nullptr);
      link(start, build(handler, after, targets));
      link(id, handlers_.emplace_back(start));
    }
  } else if (const auto* unordered = step.as<Body::Unordered>()) {
    for (const Block& operand : llvm::reverse(unordered->operands)) after = build(operand, after, targets);
    link(id, after);
  } else if (const auto* jump = step.as<Body::Jump>()) {
    buildJump(*jump, id, targets);
  } else {
    if (step.as<Body::Case>()) link(targets.selector, id);
    if (const auto* label = step.as<Body::Label>()) labels_.emplace_back(label->name, id);
    link(id, after);
  }
  return id;
}

void Flow::buildLoop(const Body::Loop& loop, Id id, Id after, Targets targets) {
  const Id condition = add(nullptr);
  const Id test = build(loop.test, condition, {});
  const Id step = build(loop.step, test, {});
  const Id body = build(loop.body, step, {after, step, targets.selector});
  link(id, loop.testsFirst ? test : body);
  const std::optional<bool> repeats = constantCondition(body_, loop.condition);
  if (repeats != false) link(condition, body);
  if (repeats != true) link(condition, after);
  if (!repeats && !loop.isChoice) skips_.push_back({condition, body});
}

void Flow::buildJump(const Body::Jump& jump, Id id, Targets targets) {
  switch (jump.kind) {
    case Body::Jump::Break: return link(id, targets.onBreak);
    case Body::Jump::Continue: return link(id, targets.onContinue);
    case Body::Jump::Return: return link(id, kReturn);
    case Body::Jump::Goto: gotos_.emplace_back(jump.operand, id); return;
    case Body::Jump::Throw:
    case Body::Jump::Exit: return;
  }
}

}  // namespace memoize
