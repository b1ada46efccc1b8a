// What a call does to the place: from the callee's body, or from what is known of the library.
#include "analysis/extents/Walker.h"
#include "analysis/lower/Lower.h"
#include "clang/AST/ExprCXX.h"

namespace memoize {

using namespace clang;

namespace {

constexpr std::size_t kDeepestCallee = 5;
constexpr int kMostCallees = 64;

bool takesString(const FunctionDecl& callee, unsigned position) {
  const auto* constructor = dyn_cast<CXXConstructorDecl>(&callee);
  return constructor && position == 0 && constructor->getParent()->isInStdNamespace() &&
         constructor->getParent()->getName().starts_with("basic_string") &&
         constructor->getMinRequiredArguments() == 1 &&
         constructor->getParamDecl(0)->getType()->getPointeeType()->isCharType();
}

/// `std::string(pointer, count)`
bool takesCharacters(const FunctionDecl& callee, unsigned position) {
  const auto* constructor = dyn_cast<CXXConstructorDecl>(&callee);
  return constructor && position == 0 && constructor->getParent()->isInStdNamespace() &&
         constructor->getParent()->getName() == "basic_string" && constructor->getNumParams() > 1 &&
         constructor->getParamDecl(0)->getType()->isPointerType() &&
         constructor->getParamDecl(1)->getType()->isIntegerType();
}

/// Takes [first, last) and gives back no pointer into it.
bool isRangeAlgorithm(const FunctionDecl& callee) {
  const auto* constructor = dyn_cast<CXXConstructorDecl>(&callee);
  if (constructor)
    return constructor->getParent()->isInStdNamespace() && constructor->getParent()->getName() == "vector";
  return callee.isInStdNamespace() && callee.getIdentifier() &&
         llvm::is_contained(
             {"accumulate", "inner_product", "count", "count_if", "copy", "fill", "sort", "stable_sort", "reverse"},
             callee.getName());
}

}  // namespace

void Walker::call(const CallExpr& call) {
  const FunctionDecl* callee = call.getDirectCallee();
  const auto* method = dyn_cast_if_present<CXXMethodDecl>(callee);
  ArrayRef<const Expr*> arguments(call.getArgs(), call.getNumArgs());
  const Expr* object = nullptr;
  if (const auto* onMember = dyn_cast<CXXMemberCallExpr>(&call); onMember && method) {
    object = onMember->getImplicitObjectArgument();
  } else if (isa<CXXOperatorCallExpr>(call) && method && !method->isExplicitObjectMemberFunction()) {
    object = arguments.front();
    arguments = arguments.drop_front();
  } else if (!callee || method) {
    statement(call.getCallee());
  }
  if (!callee || call.isUnevaluatedBuiltinCall(unit_)) {
    for (const Expr* argument : callee ? ArrayRef<const Expr*>() : arguments) statement(argument);
  } else if (!enter(*callee, object, arguments)) {
    libraryCall(callee, arguments, &call == discarded_);
    if (object) methodCall(*method, *object);
  }
  if (callee && callee->isNoReturn()) state_.written = Written::everything();
}

/// Reads the body of a callee that is given a way to the place.
bool Walker::enter(const FunctionDecl& callee, const Expr* object, ArrayRef<const Expr*> arguments) {
  const FunctionDecl* definition = nullptr;
  const auto* method = dyn_cast<CXXMethodDecl>(&callee);
  if (!callee.hasBody(definition) || isLibrary(*definition) || callee.isDefaulted() || originalOf(*definition) ||
      definition != program_.definitionOf(program_.idOf(callee)) || arguments.size() != definition->getNumParams() ||
      (method && (method->isVirtual() || method->getParent()->isLambda())) ||
      symbolic_.frames.size() > kDeepestCallee ||
      llvm::any_of(symbolic_.frames, [&](const Symbolic::Frame& frame) { return frame.function == definition; })) {
    return false;
  }
  Symbolic::Frame frame{definition, {}, {}};
  if (object) frame.self = object->getType()->isPointerType() ? symbolic_.pointer(*object) : symbolic_.object(*object);
  bool isGiven = isRelated(frame.self);
  for (const auto& [parameter, argument] : llvm::zip(definition->parameters(), arguments)) {
    const Symbolic::Binding& binding = frame.bindings[parameter] = symbolic_.bind(*parameter, *argument);
    isGiven |= isRelated(binding.pointer) || isRelated(binding.object);
  }
  if (!isGiven || ++calleesRead_ > kMostCallees) return false;

  if (object) frame.self ? subscripts(*object) : statement(object);
  for (const auto& [parameter, argument] : llvm::zip(definition->parameters(), arguments)) {
    initialiser(frame.bindings[parameter], *argument);
  }
  const State before = state_;
  symbolic_.frames.push_back(std::move(frame));
  body(*definition);
  symbolic_.frames.pop_back();
  state_ = {state_.written, before.guards, before.isCertain};
  return true;
}

void Walker::methodCall(const CXXMethodDecl& method, const Expr& object) {
  const std::optional<Reference> r =
      object.getType()->isPointerType() ? symbolic_.pointer(object) : symbolic_.object(object);
  const bool replaces = method.getOverloadedOperator() == OO_Equal ||
                        (method.getIdentifier() && (method.getName() == "clear" || method.getName() == "assign"));
  const bool isStandard = method.isTrivial() || method.getParent()->isInStdNamespace();
  if (!isRelated(r) || !isStandard || (!isInside(*r) && !method.isTrivial())) return statement(&object);
  subscripts(object);
  // A reference that it returns may be used later, but only to read what is read now or was written since.
  const bool resets =
      replaces && !method.getParent()->getName().ends_with("_array") && method.getParent()->getName() != "valarray";
  touch(*r, !resets, resets);
}

void Walker::libraryCall(const FunctionDecl* callee, ArrayRef<const Expr*> arguments, bool isDiscarded) {
  const LibraryEntry* entry = program_.libraryEntryOf(*callee);
  if (entry && entry->model == LibraryEntry::Exit) return;
  const bool isListed = entry && (entry->model == LibraryEntry::Listed || entry->model == LibraryEntry::Copy);
  const std::size_t bytes = isListed ? entry->arguments.find('n') : StringRef::npos;
  const bool givesEnd = isListed && entry->use(1) == 'e' &&
                        !arguments[1]->IgnoreParenCasts()->isNullPointerConstant(unit_, Expr::NPC_NeverValueDependent);
  // Sources first, so that a copy onto itself counts as a read.
  for (unsigned i = arguments.size(); i-- > 0;) {
    const Expr* argument = beforeErasure(arguments[i]);
    const std::optional<Reference> r =
        argument->isGLValue() ? symbolic_.object(*argument) : symbolic_.pointer(*argument);
    if (!isRelated(r)) {
      statement(argument);
      continue;
    }
    subscripts(*argument);
    const char letter =
        isListed && (isDiscarded || !StringRef("0ijr").contains(entry->result)) && !givesEnd ? entry->use(i) : '?';
    const std::optional<Reference> first = i > 0 ? symbolic_.pointer(*arguments[i - 1]) : std::nullopt;
    if (argument->isGLValue() && argument->getType().isConstQualified() && !argument->getType()->isArrayType() &&
        (callee->isTrivial() || callee->getEnclosingNamespaceContext()->isStdNamespace()) &&
        !callee->getReturnType()->isPointerType()) {
      touch(*r, true, false);
    } else if (argument->isGLValue()) {
      isUnderstood = false;
    } else if (letter == 'o') {
      touch(*r, false, true);
    } else if (letter == 's' || takesString(*callee, i)) {
      const std::optional<Polynomial> length = symbolic_.lengthOf(*r);
      touch(*r, true, false, length ? std::optional(*length + 1) : std::nullopt);
    } else if (takesCharacters(*callee, i)) {
      touch(*r, true, false, symbolic_.number(*arguments[1]));
    } else if ((letter == 'r' || letter == 'w') && bytes < arguments.size()) {
      touch(*r, letter == 'r', letter == 'w', elementsIn(*arguments[bytes], argument->getType()->getPointeeType(), *r));
    } else if (first && first->path == r->path && first->index && r->index && !r->isPartial &&
               isRangeAlgorithm(*callee) && i == 1) {
      const bool fills = callee->getIdentifier() && callee->getName() == "fill";
      subscripts(*arguments[--i]);
      touch(*first, !fills, fills, *r->index - *first->index);
    } else {
      isUnderstood = false;
    }
  }
}

std::optional<Polynomial> Walker::elementsIn(const Expr& bytes, QualType element, const Reference& r) {
  if (r.isPartial || r.path != place_.path) {
    isUnderstood = false;
    return std::nullopt;
  }
  const std::optional<Polynomial> total = symbolic_.number(bytes);
  return total ? total->dividedBy(element->isVoidType() ? 1 : unit_.getTypeSizeInChars(element).getQuantity())
               : std::nullopt;
}

}  // namespace memoize
