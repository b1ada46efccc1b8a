#include "analysis/Attempt.h"

#include "analysis/fingerprint/Fingerprint.h"
#include "analysis/parts/Parts.h"
#include "analysis/parts/Tunings.h"
#include "analysis/places/Trust.h"
#include "analysis/places/Witnesses.h"
#include "clang/AST/Expr.h"

namespace memoize {

using namespace clang;
using llvm::Error;

namespace {

struct Instance {
  const FunctionDecl* function;
  std::vector<Place> places;
  Result result;
};

bool sameObject(const Part& a, const Part& b) {
  return a.form == b.form && a.expression == b.expression && a.count == b.count && a.guards == b.guards;
}

/// Whether the part of another instantiation can be evaluated in this one too, which does not need it.
bool canShare(const Place& place, const FunctionDecl& function, const Shapes& shapes) {
  const auto* root = dyn_cast_if_present<VarDecl>(place.path.root);
  if (place.part.role != Part::In) return false;
  if (place.part.isPack || (root && root->hasGlobalStorage())) return true;
  if (root && isa<ParmVarDecl>(root) && place.path.steps.empty() && place.part.form != Part::Address) {
    const ParmVarDecl* same = parameterNamed(function, root->getName());
    if (!same) return false;
    const QualType type = same->getType().getNonReferenceType();
    if (place.part.form == Part::Closure) return type->isRecordType() && dataSize(function.getASTContext(), type) == 0;
    return place.part.form == Part::Nullness ? type->isPointerType() : type->isArithmeticType();
  }
  const auto* method = dyn_cast<CXXMethodDecl>(&function);
  if (root || !method || place.path.steps.size() != 1 || place.part.form != Part::Object) return false;
  return llvm::any_of(method->getParent()->fields(), [&](const FieldDecl* field) {
    std::vector<Record> needed;
    if (place.part.expression != Expression{Expression::This}.arrow(field->getNameAsString()) ||
        shapes.obstacle(field->getType(), Use::Input))
      return false;
    shapes.describe(field->getType(), needed);
    return needed.empty() || declaresSameEntity(field, place.path.steps[0]);
  });
}

/// The summary then lacks an input, so assume_pure does not cover it.
bool hidesMemory(const Effect& effect) {
  return llvm::is_contained(
      {Effect::Alias, Effect::AddressToInteger, Effect::PointerBits, Effect::UnknownPointer, Effect::GuardInCopy},
      effect.kind);
}

/// Whether the effect can be there for another reason than to give the function an input.
bool canBeSkipped(const Effect& effect) {
  return llvm::is_contained(
      {Effect::UnseenCallee, Effect::UnlistedCallee, Effect::InputOutput, Effect::Clock, Effect::Synchronisation,
       Effect::ConnectsStream, Effect::SetsSigngam, Effect::WritesPrivateState, Effect::WritesLibraryState,
       Effect::AtomicObject, Effect::AtomicOperation, Effect::Assembly, Effect::SetsErrno, Effect::FormatsPointer},
      effect.kind);
}

template <class T>
void addNew(std::vector<T>& known, llvm::ArrayRef<T> found) {
  llvm::copy_if(found, std::back_inserter(known), [&](const T& one) { return !llvm::is_contained(known, one); });
}

class Completer {
 public:
  Completer(Attempt& attempt, const Mark& mark, const View& view, Outlines& outlines)
      : attempt_(attempt),
        mark_(mark),
        view_(view),
        program_(view.program),
        summaries_(view.summaries),
        outlines_(outlines) {}

  void run(ArrayRef<const FunctionDecl*> instances) {
    ObstacleList& obstacles = attempt_.obstacles;
    Plan& plan = attempt_.plan;
    std::vector<Instance> planned;
    for (const FunctionDecl* instance : instances) {
      if (obstacles.isFull()) break;
      const std::size_t before = obstacles.size();
      planned.push_back(planInstance(*instance, mark_, plan, obstacles));
      for (Obstacle& obstacle : obstacles.from(instance == mark_.function ? obstacles.size() : before))
        obstacle.instantiation = {siteAt(instance->getASTContext(), instance->getPointOfInstantiation()),
                                  signatureOf(*instance)};
    }
    if (obstacles.empty()) obstacles.add(merge(planned, plan));
    if (obstacles.empty() && mark_.outlivesProcess())
      obstacles.add(fingerprintsOf(plan, mark_, instances, program_, view_.constants).moveInto(plan.fingerprints));
  }

