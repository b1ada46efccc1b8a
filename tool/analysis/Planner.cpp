#include "analysis/Planner.h"

#include "analysis/fingerprint/Fingerprint.h"
#include "analysis/lower/Lower.h"
#include "analysis/parts/Outlines.h"
#include "analysis/parts/Parts.h"
#include "analysis/parts/Tunings.h"
#include "analysis/places/Witnesses.h"
#include "clang/AST/Expr.h"
#include "diagnostics/Effects.h"
#include "llvm/Support/FormatVariadic.h"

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
        !shapes.obstacle(field->getType(), Use::Input).empty())
      return false;
    shapes.describe(field->getType(), needed);
    return needed.empty() || declaresSameEntity(field, place.path.steps[0]);
  });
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

  llvm::Expected<Plan> planFor(const Mark& mark) {
    const FunctionDecl& function = *mark.function;
    llvm::Expected<Outline> outline = outlines_.of(mark);
    if (!outline) return outline.takeError();
    Plan plan;
    plan.name = unit_.declarations.nameOf(function);
    if (!function.isTemplated()) plan.signature = signatureOf(function);
    plan.outline = std::move(*outline);
    if (Error error = tuningOf(function, mark).moveInto(plan.tuning)) return error;

    std::vector<Instance> planned;
    const std::vector<const FunctionDecl*> all = instances.lookup(function.getBody()->getBeginLoc());
    for (const FunctionDecl* instance : all) {
      if (Error error = planInstance(*instance, mark, plan, planned)) {
        Problem problem = problemOf(std::move(error));
        if (instance != &function) {
          problem.notes.push_back({siteAt(*unit_.ast, instance->getPointOfInstantiation()),
                                   "in the instantiation " + quoted(signatureOf(*instance))});
        }
        return refuse(std::move(problem));
      }
    }
    if (Error error = merge(planned, plan)) return error;
    if (!mark.outlivesProcess()) return plan;
    if (Error error = fingerprintsOf(plan, mark, all, program_, constants_).moveInto(plan.fingerprints)) return error;
    return plan;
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
             return access.kind != AccessKind::Read && summary.nodes[access.at.node].kind == Object::Global;
           });
  }

  Shapes shapesFor(const Naming& naming) {
    return {*unit_.ast, naming, [this](const CXXMethodDecl& method) { return hasEffects(method); }};
  }

  Error planInstance(const FunctionDecl& function, const Mark& mark, Plan& plan, std::vector<Instance>& planned) {
    const Summary& summary = summaries_.of(program_.idOf(function));
    if (!summary.effects.empty() && !mark.assumesPure()) {
      const auto [effect, witness] = summary.effects.front();
      Problem problem = explainEffect(program_, describe(*effect), witness, "here");
      if (effect->kind == Effect::UnseenCallee) {
        problem.notes.push_back(
            {{},
             "another file is searched if the command names it, or if '-p' names a compile_commands.json that does"});
      }
      return refuse(std::move(problem));
    }
    if (summary.tooLarge) {
      return refuse(llvm::formatv("its pointers take more than {0} places, {1} objects or {2} steps to follow",
                                  Solver::kMostAccesses, Solver::kMostNodes, Solver::kMostSteps),
                    "mark the functions that it calls instead");
    }
    const Naming naming(function);
    const Shapes shapes = shapesFor(naming);
    const Subject subject{function, mark, summary, program_, constants_, naming, shapes};
    if (Error error = checkClauses(function, mark, naming)) return error;
    if (Error error = &function == mark.function ? Error::success() : tuningOf(function, mark).takeError())
      return error;
    llvm::Expected<std::vector<Place>> places = placesOf(subject, plan.externs);
    if (!places) return places.takeError();
    llvm::Expected<Result> result = resultOf(subject, plan.records);
    if (!result) return result.takeError();
    if (Error error = completeParts(subject, *places, plan.records)) return error;
    if (Error error = mark.outlivesProcess() ? checkForAddresses(subject, *places, *result) : Error::success())
      return error;

    for (Place& place : *places) {
      place.part.isPack =
          isa_and_present<ParmVarDecl>(place.path.root) && llvm::any_of(mark.function->parameters(), [&](auto* p) {
            return p->isParameterPack() && p->getName() == place.path.root->getName();
          });
      if (place.part.isPack &&
          (place.part.form != Part::Object || place.part.role != Part::In || !place.path.steps.empty())) {
        return refuse("its parameter pack holds more than input values");
      }
    }
    planned.push_back({&function, std::move(*places), *result});
    return Error::success();
  }

  Error merge(const std::vector<Instance>& planned, Plan& plan) {
    const auto differ = [](const std::string& what) {
      return refuse("its instantiations differ in " + what + ", and they share one intercept",
                    "mark a function or a specialisation for each kind");
    };
    plan.result = planned.front().result;
    for (const Instance& instance : planned) {
      const auto byValue = [](Result::Kind kind) { return kind == Result::None ? Result::Value : kind; };
      if (byValue(instance.result.kind) != byValue(plan.result.kind)) return differ("the kind of their result");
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
          return differ("whether they write " + quoted(place.name));
        } else {
          if (known->role != place.part.role) known->role = Part::InOut;
          known->size = std::min(known->size, place.part.size);
        }
        for (const Instance& other : planned) {
          if (llvm::any_of(other.places, [&](const Place& its) { return sameObject(its.part, place.part); })) continue;
          const Naming naming(*other.function);
          if (!canShare(place, *other.function, shapesFor(naming))) return differ("how they use " + quoted(place.name));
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

bool Planner::isInDoubt() const { return state_->isInDoubt(); }

llvm::Expected<Plan> Planner::planFor(const Mark& mark) { return state_->planFor(mark); }

}  // namespace memoize
