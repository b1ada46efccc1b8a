#include "analysis/forms/Hazards.h"

#include "analysis/ast/Types.h"
#include "analysis/forms/BodyForm.h"
#include "clang/AST/ASTLambda.h"
#include "clang/AST/Attr.h"
#include "clang/AST/Expr.h"
#include "llvm/ADT/DenseSet.h"
#include "llvm/ADT/StringExtras.h"
#include "llvm/ADT/StringSet.h"

namespace memoize {

using namespace clang;

namespace {

/// An intercept may hold a few copies of a value, and some C libraries give a thread a stack of 128 KiB.
constexpr std::int64_t kLargestValueBytes = 32 << 10;

/// The C library lets a program replace the allocator. The runtime, and code that compilers emit, call the others.
constexpr StringRef kCalledByName =
    "malloc calloc realloc reallocarray free aligned_alloc memalign posix_memalign valloc pvalloc malloc_usable_size "
    "abort atexit snprintf vsnprintf dlopen dlsym dlerror nl_langinfo bcmp bzero memchr memcmp memcpy memmove memrchr "
    "memset stpcpy strcat strchr strcmp strcpy strcspn strerror strlen strncmp strncpy strnlen strpbrk strrchr strspn "
    "strstr strtod strtol strtoll strtoul strtoull";

/// The hooks of sanitizers, of instrumentation and of the linker's --wrap, and the threads library.
constexpr StringRef kPrefixesCalledByName =
    "__asan_ __hwasan_ __lsan_ __msan_ __tsan_ __ubsan_ __sanitizer_ __cyg_profile_ __stack_chk_ __cxa_ __wrap_ "
    "pthread_";

bool isCalledBySystem(const FunctionDecl& function) {
  if (function.hasAttr<AnyX86InterruptAttr>() || function.hasAttr<ARMInterruptAttr>()) return true;
  if (llvm::is_contained({OO_New, OO_Array_New, OO_Delete, OO_Array_Delete}, function.getOverloadedOperator())) {
    return !isa<CXXMethodDecl>(function);
  }
  if (!function.getIdentifier() || !function.isExternC()) return false;
  const StringRef name = function.getName();
  return llvm::is_contained(llvm::split(kCalledByName, ' '), name) ||
         llvm::any_of(llvm::split(kPrefixesCalledByName, ' '),
                      [&](StringRef prefix) { return name.starts_with(prefix); });
}

bool installsHandlers(const FunctionDecl& function) {
  return function.getIdentifier() && function.isExternC() &&
         llvm::is_contained({"signal", "sigaction", "sigset", "bsd_signal", "sysv_signal"}, function.getName());
}

bool hasTypeOfHandler(const FunctionDecl& function) {
  const auto parameters = function.parameters();
  return function.getReturnType()->isVoidType() && !parameters.empty() &&
         parameters[0]->getType()->isSpecificBuiltinType(BuiltinType::Int) &&
         (parameters.size() == 1 || (parameters.size() == 3 && parameters[2]->getType()->isVoidPointerType()));
}

/// Adds the functions that `statement` names without calling them.
void addAddressesTaken(const Stmt* statement, ReferenceGraph::Functions& functions) {
  llvm::DenseSet<const Stmt*> callees;
  walk(statement, [&](const Stmt& part) {
    if (const auto* call = dyn_cast<CallExpr>(&part)) callees.insert(call->getCallee()->IgnoreParenImpCasts());
    const auto* use = dyn_cast<DeclRefExpr>(&part);
    if (use && isa<FunctionDecl>(use->getDecl()) && !callees.contains(use))
      functions.insert(cast<FunctionDecl>(use->getDecl()));
    return true;
  });
}

bool isLarge(QualType type, const ASTContext& unit) {
  return type->isRecordType() && !type->isIncompleteType() &&
         unit.getTypeSizeInChars(type).getQuantity() > kLargestValueBytes;
}

std::optional<FormObstacle> largeValueOf(const FunctionDecl& instance) {
  if (isLarge(instance.getReturnType(), instance.getASTContext())) return FormObstacle{FormObstacle::LargeValue};
  for (const ParmVarDecl* parameter : instance.parameters()) {
    if (parameter->getIdentifier() && isLarge(parameter->getType(), instance.getASTContext()))
      return FormObstacle{FormObstacle::LargeValue, parameter->getNameAsString()};
  }
  return std::nullopt;
}

/// The linker knows a static variable by the function around it, and that becomes the original.
std::optional<FormObstacle> singletonOf(const FunctionDecl& instance) {
  if (!isShared(instance) || !instance.getReturnType()->isPointerType()) return std::nullopt;
  const QualType pointee = instance.getReturnType()->getPointeeType();
  for (const VarDecl* variable : staticLocalsOf(instance)) {
    const QualType element = instance.getASTContext().getBaseElementType(variable->getType());
    if (pointee->isVoidType() || (!element.isConstQualified() && !element->isPointerType()))
      return FormObstacle{FormObstacle::SharedSingleton, variable->getNameAsString()};
  }
  return std::nullopt;
}

/// C allows that, as long as no caller looks. The result is then whatever a register held.
bool neverGivesResult(const FunctionDecl& function) {
  bool gives = function.getReturnType()->isVoidType() || function.getASTContext().getLangOpts().CPlusPlus;
  walk(function.getBody(), [&](const Stmt& part) {
    return !(gives |= isa<ReturnStmt>(part) && cast<ReturnStmt>(part).getRetValue() != nullptr);
  });
  return !gives;
}

/// GCC inlines a function only into one that has all its features, and the same architecture.
bool hasNarrowTarget(const FunctionDecl& function) {
  const auto* target = function.getAttr<TargetAttr>();
  const StringRef features = target ? target->getFeaturesStr() : "";
  return features.contains('=') || features.contains("no-") || features.contains("general-regs-only");
}

}  // namespace

Hazards::Hazards(const Declarations& declarations, ReferenceGraph& graph) : graph_(graph), tailCalls_(graph) {
  llvm::StringSet<> resolvers;  // They run while the program is being loaded.
  for (const NamedDecl* declaration : declarations.written) {
    if (const auto* indirect = declaration->getAttr<IFuncAttr>()) resolvers.insert(indirect->getResolver());
  }
  for (const FunctionDecl* function : declarations.definitions) {
    if (isCalledBySystem(*function) || (function->getIdentifier() && resolvers.contains(function->getName())))
      excludeAllBelow(*function, FormObstacle::CalledBySystem);
  }
  findSignalHandlers(declarations);
}

/// A handler may reach `signal` through a wrapper or a struct, so each function that could be one counts.
void Hazards::findSignalHandlers(const Declarations& declarations) {
  ReferenceGraph::Functions candidates;
  bool installs = false;
  for (const FunctionDecl* function : declarations.definitions) {
    installs = installs || llvm::any_of(ReferenceGraph::namedIn(function->getBody()),
                                        [](const FunctionDecl* callee) { return installsHandlers(*callee); });
    if (isLambdaCallOperator(function)) candidates.insert(function);
  }
  if (!installs) return;
  for (const FunctionDecl* function : declarations.definitions) addAddressesTaken(function->getBody(), candidates);
  for (const VarDecl* variable : declarations.globals) addAddressesTaken(variable->getInit(), candidates);
  for (const FunctionDecl* function : candidates) {
    if (hasTypeOfHandler(*function)) excludeAllBelow(*function, FormObstacle::SignalHandler);
  }
}

void Hazards::excludeAllBelow(const FunctionDecl& entry, FormObstacle::Kind kind) {
  const FormObstacle obstacle{kind, qualifiedName(entry)};
  excluded_[ReferenceGraph::nodeOf(entry)] = obstacle;
  for (const FunctionDecl* callee : graph_.below(entry)) excluded_.try_emplace(callee, obstacle);
}

std::optional<FormObstacle> Hazards::of(const FunctionDecl& function) {
  if (const auto found = excluded_.find(ReferenceGraph::nodeOf(function)); found != excluded_.end())
    return found->second;
  if (function.hasAttr<OMPDeclareSimdDeclAttr>()) return FormObstacle{FormObstacle::Vectorised};
  if (neverGivesResult(function)) return FormObstacle{FormObstacle::NoResult};
  if (hasNarrowTarget(function)) return FormObstacle{FormObstacle::NarrowTarget};
  for (const FunctionDecl* instance : graph_.instancesOf(function)) {
    if (std::optional<FormObstacle> obstacle = largeValueOf(*instance)) return obstacle;
    if (std::optional<FormObstacle> obstacle = singletonOf(*instance)) return obstacle;
  }
  if (tailCalls_.formLoop(function)) return FormObstacle{FormObstacle::TailRecursion};
  return std::nullopt;
}

}  // namespace memoize
