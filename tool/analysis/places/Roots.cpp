#include "analysis/places/Roots.h"

#include "analysis/places/Globals.h"
#include "clang/AST/ASTLambda.h"

namespace memoize {

using namespace clang;

namespace {

class RootFinder {
 public:
  RootFinder(const Subject& subject, const std::vector<Accesses>& accesses) : subject_(subject), accesses_(accesses) {}

  std::vector<Root> run() {
    for (const auto& [position, parameter] : llvm::enumerate(subject_.function.parameters())) {
      addParameter(*parameter, kFirstArgument + position);
    }
    if (const auto* method = dyn_cast<CXXMethodDecl>(&subject_.function);
        method && method->isImplicitObjectMemberFunction()) {
      isLambdaCallOperator(method) ? addCaptures(*method)
                                   : add(self(method->getFunctionObjectParameterType(), kSelf), nodeOf(kThisSlot));
    }
    std::vector<Root> others = std::exchange(roots_, {});
    for (NodeId node = 0; node < accesses_.size(); ++node) {
      if (subject_.summary.nodes[node].kind == Object::Global)
        roots_.push_back(rootOfGlobal(subject_, node, accesses_[node]));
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
    roots_.push_back({std::move(cursor), node, node ? accesses_[*node] : Accesses()});
  }

  static Cursor self(QualType type, Location location) {
    const Expression pointer{Expression::This};
    return {.root = Cursor::Self,
            .path = {},
            .type = type,
            .expression = pointer.apply(Expression::Dereference),
            .name = "this",
            .location = std::move(location),
            .pointer = pointer,
            .isPointee = true};
  }

  void addParameter(const ParmVarDecl& parameter, std::uint32_t slot) {
    if (!parameter.getIdentifier()) return;
    const std::optional<NodeId> node = nodeOf(slot);
    const std::string name = parameter.getName().str();
    const QualType type = parameter.getType();
    const Cursor cursor{.root = Cursor::Parameter,
                        .path = {&parameter, {}},
                        .type = type,
                        .expression = Expression::name(name),
                        .name = name,
                        .location = {{Object::Parameter, slot}},
                        .isArgument = !isAggregate(type),
                        .isOwnCopy = true};
    if (type->isReferenceType()) return add(cursor.pointee().complete(), node);
    if (isAggregate(type)) return add(cursor, node);
    // A scalar is a local to the summary, whose node for it is what it points to.
    Accesses accesses;
    if (parameter.isReferenced() || type->isArithmeticType()) accesses.push_back({Access::Read, {}, 1, false, &kHere});
    if (node && holdsAddress(type)) accesses.push_back({Access::Load, {}, 1, false, &kHere, false, *node});
    roots_.push_back({cursor, std::nullopt, std::move(accesses)});
  }

  void addCaptures(const CXXMethodDecl& lambda) {
    const std::optional<NodeId> closure = nodeOf(kThisSlot);
    if (!closure) return;
    for (const auto& [field, capture] : llvm::zip(lambda.getParent()->fields(), lambda.getParent()->captures())) {
      const Location location = kSelf.plus(offsetOf(*field));
      Accesses accesses;
      for (Access access : accesses_[*closure]) {
        if (!access.overlaps(offsetOf(*field), dataSize(lambda.getASTContext(), field->getType()))) continue;
        if (!access.isAnywhere()) access.offset.bytes -= static_cast<std::int32_t>(offsetOf(*field));
        accesses.push_back(access);
      }
      if (capture.capturesThis() && field->getType()->isPointerType()) {
        for (const Access& access : accesses) {
          if (access.kind == Access::Load)
            add(self(field->getType()->getPointeeType(), location.target()), access.loaded);
        }
      } else if (capture.capturesThis()) {
        roots_.push_back({self(field->getType(), location), std::nullopt, std::move(accesses)});
      } else if (capture.capturesVariable()) {
        const ValueDecl* variable = capture.getCapturedVar();
        const std::string name = variable->getName().str();
        roots_.push_back({{Cursor::Capture, {variable, {}}, field->getType(), Expression::name(name), name, location},
                          std::nullopt,
                          std::move(accesses)});
      }
    }
  }

  static constexpr Witness kHere{};
  static inline const Location kSelf{{Object::Parameter, kThisSlot}};

  const Subject& subject_;
  const std::vector<Accesses>& accesses_;
  std::vector<Root> roots_;
};

}  // namespace

std::vector<Root> rootsOf(const Subject& subject, const std::vector<Accesses>& accesses) {
  return RootFinder(subject, accesses).run();
}

}  // namespace memoize
