#include "analysis/extents/Symbolic.h"

#include "analysis/ast/Shapes.h"
#include "clang/AST/ExprCXX.h"

namespace memoize {

using namespace clang;

namespace {

constexpr std::int64_t kLargestConstant = std::int64_t{1} << 24;

/// The variable that an lvalue is, or is a member or an element of.
const DeclRefExpr* variableUnder(const Expr* expression) {
  expression = expression->IgnoreParens();
  if (const auto* member = dyn_cast<MemberExpr>(expression))
    return member->isArrow() ? nullptr : variableUnder(member->getBase());
  if (const auto* element = dyn_cast<ArraySubscriptExpr>(expression)) {
    const Expr* array = element->getBase()->IgnoreParenImpCasts();
    return array->getType()->isArrayType() ? variableUnder(array) : nullptr;
  }
  return dyn_cast<DeclRefExpr>(expression);
}

bool names(const Expr* expression, const VarDecl* variable) {
  const auto* use = dyn_cast<DeclRefExpr>(expression->IgnoreParenImpCasts());
  return use && use->getDecl() == variable;
}

Reference advance(Reference reference, const std::optional<Polynomial>& by) {
  if (!reference.isPartial)
    reference.index = reference.index && by ? std::optional(*reference.index + *by) : std::nullopt;
  return reference;
}

/// +1 or -1 if that is what `step` does to `counter`, and otherwise 0.
int directionOf(const Expr& step, const VarDecl* counter) {
  if (const auto* unary = dyn_cast<UnaryOperator>(step.IgnoreParens())) {
    if (!unary->isIncrementDecrementOp() || !names(unary->getSubExpr(), counter)) return 0;
    return unary->isIncrementOp() ? 1 : -1;
  }
  const auto* sum = dyn_cast<CompoundAssignOperator>(step.IgnoreParens());
  const auto* amount = sum ? dyn_cast<IntegerLiteral>(sum->getRHS()->IgnoreParenImpCasts()) : nullptr;
  if (!amount || amount->getValue() != 1 || !names(sum->getLHS(), counter)) return 0;
  return static_cast<int>(sum->getOpcode() == BO_AddAssign) - static_cast<int>(sum->getOpcode() == BO_SubAssign);
}

}  // namespace

Symbolic::Symbolic(const FunctionDecl& function, const Naming& naming, Speller speller)
    : frames{{&function, Reference{}, {}}},
      unit_(function.getASTContext()),
      naming_(naming),
      speller_(std::move(speller)) {}

Symbolic::Changes Symbolic::changesIn(const Stmt* statement) {
  Changes changes;
  llvm::DenseSet<const DeclRefExpr*> explained;
  walk(statement, [&](const Stmt& part) {
    const auto* conversion = dyn_cast<ImplicitCastExpr>(&part);
    const auto* binary = dyn_cast<BinaryOperator>(&part);
    const auto* unary = dyn_cast<UnaryOperator>(&part);
    const Expr* target = nullptr;
    if (binary && binary->isAssignmentOp()) target = binary->getLHS();
    if (unary && unary->isIncrementDecrementOp()) target = unary->getSubExpr();
    if (const DeclRefExpr* use = target ? variableUnder(target) : nullptr) {
      changes.assigned.insert(use->getDecl());
      explained.insert(use);
    } else if (conversion && (conversion->getCastKind() == CK_LValueToRValue ||
                              (conversion->getCastKind() == CK_NoOp && conversion->getType().isConstQualified()))) {
      explained.insert(variableUnder(conversion->getSubExpr()));
    } else if (const auto* other = dyn_cast<DeclRefExpr>(&part); other && !explained.contains(other)) {
      changes.escaped.insert(other->getDecl());
    }
    return !isa<UnaryExprOrTypeTraitExpr>(part);
  });
  return changes;
}

bool Symbolic::isChanged(const VarDecl& variable) {
  if (variable.getType()->isReferenceType() || variable.getType().isConstQualified()) return false;
  const Changes& changes = changesTo(variable);
  return changes.assigned.contains(&variable) || changes.escaped.contains(&variable);
}

const Symbolic::Changes& Symbolic::changesTo(const VarDecl& variable) {
  // A capture or a global belongs to no function that is being read, and counts where the marked one uses it.
  const auto* owner = dyn_cast_if_present<FunctionDecl>(variable.getParentFunctionOrMethod());
  const Stmt* body = (owner && !owner->Encloses(frames[0].function) ? owner : frames[0].function)->getBody();
  const auto [entry, added] = changes_.try_emplace(body);
  if (added) entry->second = changesIn(body);
  return entry->second;
}

std::optional<Reference> Symbolic::named(const ValueDecl& declaration) {
  const Frame& frame = frames.back();
  if (const auto bound = frame.bindings.find(&declaration); bound != frame.bindings.end()) return bound->second.object;
  const auto* variable = dyn_cast<VarDecl>(&declaration);
  if (!variable) return std::nullopt;
  const bool isGiven =
      frames.size() == 1 && (isa<ParmVarDecl>(variable) || !frame.function->Encloses(variable->getDeclContext()));
  if (!isGiven && !variable->hasGlobalStorage()) return std::nullopt;
  return Reference{{variable->getCanonicalDecl(), {}}};
}

std::optional<Reference> Symbolic::object(const Expr& expression) {
  const Expr* e = expression.IgnoreParens();
  if (const auto* use = dyn_cast<DeclRefExpr>(e)) return named(*use->getDecl());
  if (const auto* member = dyn_cast<MemberExpr>(e)) {
    const auto* field = dyn_cast<FieldDecl>(member->getMemberDecl());
    std::optional<Reference> owner = member->isArrow() ? pointer(*member->getBase()) : object(*member->getBase());
    if (!owner || !field) return std::nullopt;
    if (!owner->isPartial && !field->isAnonymousStructOrUnion()) owner->path.steps.push_back(field);
    owner->isPartial |= field->getType()->isUnionType() && field->isAnonymousStructOrUnion();
    return owner;
  }
  if (const auto* unary = dyn_cast<UnaryOperator>(e); unary && unary->getOpcode() == UO_Deref)
    return pointer(*unary->getSubExpr());
  if (const auto* element = dyn_cast<ArraySubscriptExpr>(e)) {
    const std::optional<Reference> base = pointer(*element->getBase());
    return base ? std::optional(advance(*base, number(*element->getIdx()))) : std::nullopt;
  }
  const auto* conversion = dyn_cast<ImplicitCastExpr>(e);
  return conversion && conversion->getCastKind() == CK_NoOp && e->isGLValue() ? object(*conversion->getSubExpr())
                                                                              : std::nullopt;
}

std::optional<Reference> Symbolic::pointer(const Expr& expression) {
  const Expr* e = expression.IgnoreParens();
  if (!e->getType()->isPointerType() || e->isGLValue()) return std::nullopt;
  if (isa<CXXThisExpr>(e)) return frames.back().self;
  if (const auto* unary = dyn_cast<UnaryOperator>(e); unary && unary->getOpcode() == UO_AddrOf) {
    return object(*unary->getSubExpr());
  }
  if (const auto* sum = dyn_cast<BinaryOperator>(e); sum && sum->isAdditiveOp()) {
    const bool isLeft = sum->getLHS()->getType()->isPointerType();
    const std::optional<Reference> base = pointer(*(isLeft ? sum->getLHS() : sum->getRHS()));
    std::optional<Polynomial> by = base ? number(*(isLeft ? sum->getRHS() : sum->getLHS())) : std::nullopt;
    if (by && sum->getOpcode() == BO_Sub) by = *by * -1;
    return base ? std::optional(advance(*base, by)) : std::nullopt;
  }
  const auto* conversion = dyn_cast<CastExpr>(e);
  if (!conversion) return std::nullopt;
  const Expr& operand = *conversion->getSubExpr();
  if (conversion->getCastKind() == CK_NoOp) return pointer(operand);
  if (conversion->getCastKind() == CK_ArrayToPointerDecay) {
    std::optional<Reference> array = object(operand);
    if (!array) return std::nullopt;
    const FieldDecl* field = array->path.steps.empty() ? nullptr : array->path.steps.back();
    if (field && !array->isPartial && isFlexibleArray(*field)) return Reference{array->path.then(nullptr)};
    array->isPartial = true;
    return array;
  }
  if (conversion->getCastKind() != CK_LValueToRValue) return std::nullopt;
  if (const auto* use = dyn_cast<DeclRefExpr>(operand.IgnoreParens())) {
    const auto bound = frames.back().bindings.find(use->getDecl());
    if (bound != frames.back().bindings.end() && bound->second.pointer) return bound->second.pointer;
  }
  const std::optional<Reference> holder = object(operand);
  const auto* root = holder ? dyn_cast_if_present<VarDecl>(holder->path.root) : nullptr;
  if (!holder || holder->isPartial || (root && isChanged(*root))) return std::nullopt;
  return Reference{holder->path.then(nullptr)};
}

Polynomial Symbolic::symbolFor(Spelling spelling) {
  const auto known = std::ranges::find(symbols_, spelling.text, &Spelling::text);
  const auto symbol = static_cast<Polynomial::Symbol>(known - symbols_.begin());
  if (known == symbols_.end()) symbols_.push_back(std::move(spelling));
  return Polynomial::of(symbol);
}

Polynomial::Symbol Symbolic::newCounter() {
  symbols_.emplace_back();
  return static_cast<Polynomial::Symbol>(symbols_.size() - 1);
}

std::optional<Polynomial> Symbolic::valueAt(const std::optional<Reference>& object, StringRef suffix) {
  if (!object || object->isPartial || object->index != Polynomial(0)) return std::nullopt;
  const auto* root = dyn_cast_if_present<VarDecl>(object->path.root);
  std::optional<Spelling> spelling = root && isChanged(*root) ? std::nullopt : speller_(object->path);
  if (!spelling) return std::nullopt;
  spelling->text += suffix;
  return symbolFor(std::move(*spelling));
}

std::optional<Polynomial> Symbolic::lengthOf(const Reference& string) {
  if (string.isPartial || string.index != Polynomial(0) || string.path.steps.empty() || string.path.steps.back())
    return {};
  Path holder = string.path;
  holder.steps.pop_back();
  std::optional<Spelling> spelling = speller_(holder);
  if (!spelling) return std::nullopt;
  if (!llvm::is_contained(measuredStrings, string.path)) measuredStrings.push_back(string.path);
  spelling->guards.push_back(spelling->text);
  spelling->text = "__builtin_strlen(" + spelling->text + ")";
  return symbolFor(std::move(*spelling));
}

std::optional<Polynomial> Symbolic::number(const Expr& expression) {
  const Expr* e = expression.IgnoreParens();
  if (!e->getType()->isIntegralOrEnumerationType()) return std::nullopt;
  if (Expr::EvalResult result; e->isPRValue() && e->EvaluateAsInt(result, unit_)) {
    const std::optional<std::int64_t> value = result.Val.getInt().tryExtValue();
    return value && *value < kLargestConstant && *value > -kLargestConstant ? std::optional<Polynomial>(*value)
                                                                            : std::nullopt;
  }
  if (const auto* operation = dyn_cast<BinaryOperator>(e)) return arithmetic(*operation);
  if (const auto* call = dyn_cast<CallExpr>(e)) return called(*call);
  const auto* conversion = dyn_cast<CastExpr>(e);
  if (!conversion) return std::nullopt;
  const Expr& operand = *conversion->getSubExpr();
  switch (conversion->getCastKind()) {
    case CK_IntegralCast:
      if (unit_.getTypeSize(e->getType()) < unit_.getTypeSize(unit_.IntTy)) return std::nullopt;
      [[fallthrough]];
    case CK_NoOp: return number(operand);
    case CK_LValueToRValue:
      if (const auto* use = dyn_cast<DeclRefExpr>(operand.IgnoreParens())) {
        const auto bound = frames.back().bindings.find(use->getDecl());
        if (bound != frames.back().bindings.end() && bound->second.number) return bound->second.number;
      }
      return valueAt(object(operand));
    default: return std::nullopt;
  }
}

std::optional<Polynomial> Symbolic::arithmetic(const BinaryOperator& operation) {
  const std::optional<Polynomial> left = number(*operation.getLHS());
  const std::optional<Polynomial> right = left ? number(*operation.getRHS()) : std::nullopt;
  if (!right) return std::nullopt;
  switch (operation.getOpcode()) {
    case BO_Add: return *left + *right;
    case BO_Sub: return *left - *right;
    case BO_Mul: return *left * *right;
    case BO_Div: {
      if (right->constant().value_or(0) <= 0 || !isInvariant(*left) || !left->isNonNegative()) return std::nullopt;
      Spelling quotient{"((" + spell(*left) + ") / " + spell(*right) + ")", {}};
      for (const Polynomial::Symbol symbol : left->symbols())
        llvm::append_range(quotient.guards, symbols_[symbol].guards);
      return symbolFor(std::move(quotient));
    }
    default: return std::nullopt;
  }
}

std::optional<Polynomial> Symbolic::called(const CallExpr& call) {
  const FunctionDecl* callee = call.getDirectCallee();
  if (!callee || !callee->getIdentifier() || !(isLibrary(*callee) || callee->getBuiltinID())) return std::nullopt;
  const StringRef name = callee->getName();
  if (const auto* onMember = dyn_cast<CXXMemberCallExpr>(&call)) {
    if (call.getNumArgs() != 0 || (name != "size" && name != "length")) return std::nullopt;
    const Expr& container = *onMember->getImplicitObjectArgument();
    return valueAt(container.getType()->isPointerType() ? pointer(container) : object(container),
                   "." + name.str() + "()");
  }
  const std::optional<Reference> string =
      name.ends_with("strlen") && call.getNumArgs() == 1 ? pointer(*call.getArg(0)) : std::nullopt;
  return string ? lengthOf(*string) : std::nullopt;
}

Symbolic::Binding Symbolic::bind(const VarDecl& variable, const Expr& value) {
  if (variable.getType()->isReferenceType()) return {.object = object(value)};
  if (isChanged(variable)) return {};
  return {.number = number(value), .pointer = pointer(value)};
}

std::optional<std::string> Symbolic::condition(const Expr& expression) {
  const Expr* e = expression.IgnoreParens();
  if (const auto* conversion = dyn_cast<ImplicitCastExpr>(e)) {
    if (conversion->getCastKind() == CK_IntegralToBoolean) return condition(*conversion->getSubExpr());
  }
  if (const auto* unary = dyn_cast<UnaryOperator>(e); unary && unary->getOpcode() == UO_LNot) {
    const std::optional<std::string> operand = condition(*unary->getSubExpr());
    return operand ? std::optional("!(" + *operand + ")") : std::nullopt;
  }
  const auto* binary = dyn_cast<BinaryOperator>(e);
  if (binary && binary->isLogicalOp()) {
    const std::optional<std::string> left = condition(*binary->getLHS());
    const std::optional<std::string> right = left ? condition(*binary->getRHS()) : std::nullopt;
    return right ? std::optional("(" + *left + " " + binary->getOpcodeStr().str() + " " + *right + ")") : std::nullopt;
  }
  const bool compares = binary && (binary->isRelationalOp() || binary->isEqualityOp());
  std::vector<std::string> sides;
  for (const Expr* side : compares ? std::vector<const Expr*>{binary->getLHS(), binary->getRHS()} : std::vector{e}) {
    // Arithmetic might wrap in the user's types and not in the intercept's.
    const std::optional<Polynomial> value = number(*side);
    if (!value || !isInvariant(*value)) return std::nullopt;
    const bool isAtom = value->constant() || *value == Polynomial::of(value->symbols().front());
    if (!isAtom && !side->IgnoreParenImpCasts()->getType()->isSignedIntegerType()) return std::nullopt;
    if (!value->isNonNegative() && side->getType()->isUnsignedIntegerType()) return std::nullopt;
    sides.push_back(spell(*value));
  }
  return compares ? sides[0] + " " + binary->getOpcodeStr().str() + " " + sides[1] : sides[0] + " != 0";
}

std::optional<CountedLoop> Symbolic::countedLoop(const ForStmt& loop) {
  const VarDecl* counter = nullptr;
  const Expr* first = nullptr;
  if (const auto* declarations = dyn_cast_if_present<DeclStmt>(loop.getInit())) {
    counter = dyn_cast<VarDecl>(*declarations->decl_begin());
    first = counter ? counter->getInit() : nullptr;
  } else if (const auto* start = dyn_cast_if_present<BinaryOperator>(loop.getInit());
             start && start->getOpcode() == BO_Assign) {
    const auto* use = dyn_cast<DeclRefExpr>(start->getLHS());
    counter = use ? dyn_cast<VarDecl>(use->getDecl()) : nullptr;
    first = start->getRHS();
  }
  if (!counter || !first || !loop.getCond() || !loop.getInc() || !counter->hasLocalStorage() ||
      !counter->getType()->isIntegerType() || unit_.getTypeSize(counter->getType()) < unit_.getTypeSize(unit_.IntTy)) {
    return std::nullopt;
  }
  if (changesTo(*counter).escaped.contains(counter) || changesIn(loop.getBody()).assigned.contains(counter)) return {};

  const std::optional<Polynomial> start = number(*first);
  const int direction = directionOf(*loop.getInc(), counter);
  if (!start || direction == 0) return std::nullopt;
  if (direction > 0) {
    const std::optional<Polynomial> end = upperBound(*loop.getCond(), *counter);
    const auto* test = dyn_cast<BinaryOperator>(loop.getCond()->IgnoreParenImpCasts());
    const bool mayOvershoot = !(test && test->isRelationalOp()) && *start != Polynomial(0);
    return end && !mayOvershoot ? std::optional(CountedLoop{counter, *start, *end}) : std::nullopt;
  }
  const auto* test = dyn_cast<BinaryOperator>(loop.getCond()->IgnoreParens());
  if (!test || !names(test->getLHS(), counter) || (test->getOpcode() != BO_GT && test->getOpcode() != BO_GE)) return {};
  const std::optional<Polynomial> end = number(*test->getRHS());
  if (!end) return std::nullopt;
  return CountedLoop{counter, *end + (test->getOpcode() == BO_GT ? 1 : 0), *start + 1};
}

/// The first value of a rising counter for which `test` fails.
std::optional<Polynomial> Symbolic::upperBound(const Expr& test, const VarDecl& counter) {
  const Expr* subject = test.IgnoreParenImpCasts();
  if (const auto* comparison = dyn_cast<BinaryOperator>(subject)) {
    const BinaryOperatorKind kind = comparison->getOpcode();
    const std::optional<Polynomial> limit = number(*comparison->getRHS());
    if (!limit || (kind != BO_LT && kind != BO_LE && kind != BO_NE)) return std::nullopt;
    if (names(comparison->getLHS(), &counter)) return *limit + (kind == BO_LE ? 1 : 0);
    if (kind != BO_NE || *limit != Polynomial(0)) return std::nullopt;
    subject = comparison->getLHS()->IgnoreParenImpCasts();
  }
  const auto* character = dyn_cast<ArraySubscriptExpr>(subject);
  if (!character || !subject->getType()->isCharType() || !names(character->getIdx(), &counter)) return std::nullopt;
  const std::optional<Reference> string = pointer(*character->getBase());
  return string ? lengthOf(*string) : std::nullopt;
}

std::optional<Polynomial> Symbolic::parse(ArrayRef<Word> words) {
  Polynomial sum;
  Polynomial product = 1;
  for (std::size_t i = 0; i < words.size(); i += 2) {
    const ParmVarDecl* parameter = parameterNamed(*frames[0].function, words[i].text);
    std::optional<Polynomial> factor;
    if (parameter) factor = valueAt(Reference{{parameter, {}}});
    if (int value = 0; !StringRef(words[i].text).getAsInteger(10, value)) factor = value;
    const StringRef next = i + 1 < words.size() ? StringRef(words[i + 1].text) : "+";
    if (!factor || (next != "+" && next != "-" && next != "*")) return std::nullopt;
    product = product * *factor;
    if (next != "*") sum = sum + std::exchange(product, next == "+" ? 1 : -1);
  }
  return sum;
}

bool Symbolic::isInvariant(const Polynomial& value) const {
  return llvm::none_of(value.symbols(), [&](Polynomial::Symbol symbol) { return isCounter(symbol); });
}

std::string Symbolic::spell(const Polynomial& value) const {
  return value.spell([&](Polynomial::Symbol symbol) { return naming_.cast("long long", symbols_[symbol].text); });
}

}  // namespace memoize
