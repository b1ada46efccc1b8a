#include "analysis/guards/GuardedProgram.h"

#include "analysis/ast/Types.h"
#include "analysis/states/Scratch.h"
#include "llvm/ADT/SetVector.h"

namespace memoize {
namespace {

using Verdict = Pruner::Verdict;

Site siteOf(const Step& step) {
  if (const auto* access = step.as<Body::Access>()) return access->isPrivate ? Site() : access->site;
  if (const auto* call = step.as<Body::Call>()) return call->site;
  const auto* perform = step.as<Body::Perform>();
  return perform ? perform->site : Site();
}

GuardChoices::SiteKey keyOf(const Step& step) { return {siteOf(step).unit, siteOf(step).location}; }

}  // namespace

bool GuardChoices::isSameAs(const GuardChoices& other) const {
  return guardsAllEffects == other.guardsAllEffects && publishers == other.publishers && scratch == other.scratch &&
         llvm::equal(llvm::make_first_range(effects), llvm::make_first_range(other.effects));
}

/// No choice bears on a library function that calls none of the user's.
bool GuardedProgram::isServedByBase(FunctionId function) {
  if (!base_) return false;
  llvm::DenseMap<FunctionId, bool>& known = base_->staysInLibrary_;
  if (const auto [entry, added] = known.try_emplace(function, true); !added) return entry->second;
  const bool stays = isLibrary(program_.declarationOf(function)) && !program_.importedSummary(function) &&
                     (!program_.definitionOf(function) || isLibrary(*program_.definitionOf(function))) &&
                     llvm::all_of(stepsOf<Body::Call>(program_.body(function)), [&](const Body::Call* call) {
                       return call->indirect || isServedByBase(call->function);
                     });
  return known[function] = stays;
}

const Summary* GuardedProgram::importedSummary(FunctionId function) {
  return isServedByBase(function) ? &base_->summaries_.of(function) : program_.importedSummary(function);
}

GuardedProgram::Entry& GuardedProgram::entryOf(FunctionId function) {
  if (isServedByBase(function)) return base_->entryOf(function);
  const auto [known, added] = entries_.try_emplace(function);
  Entry& entry = known->second;
  if (!added) return entry;
  const bool isTrusting = !namesTrustedBy(function).empty() || isTrusted(function, {});
  entry.pruner.emplace(
      program_.body(function), [&](const Step& step) { return judge(step, isTrusting); },
      [this, function](const Body::Point& point) { return table_.canGuard(*program_.definitionOf(function), point); });
  // The obstacles in a summary from another unit are guarded where they show.
  if (program_.importedSummary(function)) return entry;
  entry.verdict = !entry.pruner->returns()       ? Verdict::NeverReturns
                  : entry.pruner->hasCleanPath() ? Verdict::Ordinary
                                                 : Verdict::Effect;
  return entry;
}

Verdict GuardedProgram::judge(const Step& step, bool isTrusting) {
  const auto* call = step.as<Body::Call>();
  const Verdict ofCallee = call && !call->indirect ? entryOf(call->function).verdict : Verdict::Ordinary;
  if (ofCallee == Verdict::NeverReturns) return ofCallee;
  if (choices_.effects.contains(keyOf(step))) return Verdict::Effect;
  const bool mayBeTrusted = isTrusting && choices_.guardsAllEffects;
  const auto* perform = step.as<Body::Perform>();
  if (!perform) return mayBeTrusted ? Verdict::Ordinary : ofCallee;
  if (perform->effect.kind == Effect::Catches) return Verdict::Effect;
  // A caller's parallel region removes that effect.
  const bool counts = choices_.guardsAllEffects && !isTrusting && perform->effect.kind != Effect::BindsToTeam;
  return counts ? Verdict::Effect : Verdict::Ordinary;
}

Obstacle::Cause GuardedProgram::causeOf(const Step& effect) {
  if (const auto chosen = choices_.effects.find(keyOf(effect)); chosen != choices_.effects.end()) return chosen->second;
  if (const auto* perform = effect.as<Body::Perform>()) return perform->effect;
  return causeOf(effect.as<Body::Call>()->function);
}

Obstacle::Cause GuardedProgram::causeOf(FunctionId function) {
  if (isServedByBase(function)) return base_->causeOf(function);
  Entry& entry = entryOf(function);
  if (!entry.cause) entry.cause = causeOf(entry.pruner->mainEffect());
  return *entry.cause;
}

const Body& GuardedProgram::body(FunctionId function) {
  if (isServedByBase(function)) return base_->body(function);
  Entry& entry = entryOf(function);
  if (!entry.body) {
    entry.body = std::make_unique<Body>(makeBody(function, *entry.pruner));
    treatAsLocals(*entry.body, choices_.scratch, program_);
  }
  return *entry.body;
}

std::vector<FunctionId> GuardedProgram::reachedFrom(FunctionId root) {
  llvm::SetVector<FunctionId, std::vector<FunctionId>> reached;
  reached.insert(root);
  bool callsIndirectly = false;
  for (std::size_t next = 0; next < reached.size(); ++next) {  // It grows as it is walked.
    for (const Body::Call* call : stepsOf<Body::Call>(body(reached[next]))) {
      callsIndirectly |= call->indirect;
      if (!call->indirect && !importedSummary(call->function)) reached.insert(call->function);
    }
  }
  for (const auto& [function, entry] : entries_) {
    if (callsIndirectly && entry.body) reached.insert(function);
  }
  return reached.takeVector();
}

Body GuardedProgram::makeBody(FunctionId function, const Pruner& pruner) {
  Body body = program_.body(function);
  const clang::FunctionDecl* definition = program_.definitionOf(function);
  body.publishes = choices_.publishers.contains(function);
  if (definition) body.ifCopied = table_.ifCopied(*definition);

  std::optional<Pruner::Pruned> pruned = pruner.hasCleanPath() ? pruner.prune() : pruner.pruneAvoidable();
  if (!pruned) return body;
  // A library's checks of sizes are taken to pass.
  const auto matters = [&](const Step* step) {
    const auto* call = step->as<Body::Call>();
    if (definition && !isLibrary(*definition)) return !step->as<Body::Jump>();
    if (!call || call->indirect) return call != nullptr;
    const LibraryEntry* entry = program_.libraryEntryOf(program_.declarationOf(call->function));
    return !entry || entry->model != LibraryEntry::Listed;
  };
  if (llvm::any_of(pruned->dropped, matters)) body.mayNotReturn = body.mustNotBeCaught = true;
  body.catches = pruned->mayCatch ? std::optional(body.catches.value_or(Site())) : std::nullopt;
  for (const auto [point, effect] : pruned->guards)
    body.guards.push_back(table_.guardAt(*definition, *point, causeOf(*effect), siteOf(*effect)));
  body.steps = std::move(pruned->steps);
  return body;
}

}  // namespace memoize
