#include "analysis/plan/Roots.h"

#include "clang/AST/ASTLambda.h"
#include "clang/Basic/SourceManager.h"

namespace memoize {

using namespace clang;

namespace {

/// Up to this size, putting a global in the key is cheaper than showing that it never changes.
constexpr std::int64_t kSmallGlobal = 32;

class RootFinder {
 public:
  RootFinder(const Subject& subject, const std::vector<Touches>& touches) : subject_(subject), touches_(touches) {}

  std::vector<Root> run() {
    for (const auto& [position, parameter] : llvm::enumerate(subject_.function.parameters())) {
      addParameter(*parameter, nodeOf(kFirstArgument + position));
    }
    if (const auto* method = dyn_cast<CXXMethodDecl>(&subject_.function);
        method && method->isImplicitObjectMemberFunction()) {
      isLambdaCallOperator(method) ? addCaptures(*method)
                                   : add(self(method->getFunctionObjectParameterType()), nodeOf(kThisSlot));
    }
    std::vector<Root> others = std::exchange(roots_, {});
    for (NodeId node = 0; node < touches_.size(); ++node) {
      if (subject_.summary.nodes[node].kind == Object::Global) addGlobal(node);
    }
    // The summary's order depends on details of the libraries, and the output should not.
    llvm::stable_sort(roots_, [](const Root& a, const Root& b) { return a.cursor.name < b.cursor.name; });
    llvm::append_range(others, roots_);
    return others;
  }

 private:
  [[nodiscard]] std::optional<NodeId> nodeOf(std::size_t slot) const {
    const auto& nodes = subject_.summary.nodes;
    const auto found = llvm::find_if(nodes, [&](Object o) { return o.kind == Object::Parameter && o.id == slot; });
    return found == nodes.end() ? std::nullopt : std::optional(static_cast<NodeId>(found - nodes.begin()));
  }

  void add(Cursor cursor, std::optional<NodeId> node) {
    roots_.push_back({std::move(cursor), node, node ? touches_[*node] : Touches()});
  }

  static Cursor self(QualType type) {
    return {.root = Cursor::Self,
            .path = {},
            .type = type,
            .text = "*this",
            .name = "this",
            .pointer = "this",
            .isPointee = true};
  }

  void addParameter(const ParmVarDecl& parameter, std::optional<NodeId> node) {
    if (!parameter.getIdentifier()) return;
    const std::string name = parameter.getName().str();
    const QualType type = parameter.getType();
    const Cursor cursor{.root = Cursor::Parameter,
                        .path = {&parameter, {}},
                        .type = type,
                        .text = name,
                        .name = name,
                        .isOwnCopy = true};
    if (type->isReferenceType()) return add(cursor.pointee().complete(), node);
    if (isAggregate(type)) return add(cursor, node);
    // A scalar is a local to the summary, whose node for it is what it points to.
    Touches touches;
    if (parameter.isReferenced() || type->isArithmeticType()) touches.push_back({Touch::Read, {}, 1, false, &kHere});
    if (node && holdsAddress(type)) touches.push_back({Touch::Load, {}, 1, false, &kHere, false, *node});
    roots_.push_back({cursor, std::nullopt, std::move(touches)});
  }

  void addCaptures(const CXXMethodDecl& lambda) {
    const std::optional<NodeId> closure = nodeOf(kThisSlot);
    if (!closure) return;
    for (const auto& [field, capture] : llvm::zip(lambda.getParent()->fields(), lambda.getParent()->captures())) {
      Touches touches;
      for (Touch touch : touches_[*closure]) {
        if (!touch.overlaps(offsetOf(*field), dataSize(lambda.getASTContext(), field->getType()))) continue;
        if (!touch.isAnywhere()) touch.shift.offset -= static_cast<std::int32_t>(offsetOf(*field));
        touches.push_back(touch);
      }
      if (capture.capturesThis() && field->getType()->isPointerType()) {
        for (const Touch& touch : touches) {
          if (touch.kind == Touch::Load) add(self(field->getType()->getPointeeType()), touch.loaded);
        }
      } else if (capture.capturesThis()) {
        roots_.push_back({self(field->getType()), std::nullopt, std::move(touches)});
      } else if (capture.capturesVariable()) {
        const ValueDecl* variable = capture.getCapturedVar();
        const std::string name = variable->getName().str();
        roots_.push_back(
            {{Cursor::Capture, {variable, {}}, field->getType(), name, name}, std::nullopt, std::move(touches)});
      }
    }
  }

  /// Each file that includes a header has its own statics, which it may change, and all may get the same intercept.
  [[nodiscard]] bool variesByIncluder(const VarDecl& variable) const {
    const ASTContext& unit = subject_.function.getASTContext();
    const SourceManager& sources = unit.getSourceManager();
    const SourceLocation body = sources.getExpansionLoc(subject_.function.getBody()->getBeginLoc());
    const bool isInHeader = unit.getLangOpts().IsHeaderFile || !sources.isWrittenInMainFile(body);
    return isInHeader && &variable.getASTContext() == &unit && !variable.isStaticLocal();
  }

  void addGlobal(NodeId node) {
    const ASTContext& unit = subject_.function.getASTContext();
    const std::uint32_t id = subject_.summary.nodes[node].id;
    const VarDecl& variable = *subject_.program.globalIn(id, unit).getMostRecentDecl();
    const QualType type = variable.getType();
    const std::string name = variable.isStaticLocal() ? variable.getName().str() : qualifiedName(variable);
    Root root{
        {Cursor::Global, {variable.getCanonicalDecl(), {}}, type, subject_.naming.global(variable).value_or(""), name},
        node,
        touches_[node]};
    if (const auto declaration = root.cursor.text.empty() ? subject_.naming.externFor(variable) : std::nullopt) {
      root.declaration = *declaration;
      root.cursor.text = variable.getName();
    }

    const bool isCheap = !root.cursor.text.empty() && !type->isIncompleteType() && subject_.shapes.isPlain(type) &&
                         dataSize(variable.getASTContext(), type) <= kSmallGlobal;
    const bool isStatic = isStaticallyInitialised(variable);
    if (isImmutable(variable)) {
      // A constant that code computes is zero in calls that come before that code.
      root.cursor.isConstant = isStatic || !isCheap || variable.isStaticLocal() || isLibrary(variable);
    } else if (!isCheap && llvm::none_of(root.touches, [](const Touch& touch) { return touch.changes(); })) {
      root.cursor.isConstant = !variesByIncluder(variable) && subject_.settled.isSettled(variable);
      root.cursor.isClosed = root.cursor.isConstant && !subject_.program.initialPointers(id).targets.empty();
    }
    if (root.cursor.isConstant && subject_.mark.isLasting() && !subject_.settled.isFixedByCode(variable)) {
      root.cursor.isConstant = root.cursor.isClosed = false;
      root.cursor.variesByRun = true;
    }
    roots_.push_back(std::move(root));
  }

  static constexpr Witness kHere{};

  const Subject& subject_;
  const std::vector<Touches>& touches_;
  std::vector<Root> roots_;
};

}  // namespace

std::vector<Root> rootsOf(const Subject& subject, const std::vector<Touches>& touches) {
  return RootFinder(subject, touches).run();
}

}  // namespace memoize
