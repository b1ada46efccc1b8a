#include "analysis/places/Supply.h"

#include "analysis/ast/Spots.h"
#include "analysis/ast/Types.h"
#include "analysis/places/Slices.h"
#include "analysis/states/Writes.h"
#include "clang/AST/DeclTemplate.h"
#include "clang/Basic/SourceManager.h"
#include "llvm/ADT/StringExtras.h"
#include "llvm/Support/xxhash.h"
#include "support/Archive.h"

namespace memoize {
namespace {

using namespace clang;

bool isOnlyRead(const Accesses& own, const std::vector<Accesses>& all) {
  const auto isOther = [](const Access& access) {
    return (access.kind != Access::Read && access.kind != Access::Load) || access.isUnseen;
  };
  return !find(own, isOther) &&
         llvm::none_of(nodesBeneath(own, all), [&](NodeId node) { return find(all[node], isOther) != nullptr; });
}

bool isNumber(const SuppliedState::Slice& slice) {
  return slice.depth == 0 && slice.type.empty() && llvm::is_contained({1, 2, 4, 8}, slice.size);
}

class Supplier {
 public:
  Supplier(const Subject& subject, const Root& root)
      : subject_(subject),
        variable_(variableOf(subject, root)),
        unit_(variable_.getASTContext()),
        supply_{{"", root.cursor.name, siteOf(variable_)}, {}} {}

  /// Finds how the owner's code can take the variable's address.
  bool locate() {
    const QualType type = variable_.getType();
    if (isThreadLocal(variable_) || isLibrary(variable_) || !variable_.getIdentifier() || type->isIncompleteType() ||
        (unit_.getLangOpts().CPlusPlus && !unit_.getLangOpts().CPlusPlus11))
      return false;
    const bool isHome = &unit_ == &subject_.function.getASTContext() && isInMainFile(*subject_.mark.function);
    state().linkage = isHome ? SuppliedState::Own : SuppliedState::External;
    supply_.awaitsStartup = isInitialisedAtStartup(variable_);
    return variable_.isStaticLocal() ? locateStaticLocal() : !type->isReferenceType() && locateAtFileScope();
  }

  void slice(const Accesses& own, const std::vector<Accesses>& all) {
    std::optional<Slices> found = slicesOf(variable_, own, all, *context_);
    // At file scope, a member function's access rights do not hold.
    const bool hasTypes = found && llvm::any_of(found->slices, [](const auto& one) { return !one.type.empty(); });
    if (!found || (hasTypes && !variable_.isStaticLocal() && isa<CXXMethodDecl>(context_) && !found->records.empty()))
      return;
    state().slices = std::move(found->slices);
    state().records = std::move(found->records);
    supply_.awaitsStartup |= hasTypes && !variable_.isStaticLocal();
  }

  [[nodiscard]] bool isSmall() const {
    std::int64_t bytes = 0;
    for (const SuppliedState::Slice& slice : supply_.state.slices) {
      if (slice.depth > 0 || !slice.type.empty()) return false;
      bytes += slice.size;
    }
    return !supply_.state.slices.empty() && bytes <= kLargestWithoutVersion;
  }

  std::optional<Supply> version() {
    const bool needsDigest = subject_.mark.outlivesProcess();
    // Each copy of the variable would need a version of its own.
    const bool hasCopies =
        variable_.isStaticLocal() && (context_->isTemplateInstantiation() || !isInMainFile(variable_));
    if (hasCopies || (needsDigest && state().slices.empty()) || variable_.getType()->isReferenceType())
      return std::nullopt;
    std::optional<std::vector<Addition>> marks = marksForWrites(variable_, subject_.constants);
    if (!marks) return std::nullopt;
    state().marks = std::move(*marks);
    name(SuppliedState::Version);
    for (const std::int64_t half : needsDigest ? ArrayRef(kHalves) : ArrayRef(kHalves).take_front()) {
      const Expression word{needsDigest ? Expression::StateDigest : Expression::StateVersion, {}, state().symbol, half};
      supply_.parts.push_back({.form = Part::Word, .expression = word, .size = 8, .isOwnCopy = true});
    }
    return supply_;
  }

  std::optional<Supply> contents() {
    constexpr std::size_t kMostNumbers = 4;
    const std::vector<SuppliedState::Slice>& slices = state().slices;
    if (slices.empty()) return std::nullopt;
    name(SuppliedState::Contents);
    if (slices.size() > kMostNumbers || !llvm::all_of(slices, isNumber)) {
      supply_.parts.push_back({.form = Part::Contents, .expression = {Expression::StateItself, {}, state().symbol}});
      return supply_;
    }
    // These can take the inline path.
    for (const SuppliedState::Slice& slice : slices) {
      supply_.parts.push_back({.form = Part::Elements,
                               .expression = addressAt(slice.offset, "const ", slice.size),
                               .count = Expression::integer(1),
                               .size = slice.size});
    }
    return supply_;
  }

  Supply counter() {
    name(SuppliedState::Counter);
    const Expression type = Expression::name(variable_.getType().getCanonicalType().getAsString(sourcePolicy(unit_)));
    const Expression address{Expression::StateAddress, {type}, state().symbol, 0};
    supply_.counter = {address.apply(Expression::Dereference), state().name};
    return supply_;
  }

 private:
  static constexpr std::array<std::int64_t, 2> kHalves = {0, 1};

  /// In the marked function's own unit if that knows enough of it, since no other object then has to change.
  static const VarDecl& variableOf(const Subject& subject, const Root& root) {
    const VarDecl& variable = subject.program.globalIn(root.cursor.location.root.id, subject.function.getASTContext());
    const VarDecl* definition = variable.getDefinition();
    if (!definition && variable.getType()->isIncompleteType())
      definition = subject.program.linker().definitionOf(variable);
    return definition ? *definition : *variable.getMostRecentDecl();
  }

