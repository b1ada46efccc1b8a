#include "analysis/GuardSearch.h"

#include "analysis/guards/Replays.h"
#include "analysis/states/Scratch.h"

namespace memoize {
namespace {

using clang::FunctionDecl;

constexpr unsigned kMostRounds = 64;

/// Whether it is about an effect or a global. A guard would only hide a clause that the function's own arguments need.
bool callsForGuard(const Obstacle& obstacle) {
  if (obstacle.chain.empty()) return false;
  if (std::holds_alternative<Effect>(obstacle.cause)) return true;
  const auto* place = std::get_if<PlaceObstacle>(&obstacle.cause);
  if (!place || place->kind == PlaceObstacle::NotCounter) return false;
  return place->place.root == PlaceName::Global || place->place.root == PlaceName::StaticLocal ||
         llvm::is_contained({PlaceObstacle::Written, PlaceObstacle::UnknownTarget, PlaceObstacle::VirtualCall},
                            place->kind);
}

bool isRead(const Obstacle& obstacle) {
  const auto* place = std::get_if<PlaceObstacle>(&obstacle.cause);
  return place && (place->kind == PlaceObstacle::NotVisible || place->kind == PlaceObstacle::CannotBeKeyed);
}

bool isHandler(const Obstacle& obstacle) {
  const auto* effect = std::get_if<Effect>(&obstacle.cause);
  return effect && effect->kind == Effect::Catches;
}

/// A read may become part of the key once the other obstacles are gone, so it is guarded last.
void chooseEffects(llvm::ArrayRef<Obstacle> obstacles, GuardChoices& choices) {
  const std::size_t before = choices.size();
  for (const bool takesReads : {false, true}) {
    for (const Obstacle& obstacle : obstacles) {
      if (!callsForGuard(obstacle) || isRead(obstacle) != takesReads) continue;
      const Site site = obstacle.chain.back().site;
      choices.effects.try_emplace({site.unit, site.location}, obstacle.cause);
    }
    if (choices.size() > before) return;
  }
}

}  // namespace

GuardSearch::GuardSearch(Linker& linker)
    : program_(linker, WholeProgram::Purpose::Guards),
      ofWhole_(program_),
      constants_(linker),
      table_(linker),
      bases_{{{program_, table_, {false}, nullptr}, {program_, table_, {true}, nullptr}}} {}

std::optional<Attempt> GuardSearch::run(const Attempt& start, const Mark& mark,
                                        llvm::ArrayRef<const FunctionDecl*> instances, Outlines& outlines,
                                        bool listsObstacles) {
  const FunctionId first = program_.idOf(*instances.front());
  GuardChoices choices{program_.namesTrustedBy(first).empty() && !mark.assumesPure()};
  for (unsigned round = 0; round < kMostRounds; ++round) {
    GuardedProgram& guarded = programFor(choices);
    const bool hasCleanPaths =
        llvm::all_of(instances, [&](const FunctionDecl* one) { return guarded.hasCleanPath(program_.idOf(*one)); });
    if (!hasCleanPaths && !listsObstacles) break;
    const std::size_t before = choices.size();
    for (const FunctionDecl* instance : instances)
      findScratch(guarded.summaries().of(program_.idOf(*instance)), mark, choices);
    if (choices.size() > before) continue;

    Attempt attempt{start.plan, ObstacleList(ObstacleList::kMost)};
    complete(attempt, mark, instances, {program_, guarded, guarded.summaries(), constants_, true}, outlines);
    choices.publishers.insert(attempt.publishers.begin(), attempt.publishers.end());
    chooseEffects(attempt.obstacles.from(0), choices);
    if (choices.size() > before) continue;
    // A handler is an obstacle only here, so it explains no refusal.
    if (llvm::any_of(attempt.obstacles.from(0), isHandler)) break;
    if (!attempt.obstacles.empty()) return attempt;
    const Programs programs{guarded, bases_[choices.guardsAllEffects ? 1 : 0], program_, ofWhole_};
    bool hasReplays = false;
    for (const FunctionDecl* instance : instances)
      hasReplays |= guardReplays(program_.idOf(*instance), programs, table_, choices);
    if (choices.size() > before) continue;
    if (!hasCleanPaths || hasReplays) break;
    addGuards(attempt, mark);
    return attempt;
  }
  return std::nullopt;
}

GuardedProgram& GuardSearch::programFor(const GuardChoices& choices) {
  constexpr std::size_t kMostKept = 16;
  GuardedProgram& base = bases_[choices.guardsAllEffects ? 1 : 0];
  if (choices.size() == 0) return base;
  const auto known = llvm::find_if(recent_, [&](const GuardedProgram& one) { return one.choices().isSameAs(choices); });
  if (known != recent_.end()) {
    recent_.splice(recent_.begin(), recent_, known);
    return recent_.front();
  }
  if (recent_.size() == kMostKept) recent_.pop_back();
  return recent_.emplace_front(program_, table_, choices, &base);
}

void GuardSearch::findScratch(const Summary& summary, const Mark& mark, GuardChoices& choices) {
  std::set<std::uint32_t> written;
  for (const Summary::Access& access : summary.accesses) {
    const Object object = summary.nodes[access.at.node];
    if (object.kind == Object::Global && access.kind == AccessKind::Write) written.insert(object.id);
  }
  for (const std::uint32_t global : written) {
    if (isScratch(program_.globalIn(global, mark.function->getASTContext()), *mark.function, constants_))
      choices.scratch.insert(global);
  }
}

void GuardSearch::addGuards(Attempt& attempt, const Mark& mark) {
  attempt.plan.isGuarded = true;
  // Where the linker takes another copy of the marked function, that has no intercept either.
  const auto own = table_.ifCopied(*mark.function);
  for (const GuardId guard : std::set(attempt.guards.begin(), attempt.guards.end())) {
    if (!std::holds_alternative<GuardId>(own) || std::get<GuardId>(own) != guard)
      attempt.plan.guards.push_back(table_[guard]);
  }
}

}  // namespace memoize