 private:
  bool hasEffects(const CXXMethodDecl& method) {
    // A member of a template that nothing uses yet has no body to check.
    if (!method.hasBody() && method.getTemplateInstantiationPattern() && isLibrary(method)) return false;
    const Summary& summary = summaries_.of(program_.idOf(method));
    return !summary.effects.empty() || summary.tooLarge || !summary.openCalls.empty() ||
           llvm::any_of(summary.accesses, [&](const Summary::Access& access) {
             const Object::Kind kind = summary.nodes[access.at.node].kind;
             const bool commits = isa<CXXDestructorDecl>(method) && kind == Object::Loaded &&
                                  access.kind == AccessKind::Write && access.number;
             return commits || (access.kind != AccessKind::Read && kind == Object::Global);
           });
  }

  Shapes shapesFor(const Naming& naming) {
    return {mark_.function->getASTContext(), naming,
            [this](const CXXMethodDecl& method) { return hasEffects(method); }};
  }

  /// What it returns is complete only if it adds no obstacle.
  Instance planInstance(const FunctionDecl& function, const Mark& mark, Plan& plan, ObstacleList& obstacles) {
    Instance instance{&function, {}, {}};
    const Summary& summary = summaries_.of(program_.idOf(function));
    for (const auto [effect, witness] : summary.effects) {
      if (obstacles.isFull()) break;
      if (mark.assumesPure() && !hidesMemory(*effect)) continue;
      Obstacle obstacle{*effect, chainOf(program_, witness)};
      const std::optional<Advice> advice =
          canBeSkipped(*effect) ? adviceToSkipCall(program_, witness) : adviceToTrustSilent(program_, witness);
      if (advice && !summary.tooLarge) obstacle.advice.push_back(*advice);
      obstacles.add(std::move(obstacle));
    }
    // The summary of a callee in another file is also cut short when it has an effect.
    if (summary.tooLarge && (summary.effects.empty() || mark.assumesPure()))
      obstacles.add({LimitObstacle{Solver::kMostAccesses, Solver::kMostNodes, Solver::kMostSteps}});
    if (summary.tooLarge || obstacles.isFull()) return instance;

    llvm::append_range(attempt_.guards, summary.guards);
    plan.hasGuardsOnOtherThreads |= summary.startsThreads;
    const Expression unread{Expression::IsSigngamUnread};
    if (summary.setsSigngam && !mark.assumesPure() && !llvm::is_contained(plan.preconditions, unread))
      plan.preconditions.push_back(unread);

    const Naming naming(function);
    const Shapes shapes = shapesFor(naming);
    const Subject subject{function,        mark,   summary, summaries_,     view_.bodies, program_,
                          view_.constants, naming, shapes,  view_.isGuarded};
    Error mistake = checkClauses(function, mark, naming);
    if (!mistake && &function != mark.function) mistake = tuningOf(function, mark).takeError();
    if (mistake) {
      obstacles.add(std::move(mistake));
      return instance;
    }
    FoundPlaces found = placesOf(subject, obstacles.room());
    for (Obstacle& obstacle : found.obstacles) obstacles.add(std::move(obstacle));
    if (obstacles.empty()) obstacles.add(checkCounters(subject, found.counters));
    takeOver(found, plan);
    instance.places = std::move(found.places);
    if (!obstacles.isFull()) obstacles.add(resultOf(subject, plan.records).moveInto(instance.result));
    if (!obstacles.isFull()) obstacles.add(completeParts(subject, instance.places, plan.records));
    std::erase_if(instance.places, std::mem_fn(&Place::isInVersion));
    if (mark.outlivesProcess()) obstacles.add(checkForAddresses(subject, instance.places, instance.result));

    for (Place& place : instance.places) {
      checkConstruction(subject, place, obstacles);
      place.part.isPack =
          isa_and_present<ParmVarDecl>(place.path.root) && llvm::any_of(mark.function->parameters(), [&](auto* p) {
            return p->isParameterPack() && p->getName() == place.path.root->getName();
          });
      if (place.part.isPack &&
          (place.part.form != Part::Object || place.part.role != Part::In || !place.path.steps.empty())) {
        obstacles.add({TemplateObstacle{TemplateObstacle::Pack}});
      }
    }
    return instance;
  }

