#include "analysis/program/WholeProgram.h"

#include "analysis/ast/References.h"
#include "analysis/ast/Types.h"
#include "clang/AST/CXXInheritance.h"
#include "clang/AST/ExprCXX.h"
#include "support/Names.h"

namespace memoize {

using namespace clang;

namespace {

template <class Make>
std::uint32_t intern(llvm::DenseMap<const void*, std::uint32_t>& ids, const void* key, const Make& make) {
  if (const auto found = ids.find(key); found != ids.end()) return found->second;
  const auto id = static_cast<std::uint32_t>(make());
  return ids[key] = id;
}

void addTargets(const APValue& value, WholeProgram& program, std::vector<Object>& targets) {
  const auto add = [&](Object target) {
    if (llvm::none_of(targets, [&](Object o) { return o.kind == target.kind && o.id == target.id; })) {
      targets.push_back(target);
    }
  };
  if (value.isLValue() && !value.isNullPointer()) {
    const auto* named = value.getLValueBase().dyn_cast<const ValueDecl*>();
    const auto* unnamed = value.getLValueBase().dyn_cast<const Expr*>();
    if (const auto* function = dyn_cast_if_present<FunctionDecl>(named)) {
      add({Object::Function, program.idOf(*function)});
    } else if (const auto* variable = dyn_cast_if_present<VarDecl>(named)) {
      add({Object::Global, program.idOf(*variable)});
    } else {
      add({isa_and_present<StringLiteral, PredefinedExpr>(unnamed) ? Object::Constant : Object::Unknown});
    }
  } else if (value.isMemberPointer()) {
    const auto* method = dyn_cast_if_present<CXXMethodDecl>(value.getMemberPointerDecl());
    if (method) add(method->isVirtual() ? Object{Object::Unknown} : Object{Object::Function, program.idOf(*method)});
  } else if (value.isArray()) {
    for (unsigned i = 0; i < value.getArrayInitializedElts(); ++i) {
      addTargets(value.getArrayInitializedElt(i), program, targets);
    }
    if (value.hasArrayFiller()) addTargets(value.getArrayFiller(), program, targets);
  } else if (value.isStruct()) {
    for (unsigned i = 0; i < value.getStructNumBases(); ++i) addTargets(value.getStructBase(i), program, targets);
    for (unsigned i = 0; i < value.getStructNumFields(); ++i) addTargets(value.getStructField(i), program, targets);
  } else if (value.isUnion()) {
    addTargets(value.getUnionValue(), program, targets);
  }
}

/// A local such as `static const char* name = "..."`, which is constant in all but its type.
bool isOnlyRead(const VarDecl& variable) {
  const auto* owner = dyn_cast_if_present<FunctionDecl>(variable.getParentFunctionOrMethod());
  if (!owner || !variable.isStaticLocal() || !variable.getType()->isPointerType() ||
      variable.getType().isVolatileQualified())
    return false;
  return llvm::all_of(
      findReferences(*owner).byVariable.lookup(variable.getCanonicalDecl()),
      [](const VariableReference& reference) { return reference.form == VariableReference::PointerRead; });
}

bool containsDynamicClass(const ASTContext& unit, QualType type) {
  const CXXRecordDecl* record = unit.getBaseElementType(type)->getAsCXXRecordDecl();
  if (!record || !record->hasDefinition()) return false;
  bool found = record->isDynamicClass();
  forEachMember(*record, [&](QualType member, auto... /*where*/) { found |= containsDynamicClass(unit, member); });
  return found;
}

}  // namespace

FunctionId WholeProgram::idOf(const FunctionDecl& function) {
  return intern(functionIds_, function.getCanonicalDecl(), [&] {
    functions_.push_back({&function});
    return functions_.size() - 1;
  });
}

FunctionId WholeProgram::initialiserOf(const VarDecl& variable) {
  return intern(functionIds_, &variable, [&] {
    functions_.push_back({nullptr, &variable, nullptr, nullptr});
    return functions_.size() - 1;
  });
}

const FunctionDecl* WholeProgram::definitionOf(FunctionId function) {
  std::optional<const FunctionDecl*>& definition = functions_[function].definition;
  if (!definition) definition = linker_.definitionOf(declarationOf(function));
  return *definition;
}

const LibraryEntry* WholeProgram::libraryEntryOf(const FunctionDecl& function) {
  std::optional<const LibraryEntry*>& entry = functions_[idOf(function)].entry;
  if (!entry) entry = findEntry(function);
  return *entry;
}

const Summary* WholeProgram::importedSummary(FunctionId function) {
  Function& known = functions_[function];
  if (known.imported) return *known.imported;
  const bool isPlain = !known.initialises && !libraryEntryOf(*known.declaration);
  const std::optional<std::string> bytes = isPlain ? linker_.summaryOf(*known.declaration) : std::nullopt;
  std::optional<PortableSummary> portable = bytes ? summaryFromBytes(*bytes) : std::nullopt;
  known.isImportedInVain = purpose_ == Purpose::Escapes && portable && !portable->effects.empty();
  if (known.isImportedInVain) portable.reset();
  return *(known.imported = portable ? adopt(std::move(*portable)) : nullptr);
}

/// Gives the summary this program's numbers. Null if it uses a global that is not declared here.
const Summary* WholeProgram::adopt(PortableSummary portable) {
  static constexpr Witness kElsewhere{};
  for (Object& node : portable.summary.nodes) {
    if (node.kind == Object::Fresh) node.id += allocations_.size();
    if (node.kind != Object::Global) continue;
    const std::optional<std::uint32_t> global = globalNamed(portable.globals[node.id]);
    if (!global) return nullptr;
    node.id = *global;
  }
  llvm::append_range(allocations_, portable.allocations);
  isExact_ &= portable.isExact;

  PortableSummary& kept = imported_.emplace_back(std::move(portable));
  Summary& summary = kept.summary;
  const std::uint32_t typesBefore = pointeeTypes_;
  for (Summary::Load& load : summary.loads) {
    if (load.type != 0) pointeeTypes_ = std::max(pointeeTypes_, load.type += typesBefore);
  }
  for (Summary::Access& access : summary.accesses) access.witness = &kElsewhere;
  for (Summary::Compare& compare : summary.compares) compare.witness = &kElsewhere;
  for (Summary::OpenCall& call : summary.openCalls) {
    Body::Call& origin = importedCalls_[call.arguments.size()];
    origin.indirect = true;
    call.origin = &origin;
    call.witness = &kElsewhere;
  }
  for (const Effect& effect : kept.effects) summary.effects.push_back({&effect, &kElsewhere});
  return &summary;
}

std::optional<std::uint32_t> WholeProgram::globalNamed(const std::string& symbol) {
  if (const auto known = globalsBySymbol_.find(symbol); known != globalsBySymbol_.end()) return known->second;
  for (const VarDecl* variable : linker_.home().declarations.globals) {
    const bool isLikely = variable->isExternallyVisible() && StringRef(symbol).contains(variable->getName());
    if (isLikely && linker_.symbolOf(*variable) == symbol) return idOf(*variable);
  }
  return std::nullopt;
}

std::uint32_t WholeProgram::idOf(const VarDecl& global) {
  return intern(globalIds_, global.getCanonicalDecl(), [&] {
    auto id = static_cast<std::uint32_t>(globals_.size());
    if (global.isExternallyVisible()) id = globalsBySymbol_.try_emplace(linker_.symbolOf(global), id).first->second;
    if (id == globals_.size()) globals_.push_back({&global});
    return id;
  });
}

const VarDecl& WholeProgram::globalIn(std::uint32_t global, const ASTContext& unit) {
  const VarDecl& first = *globals_[global].declaration;
  if (&first.getASTContext() == &unit || !first.isExternallyVisible()) return first;
  for (const VarDecl* candidate : linker_.unitOf(unit).declarations.globals) {
    if (candidate->getName() == first.getName() && idOf(*candidate) == global) return *candidate;
  }
  return first;
}

std::vector<Object> WholeProgram::staticTargetsOf(const VarDecl& definition) {
  const APValue* value = definition.evaluateValue();
  if (!value) return {{Object::Unknown}};
  std::vector<Object> targets;
  addTargets(*value, *this, targets);
  return targets;
}

const InitialPointers& WholeProgram::initialPointers(std::uint32_t global) {
  if (globals_[global].initial) return *globals_[global].initial;
  InitialPointers initial;
  const VarDecl* variable = globals_[global].declaration;
  const ASTContext& unit = variable->getASTContext();
  if (!pointerCells(unit, variable->getType()).empty() && !containsDynamicClass(unit, variable->getType())) {
    if (isImmutable(*variable)) variable = linker_.definitionOf(*variable);
    // What others can change, the caller's key must describe anyway.
    const bool mayLast = variable && (isImmutable(*variable) || !variable->isExternallyVisible());
    if (mayLast && isStaticallyInitialised(*variable) && variable->getAnyInitializer(variable)) {
      initial = {staticTargetsOf(*variable), isImmutable(*variable)};
    }
  }
  return globals_[global].initial.emplace(std::move(initial));
}

std::uint32_t WholeProgram::idOf(const CXXRecordDecl& dynamicType) {
  return intern(dynamicTypeIds_, &dynamicType, [&] {
    dynamicTypes_.push_back(&dynamicType);
    return dynamicTypes_.size() - 1;
  });
}

std::uint32_t WholeProgram::idOf(QualType pointee) {
  if (pointee.isNull() || pointee->isVoidType()) return 0;
  return intern(pointeeIds_, pointee.getCanonicalType().getTypePtr(), [&] { return ++pointeeTypes_; });
}

std::uint32_t WholeProgram::add(Allocation allocation) {
  allocations_.push_back(allocation);
  return static_cast<std::uint32_t>(allocations_.size() - 1);
}

std::vector<Overrider> WholeProgram::overriders(std::uint32_t dynamicType, FunctionId method) {
  const auto [known, added] = overriders_.try_emplace({dynamicType, method});
  if (!added) return known->second;
  const CXXRecordDecl& record = *dynamicTypes_[dynamicType];
  CXXFinalOverriderMap table;
  record.getFinalOverriders(table);
  for (const auto& [slot, subobjects] : table) {
    if (!linker_.areSame(*slot, declarationOf(method))) continue;
    for (const auto& subobject : subobjects) {
      for (const UniqueVirtualMethod& target : subobject.second) {
        if (target.Method->isPureVirtual() && !isa<CXXDestructorDecl>(target.Method)) continue;
        forEachSubobject(record, [&, &found = known->second](const CXXRecordDecl& part, std::int64_t offset) {
          if (declaresSameEntity(&part, target.Method->getParent())) {
            found.push_back({idOf(*target.Method), static_cast<std::int32_t>(offset)});
          }
        });
      }
    }
  }
  return known->second;
}

const Mark* WholeProgram::markOf(FunctionId function) {
  if (functions_[function].initialises) return nullptr;
  // A definition whose mark trusts something has no portable summary.
  const FunctionDecl* definition =
      importedSummary(function) || isImportedInVain(function) ? nullptr : definitionOf(function);
  const Mark* mark = definition ? linker_.markOf(*definition) : nullptr;
  if (!mark) mark = linker_.markOf(declarationOf(function));
  sawAssumption_ |= mark && mark->assumesPure();
  return mark;
}

std::vector<std::string> WholeProgram::namesTrustedBy(FunctionId function) {
  std::vector<std::string> names;
  if (const Mark* mark = markOf(function)) {
    for (const Clause& clause : mark->clauses) {
      if (clause.kind == Clause::Trust) names.push_back(spell(clause.subject));
    }
  }
  return names;
}

bool WholeProgram::isTrusted(FunctionId function, const std::vector<std::string>& names) {
  if (const Mark* mark = markOf(function); mark && mark->assumesPure()) return true;
  if (names.empty()) return false;
  const FunctionDecl& declaration = declarationOf(function);
  const std::string name = linker_.unitOf(declaration.getASTContext()).declarations.nameOf(declaration);
  // std::rand is ::rand, and with _FORTIFY_SOURCE printf is __printf_chk.
  StringRef standard = name;
  if (standard.starts_with("__") && standard.consume_back("_chk")) standard = standard.drop_front(2);
  return llvm::any_of(names, [&](const std::string& trusted) {
    return nameCovers(trusted, name) ||
           (declaration.isExternC() && isLibrary(declaration) && nameCovers(trusted, "std::" + standard.str()));
  });
}

bool isImmutable(const VarDecl& variable) {
  if (variable.getType()->isReferenceType() || isOnlyRead(variable)) return true;
  const QualType element = variable.getASTContext().getBaseElementType(variable.getType());
  const CXXRecordDecl* record = element->getAsCXXRecordDecl();
  return element.isConstQualified() && !element.isVolatileQualified() &&
         !(record && record->hasDefinition() && record->hasMutableFields());
}

bool isStaticallyInitialised(const VarDecl& variable) {
  if (!variable.getASTContext().getLangOpts().CPlusPlus || variable.isConstexpr()) return true;
  const VarDecl* initialised = nullptr;
  const Expr* value = variable.getAnyInitializer(initialised);
  if (!value) return variable.hasDefinition() != VarDecl::DeclarationOnly;
  const auto* construction = dyn_cast<CXXConstructExpr>(value);
  return (construction && construction->getConstructor()->isTrivial() && construction->getNumArgs() == 0) ||
         initialised->hasConstantInitialization();
}

}  // namespace memoize
