#include "analysis/Planner.h"

#include "analysis/ObstacleList.h"
#include "analysis/effects/Print.h"
#include "analysis/fingerprint/Fingerprint.h"
#include "analysis/forms/Outlines.h"
#include "analysis/lower/Lower.h"
#include "analysis/parts/Parts.h"
#include "analysis/parts/Tunings.h"
#include "analysis/places/Trust.h"
#include "analysis/places/Witnesses.h"
#include "clang/AST/Expr.h"
#include "clang/AST/StmtCXX.h"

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
  return llvm::is_contained({Effect::Alias, Effect::AddressToInteger, Effect::PointerBits, Effect::UnknownPointer},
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

/// Whether a function whose form is refused still has a body that says something about it.
bool hasOrdinaryBody(const FunctionDecl& function) {
  return !isa<CXXConstructorDecl, CXXDestructorDecl>(function) && !isa<CoroutineBodyStmt>(function.getBody()) &&
         !function.isMain() && !function.isDefaulted() && !function.isConsteval() && !function.isNoReturn();
}

}  // namespace

class Planner::State {
 public:
  State(const AstUnit& unit, Linker& linker)
      : unit_(unit), program_(linker), summaries_(program_), constants_(linker), outlines_(unit) {
    for (const FunctionDecl* function : unit.declarations.definitions) {
      if (!function->isTemplated()) instances[function->getBody()->getBeginLoc()].push_back(function);
      if (const ValueDecl* original = originalOf(*function))
        generated.insert({function->getCanonicalDecl(), original->getCanonicalDecl()});
    }
  }

  llvm::Expected<Plan> planFor(const Mark& mark, bool listsObstacles) {
    const FunctionDecl& function = *mark.function;
    ObstacleList obstacles(listsObstacles ? ObstacleList::kMost : 1);
    Plan plan;
    obstacles.add(outlines_.of(mark).moveInto(plan.outline));
    if (!obstacles.empty() && (obstacles.isFull() || !hasOrdinaryBody(function))) return obstacles.take();
    plan.name = unit_.declarations.nameOf(function);
    if (!function.isTemplated()) plan.signature = signatureOf(function);
    obstacles.add(tuningOf(function, mark).moveInto(plan.tuning));

    std::vector<Instance> planned;
    const std::vector<const FunctionDecl*> all = instances.lookup(function.getBody()->getBeginLoc());
    for (const FunctionDecl* instance : all) {
      if (obstacles.isFull()) break;
      const std::size_t before = obstacles.size();
      planned.push_back(planInstance(*instance, mark, plan, obstacles));
      for (Obstacle& obstacle : obstacles.from(instance == &function ? obstacles.size() : before))
        obstacle.instantiation = {siteAt(*unit_.ast, instance->getPointOfInstantiation()), signatureOf(*instance)};
    }
    if (!obstacles.empty()) return obstacles.take();
    if (Error error = merge(planned, plan)) return error;
    if (!mark.outlivesProcess()) return plan;
    if (Error error = fingerprintsOf(plan, mark, all, program_, constants_).moveInto(plan.fingerprints)) return error;
    return plan;
  }

  std::string dump(const FunctionDecl& function) {
    const auto nameOfObject = [&](Object object) {
      if (object.kind == Object::Global) return qualifiedName(program_.globalIn(object.id, *unit_.ast));
      if (object.kind != Object::Function) return "class " + std::to_string(object.id);
      const VarDecl* variable = program_.initialisedBy(object.id);
      return variable ? "initialiser of " + qualifiedName(*variable) : nameOf(program_, object.id);
    };
    std::string text;
    llvm::raw_string_ostream out(text);
    print(out << "body:\n", program_.body(program_.idOf(function)), nameOfObject);
    print(out << "summary:\n", summaries_.of(program_.idOf(function)), nameOfObject);
    return text;
  }

  [[nodiscard]] bool isInDoubt() const { return program_.isInDoubt(); }

  /// Instantiations keep the place of the body that they come from.
  llvm::DenseMap<SourceLocation, std::vector<const FunctionDecl*>> instances;
  std::set<const Decl*> generated;

 private:
  static std::string signatureOf(const FunctionDecl& function) {
    return PredefinedExpr::ComputeName(PredefinedIdentKind::PrettyFunctionNoVirtual, &function);
  }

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
    return {*unit_.ast, naming, [this](const CXXMethodDecl& method) { return hasEffects(method); }};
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

    const Expression unread{Expression::IsSigngamUnread};
    if (summary.setsSigngam && !mark.assumesPure() && !llvm::is_contained(plan.preconditions, unread))
      plan.preconditions.push_back(unread);

    const Naming naming(function);
    const Shapes shapes = shapesFor(naming);
    const Subject subject{function, mark, summary, summaries_, program_, constants_, naming, shapes};
    Error mistake = checkClauses(function, mark, naming);
    if (!mistake && &function != mark.function) mistake = tuningOf(function, mark).takeError();
    if (mistake) {
      obstacles.add(std::move(mistake));
      return instance;
    }
    FoundPlaces found = placesOf(subject, obstacles.room());
    for (Obstacle& obstacle : found.obstacles) obstacles.add(std::move(obstacle));
    llvm::append_range(plan.externs, found.externs);
    if (const Expression isOver{Expression::IsStartupOver};
        found.awaitsStartup && !llvm::is_contained(plan.preconditions, isOver))
      plan.preconditions.push_back(isOver);
    instance.places = std::move(found.places);
    if (!obstacles.isFull()) obstacles.add(resultOf(subject, plan.records).moveInto(instance.result));
    if (!obstacles.isFull()) obstacles.add(completeParts(subject, instance.places, plan.records));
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

  const AstUnit& unit_;
  LoweredProgram program_;
  Summaries summaries_;
  Constants constants_;
  Outlines outlines_;
};

Planner::Planner(const AstUnit& unit, Linker& linker) : state_(std::make_unique<State>(unit, linker)) {}
Planner::~Planner() = default;

bool Planner::hasCode(const FunctionDecl& function) const {
  return function.doesThisDeclarationHaveABody() && function.getBody() &&
         state_->instances.contains(function.getBody()->getBeginLoc());
}

const FunctionDecl& Planner::codeOf(const FunctionDecl& function) const {
  return *state_->instances.find(function.getBody()->getBeginLoc())->second.front();
}

bool Planner::isGenerated(const FunctionDecl& function) const {
  return state_->generated.contains(function.getCanonicalDecl());
}

Error Planner::check(const Mark& mark) const {
  if (Error error = checkClauses(*mark.function, mark, Naming(*mark.function))) return error;
  return tuningOf(*mark.function, mark).takeError();
}

std::string Planner::dump(const FunctionDecl& function) { return state_->dump(codeOf(function)); }

bool Planner::isInDoubt() const { return state_->isInDoubt(); }

llvm::Expected<Plan> Planner::planFor(const Mark& mark, bool listsObstacles) {
  return state_->planFor(mark, listsObstacles);
}

}  // namespace memoize
