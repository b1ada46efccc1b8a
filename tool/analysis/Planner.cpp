#include "analysis/Planner.h"

#include "analysis/GuardSearch.h"
#include "analysis/ast/Types.h"
#include "analysis/effects/Print.h"
#include "analysis/parts/Parts.h"
#include "analysis/parts/Tunings.h"
#include "analysis/places/Witnesses.h"
#include "clang/AST/Expr.h"
#include "clang/AST/StmtCXX.h"

namespace memoize {

using namespace clang;
using llvm::Error;

namespace {

/// Whether a function whose form is refused still has a body that says something about it.
bool hasOrdinaryBody(const FunctionDecl& function) {
  return !isa<CXXConstructorDecl, CXXDestructorDecl>(function) && !isa<CoroutineBodyStmt>(function.getBody()) &&
         !function.isMain() && !function.isDefaulted() && !function.isConsteval() && !function.isNoReturn();
}

/// Whether the user's own types lead from `type` to an opaque struct or round in a circle. `isOpen` has the structs
/// that have been met, each with whether it is still being searched.
bool leadsToLinks(QualType type, llvm::DenseMap<const RecordDecl*, bool>& isOpen) {
  while (!type->getPointeeType().isNull()) type = type->getPointeeType();
  const RecordDecl* record = type->getBaseElementTypeUnsafe()->getAsRecordDecl();
  if (!record || isLibrary(*record)) return false;
  if (!record->isCompleteDefinition()) return true;
  if (const auto [entry, added] = isOpen.try_emplace(record, true); !added) return entry->second;
  const bool leads =
      llvm::any_of(record->fields(), [&](const FieldDecl* field) { return leadsToLinks(field->getType(), isOpen); });
  isOpen[record] = false;
  return leads;
}

/// No key holds the heap of an interpreter, and to search all its functions for guards takes many times their build.
bool isWorthSearching(const Mark& mark) {
  llvm::DenseMap<const RecordDecl*, bool> isOpen;
  const auto isLinked = [&](const ParmVarDecl* parameter) { return leadsToLinks(parameter->getType(), isOpen); };
  return mark.isRequested || llvm::none_of(mark.function->parameters(), isLinked);
}

}  // namespace

class Planner::State {
 public:
  State(const AstUnit& unit, Linker& linker, Linker& definitions)
      : unit_(unit),
        definitions_(definitions),
        program_(linker),
        summaries_(program_),
        constants_(linker),
        outlines_(unit) {
    for (const FunctionDecl* function : unit.declarations.definitions) {
      if (!function->isTemplated()) instances[function->getBody()->getBeginLoc()].push_back(function);
      if (const ValueDecl* original = originalOf(*function))
        generated.insert({function->getCanonicalDecl(), original->getCanonicalDecl()});
    }
  }

  llvm::Expected<Plan> planFor(const Mark& mark, Options options) {
    const FunctionDecl& function = *mark.function;
    Attempt start{{}, ObstacleList(options.listsObstacles ? ObstacleList::kMost : 1)};
    Plan& plan = start.plan;
    ObstacleList& obstacles = start.obstacles;
    obstacles.add(outlines_.of(mark).moveInto(plan.outline));
    if (!obstacles.empty() && (obstacles.isFull() || !hasOrdinaryBody(function))) return obstacles.take();
    plan.name = unit_.declarations.nameOf(function);
    if (!function.isTemplated()) plan.signature = signatureOf(function);
    obstacles.add(tuningOf(function, mark).moveInto(plan.tuning));

    // A function that needs no guard gets none, so its key holds all that any of its paths reads.
    const std::vector<const FunctionDecl*> all = instances.lookup(function.getBody()->getBeginLoc());
    Attempt plain = start;
    complete(plain, mark, all, {program_, program_, summaries_, constants_}, outlines_);
    if (plain.obstacles.empty()) return std::move(plain.plan);
    if (!options.triesGuards || !isWorthSearching(mark)) return plain.obstacles.take();

    if (!search_) search_.emplace(definitions_);
    std::optional<Attempt> guarded = search_->run(start, mark, all, outlines_, options.listsObstacles);
    if (!guarded) return plain.obstacles.take();
    obstacles.add(guarded->obstacles.take());
    if (obstacles.empty()) return std::move(guarded->plan);
    return obstacles.take();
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

  [[nodiscard]] bool isInDoubt() const { return program_.isInDoubt() || (search_ && search_->isInDoubt()); }

  /// Instantiations keep the place of the body that they come from.
  llvm::DenseMap<SourceLocation, std::vector<const FunctionDecl*>> instances;
  std::set<const Decl*> generated;

 private:
  const AstUnit& unit_;
  Linker& definitions_;
  LoweredProgram program_;
  Summaries summaries_;
  Constants constants_;
  Outlines outlines_;
  std::optional<GuardSearch> search_;
};

Planner::Planner(const AstUnit& unit, Linker& linker, Linker& definitions)
    : state_(std::make_unique<State>(unit, linker, definitions)) {}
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

llvm::Expected<Plan> Planner::planFor(const Mark& mark, Options options) { return state_->planFor(mark, options); }

}  // namespace memoize
