#include "analysis/parts/StatedCounts.h"

#include "analysis/ast/Naming.h"
#include "clang/AST/Expr.h"

namespace memoize {

using namespace clang;

namespace {

std::optional<Polynomial> valueOf(const ParmVarDecl* parameter, const Footprint& footprint) {
  const auto found = parameter ? footprint.arguments.find(kFirstArgument + parameter->getFunctionScopeIndex())
                               : footprint.arguments.end();
  return found == footprint.arguments.end() ? std::nullopt : std::optional(Polynomial::of(found->second));
}

std::optional<Polynomial> parse(ArrayRef<Word> words, const FunctionDecl& function, const Footprint& footprint) {
  Polynomial sum;
  Polynomial product = 1;
  for (std::size_t i = 0; i < words.size(); i += 2) {
    std::optional<Polynomial> factor = valueOf(parameterNamed(function, words[i].text), footprint);
    const bool isOctal = words[i].text.size() > 1 && words[i].text.front() == '0';
    if (int value = 0; !isOctal && !StringRef(words[i].text).getAsInteger(10, value)) factor = value;
    const StringRef next = i + 1 < words.size() ? StringRef(words[i + 1].text) : "+";
    if (!factor || !product.isSmall() || (next != "+" && next != "-" && next != "*")) return std::nullopt;
    product = product * *factor;
    if (next != "*") sum = sum + std::exchange(product, next == "+" ? 1 : -1);
  }
  return sum;
}

/// The words of the operand at the start of `words`: `(a + b)`, or `grid->size[0]`.
ArrayRef<Word> leadingOperand(ArrayRef<Word> words) {
  std::size_t length = 0;
  for (int depth = 0; length < words.size(); ++length) {
    const std::string& text = words[length].text;
    depth += int{text == "(" || text == "["} - int{text == ")" || text == "]"};
    const bool continues = words[length].isName || llvm::is_contained({".", "->", "::", ")", "]"}, text);
    if (depth < 0 || (depth == 0 && !continues)) break;
  }
  return words.take_front(length);
}

/// Adds the raw pointers that `d->shape->n` or `*n` follows, from the name at `words[first]` on.
void addPointersFollowed(ArrayRef<Word> words, std::size_t first, const FunctionDecl& function,
                         std::vector<Expression>& pointers) {
  const NamedDecl* named = parameterNamed(function, words[first].text);
  if (!named) named = Naming(function).find(words[first].text);
  for (std::size_t next = first + 1; isa_and_present<VarDecl, FieldDecl>(named); next += 2) {
    const QualType type = cast<ValueDecl>(named)->getType().getNonReferenceType();
    const StringRef step = next < words.size() ? StringRef(words[next].text) : "";
    const bool isStarred = first > 0 && words[first - 1].text == "*" && step != "." && step != "(";
    if (type->isPointerType() && (step == "->" || step == "[" || isStarred))
      pointers.push_back(Expression::written(spell(words.slice(first, next - first))));
    const RecordDecl* record = type->getPointeeOrArrayElementType()->getAsRecordDecl();
    if (!record || (step != "->" && step != ".") || next + 1 == words.size()) return;
    named = Naming(function).find(words[next + 1].text, record);
  }
}

std::optional<StatedCount> boundOf(const ParmVarDecl& parameter, const Footprint& footprint) {
  const ASTContext& unit = parameter.getASTContext();
  if (const ConstantArrayType* array = unit.getAsConstantArrayType(parameter.getOriginalType())) {
    const std::int64_t size = array->getSExtSize();
    return size > 1 ? std::optional(StatedCount{Expression::integer(size), size}) : std::nullopt;
  }
  const VariableArrayType* array = unit.getAsVariableArrayType(parameter.getOriginalType());
  if (!array || !array->getSizeExpr() || array->getSizeExpr()->HasSideEffects(unit)) return std::nullopt;
  std::string text;
  llvm::raw_string_ostream out(text);
  array->getSizeExpr()->printPretty(out, nullptr, sourcePolicy(unit));
  const auto* use = dyn_cast<DeclRefExpr>(array->getSizeExpr()->IgnoreParenImpCasts());
  return StatedCount{Expression::written(text),
                     valueOf(use ? dyn_cast<ParmVarDecl>(use->getDecl()) : nullptr, footprint)};
}

/// The variables in the conditions of those loops that test a variable which subscripts `array` in the body itself.
std::set<const Decl*> limitsAsWritten(const ParmVarDecl& array, const FunctionDecl& function) {
  const auto variablesIn = [](const Stmt* expression) {
    std::set<const Decl*> found;
    walk(expression, [&](const Stmt& part) {
      if (const auto* use = dyn_cast<DeclRefExpr>(&part)) found.insert(use->getDecl());
      return !isa<ArraySubscriptExpr>(part);
    });
    return found;
  };
  std::set<const Decl*> indexes, limits;
  std::vector<std::set<const Decl*>> tests;
  walk(function.getBody(), [&](const Stmt& part) {
    if (const auto* counted = dyn_cast<ForStmt>(&part)) tests.push_back(variablesIn(counted->getCond()));
    if (const auto* repeated = dyn_cast<WhileStmt>(&part)) tests.push_back(variablesIn(repeated->getCond()));
    if (const auto* once = dyn_cast<DoStmt>(&part)) tests.push_back(variablesIn(once->getCond()));
    const auto* element = dyn_cast<ArraySubscriptExpr>(&part);
    const auto* use = element ? dyn_cast<DeclRefExpr>(element->getBase()->IgnoreParenImpCasts()) : nullptr;
    if (use && use->getDecl() == &array) indexes.merge(variablesIn(element->getIdx()));
    return true;
  });
  for (std::set<const Decl*>& tested : tests) {
    if (llvm::any_of(tested, [&](const Decl* one) { return indexes.contains(one); })) limits.merge(tested);
  }
  return limits;
}

}  // namespace

StatedCount countInClause(const Place& place, const FunctionDecl& function, const Footprint& footprint) {
  std::vector<Word> words = place.clause->extent;
  for (std::size_t i = 0; i < words.size(); ++i) {
    if (isFreeName(words, i) && words[i].text == "strlen") words[i].text = "__builtin_strlen";  // It needs no header.
  }
  const std::string text = spell(words);
  Expression value = text == "1" ? Expression::integer(1) : Expression::written(text);
  // A null pointer's extent may not be safe to evaluate.
  const auto mayFail = [](const Word& word) { return llvm::is_contained({"(", "->", "[", "/", "%"}, word.text); };
  if (llvm::any_of(words, mayFail) || words.front().text == "*")
    value = Expression::choice(place.part.expression, value.apply(Expression::Parentheses), Expression::integer(0));
  const bool isString =
      place.clause->kind == Clause::In && place.type->isCharType() && text == "__builtin_strlen(" + place.name + ")+1";
  return {std::move(value), parse(words, function, footprint), isString};
}

std::vector<Expression> conditionsToEvaluate(ArrayRef<Word> count, const FunctionDecl& function) {
  std::vector<Expression> pointers, divisors;
  const auto isTest = [](const Word& word) { return llvm::is_contained({"?", "&&", "||", "sizeof"}, word.text); };
  // What follows a test of its own may not be evaluated.
  const ArrayRef<Word> words = count.take_until(isTest);
  for (std::size_t i = 0; i < words.size(); ++i) {
    if (isFreeName(words, i)) addPointersFollowed(words, i, function, pointers);
    const bool divides = words[i].text == "/" || words[i].text == "%";
    const ArrayRef<Word> divisor = divides ? leadingOperand(count.drop_front(i + 1)) : ArrayRef<Word>();
    if (!divisor.empty() && i + divisor.size() < words.size())
      divisors.push_back(Expression::written(spell(divisor)).apply(Expression::Parentheses));
  }
  llvm::append_range(pointers, divisors);
  return pointers;
}

std::optional<StatedCount> declaredCount(const Place& place, const FunctionDecl& function, const Extent& extent) {
  const auto* parameter = place.path.steps.size() == 1 ? dyn_cast_if_present<ParmVarDecl>(place.path.root) : nullptr;
  std::optional<StatedCount> count = parameter ? boundOf(*parameter, extent.footprint()) : std::nullopt;
  if (!count) return std::nullopt;
  const Expression bound = count->value.apply(Expression::Parentheses).apply(Expression::Signed);
  const auto within = [&](llvm::function_ref<bool(const ParmVarDecl*)> isLimit) {
    std::vector<Expression> conditions;
    for (const ParmVarDecl* other : llvm::make_filter_range(function.parameters(), isLimit)) {
      const Expression name = Expression::name(other->getNameAsString());
      if (other->getName() != count->value.text)
        conditions.push_back(name.apply(Expression::Signed).apply(Expression::LessOrEqual, bound));
    }
    return conditions.empty() ? count->value
                              : Expression::choice(Expression::all(conditions), bound, Expression::integer(-1));
  };
  const std::set<const Decl*> written = limitsAsWritten(*parameter, function);
  count->saved =
      within([&](const ParmVarDecl* one) { return one->getType()->isIntegerType() && written.contains(one); });
  count->value = within([&](const ParmVarDecl* one) {
    const std::optional<Polynomial> limit = valueOf(one, extent.footprint());
    return limit &&
           llvm::any_of(extent.bounds(), [&](const Bound& use) { return use.limits.contains(*limit->symbol()); });
  });
  return count;
}

}  // namespace memoize