  /// A key can hold the bytes of a number that has no value yet, but cannot follow a container's pointers.
  void checkConstruction(const Subject& subject, const Place& place, ObstacleList& obstacles) {
    const auto isLate = [&](const FieldDecl* step) {
      return step && !isLibrary(*step) && step->getType().isDestructedType() &&
             outlines_.mayRunBefore(subject.function, *step);
    };
    if (place.type.isNull() || subject.shapes.isPlain(place.type) || llvm::none_of(place.path.steps, isLate)) return;
    obstacles.add({PlaceObstacle{PlaceObstacle::Unbuilt, {PlaceName::Member, place.name}},
                   chainOf(program_, place.read ? place.read : place.written)});
  }

  Error merge(const std::vector<Instance>& planned, Plan& plan) {
    const auto differ = [](TemplateObstacle::Kind kind, const std::string& name) {
      return refuse(Obstacle{TemplateObstacle{kind, name}});
    };
    plan.result = planned.front().result;
    for (const Instance& instance : planned) {
      const auto byValue = [](Result::Kind kind) { return kind == Result::None ? Result::Value : kind; };
      if (byValue(instance.result.kind) != byValue(plan.result.kind))
        return differ(TemplateObstacle::ResultsDiffer, {});
      for (const Place& place : instance.places) {
        for (const Link& link : place.links) {
          if (!llvm::is_contained(plan.links, link)) plan.links.push_back(link);
        }
        for (const Expression& condition : place.preconditions) {
          if (!llvm::is_contained(plan.preconditions, condition)) plan.preconditions.push_back(condition);
        }
        const auto known = llvm::find_if(plan.parts, [&](const Part& part) { return sameObject(part, place.part); });
        if (known == plan.parts.end()) {
          plan.parts.push_back(place.part);
        } else if ((known->role == Part::In) != (place.part.role == Part::In)) {
          return differ(TemplateObstacle::WritesDiffer, place.name);
        } else {
          if (known->role != place.part.role) known->role = Part::InOut;
          known->size = std::min(known->size, place.part.size);
        }
        for (const Instance& other : planned) {
          if (llvm::any_of(other.places, [&](const Place& its) { return sameObject(its.part, place.part); })) continue;
          const Naming naming(*other.function);
          if (!canShare(place, *other.function, shapesFor(naming)))
            return differ(TemplateObstacle::UsesDiffer, place.name);
        }
      }
    }
    llvm::sort(plan.externs);
    plan.externs.erase(llvm::unique(plan.externs), plan.externs.end());
    // A record that is known by its fields must not take the place of one that has those and more.
    if (!plan.outline.isC) {
      llvm::stable_sort(plan.records,
                        [](const Record& a, const Record& b) { return a.fields.size() > b.fields.size(); });
    }
    return Error::success();
  }

  /// All but the places and the obstacles.
  void takeOver(const FoundPlaces& found, Plan& plan) {
    llvm::append_range(plan.externs, found.externs);
    llvm::append_range(attempt_.publishers, found.publishers);
    if (found.awaitsStartup) addNew<Expression>(plan.preconditions, Expression{Expression::IsStartupOver});
    addNew<Link>(plan.links, found.links);
    addNew<Expression>(plan.preconditions, found.preconditions);
    addNew<CounterPart>(plan.counters, found.counters);
    for (const SuppliedState& state : found.states) {
      // The copies of a static local in a header have one symbol, and each needs its guard.
      const auto isSame = [&](const SuppliedState& one) {
        return one.symbol == state.symbol && one.site.unit == state.site.unit;
      };
      if (llvm::none_of(plan.states, isSame)) plan.states.push_back(state);
    }
  }

  Attempt& attempt_;
  const Mark& mark_;
  const View& view_;
  LoweredProgram& program_;
  Summaries& summaries_;
  Outlines& outlines_;
};

}  // namespace

void complete(Attempt& attempt, const Mark& mark, ArrayRef<const FunctionDecl*> instances, const View& view,
              Outlines& outlines) {
  Completer(attempt, mark, view, outlines).run(instances);
}

std::string signatureOf(const FunctionDecl& function) {
  return PredefinedExpr::ComputeName(PredefinedIdentKind::PrettyFunctionNoVirtual, &function);
}

}  // namespace memoize