  SuppliedState& state() { return supply_.state; }

  bool locateStaticLocal() {
    context_ = dyn_cast_if_present<FunctionDecl>(variable_.getParentFunctionOrMethod());
    if (!context_ || !context_->getBody() || !canBeEdited(*context_)) return false;
    const bool isAlone = isInMainFile(patternOf(*context_)) && !context_->isTemplateInstantiation();
    const bool needsGuard = !isAlone || !isStaticallyInitialised(variable_);
    state().publication =
        Spots(*context_).afterDeclaration(variable_, needsGuard ? Addition::PublishGuarded : Addition::Publish);
    state().variable = variable_.getNameAsString();
    if (context_->isTemplateInstantiation())
      state().size = unit_.getTypeSizeInChars(variable_.getType().getNonReferenceType()).getQuantity();
    if (!isInMainFile(patternOf(*context_))) state().linkage = SuppliedState::Shared;
    if (mayHaveCopies(*context_)) supply_.publisher = subject_.program.idOf(*context_);
    return state().publication.has_value();
  }

  /// The state is defined at the end of the main file, where the names of its last function hold.
  bool locateAtFileScope() {
    if (unit_.getLangOpts().IsHeaderFile) return false;
    const auto* owner = dyn_cast<CXXRecordDecl>(variable_.getDeclContext());
    state().isMember = owner != nullptr;
    for (const bool takesMembers : {false, true}) {
      for (const FunctionDecl* function :
           llvm::reverse(subject_.program.linker().unitOf(unit_).declarations.definitions)) {
        const DeclContext* scope = function->getDeclContext()->getRedeclContext();
        if (function->isTemplated() || function->isTemplateInstantiation() || function->getParentFunctionOrMethod() ||
            !isInMainFile(*function) || scope->isRecord() != takesMembers)
          continue;
        const Naming naming(*function);
        const std::optional<std::string> name = owner ? naming.type(typeOf(*owner)) : naming.global(variable_);
        if (!name || isa<VarTemplateSpecializationDecl>(variable_)) continue;
        state().variable = owner ? *name + "::" + variable_.getNameAsString() : *name;
        context_ = function;
        return true;
      }
    }
    return false;
  }

  /// By all that the state relies on.
  void name(SuppliedState::Use use) {
    state().use = use;
    const SourceManager& sources = unit_.getSourceManager();
    const auto offsetOf = [&](const Addition& addition) {
      return sources.getFileOffset(SourceLocation::getFromRawEncoding(addition.at.location));
    };
    std::string facts = serialise(use, state().linkage, state().variable, state().size);
    if (state().publication) {
      const FileID file = sources.getFileID(SourceLocation::getFromRawEncoding(state().publication->at.location));
      facts += serialise(sources.getBufferData(file).str(), offsetOf(*state().publication),
                         subject_.program.linker().symbolOf(variable_));
    }
    if (state().linkage != SuppliedState::Shared) facts += subject_.program.linker().identityOf(unit_);
    for (const SuppliedState::Slice& slice : state().slices)
      facts += serialise(slice.depth, slice.offset, slice.size, slice.type);
    for (const Addition& mark : state().marks) facts += serialise(offsetOf(mark), mark.length);
    state().symbol = "memoize_state_" + llvm::utohexstr(llvm::xxh3_64bits(facts), true, 16);
  }

  [[nodiscard]] Expression addressAt(std::int64_t offset, const std::string& qualifier, std::int64_t size) const {
    const Expression type = Expression::name(qualifier + "__UINT" + std::to_string(8 * size) + "_TYPE__");
    return {Expression::StateAddress, {type}, supply_.state.symbol, offset};
  }

  const Subject& subject_;
  const VarDecl& variable_;
  const ASTContext& unit_;
  const FunctionDecl* context_ = nullptr;
  Supply supply_;
};

}  // namespace

std::optional<Supply> supplyForKey(const Subject& subject, const Root& root, const std::vector<Accesses>& all) {
  Supplier supplier(subject, root);
  if (!isOnlyRead(root.accesses, all) || !supplier.locate()) return std::nullopt;
  supplier.slice(root.accesses, all);
  const std::optional<Supply> version = supplier.isSmall() ? std::nullopt : supplier.version();
  return version ? version : supplier.contents();
}

std::optional<Supply> supplyVersion(const Subject& subject, const Root& root, const std::vector<Accesses>& all) {
  Supplier supplier(subject, root);
  if (!isOnlyRead(root.accesses, all) || !supplier.locate()) return std::nullopt;
  supplier.slice(root.accesses, all);
  return supplier.version();
}

std::optional<Supply> supplyCounter(const Subject& subject, const Root& root) {
  Supplier supplier(subject, root);
  if (!isOnlyAddedTo(root.cursor.type, root.accesses, subject.function.getASTContext()) || !supplier.locate())
    return std::nullopt;
  return supplier.counter();
}

bool isOnlyAddedTo(QualType type, const Accesses& accesses, const ASTContext& unit) {
  const bool isInteger =
      type->isBuiltinType() && type->isIntegerType() && !type->isBooleanType() && unit.getTypeSize(type) <= 64;
  return isInteger && !accesses.empty() && llvm::all_of(accesses, [&](const Access& access) {
           return (access.kind == Access::Read || access.kind == Access::Write) && !access.isAnywhere() &&
                  (access.offset.flags & ~(Offset::InField | Offset::Updated)) == Offset::Added &&
                  access.size == dataSize(unit, type);
         });
}

}  // namespace memoize
