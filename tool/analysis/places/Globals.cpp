#include "analysis/places/Globals.h"

#include "clang/Basic/SourceManager.h"

namespace memoize {

using namespace clang;

namespace {

/// Up to this size, putting a global in the key is cheaper than showing that it never changes.
constexpr std::int64_t kSmallGlobal = 32;

/// Each file that includes a header has its own statics, which it may change, and all may get the same intercept.
bool variesByIncluder(const Subject& subject, const VarDecl& variable) {
  const ASTContext& unit = subject.function.getASTContext();
  const SourceManager& sources = unit.getSourceManager();
  const SourceLocation body = sources.getExpansionLoc(subject.function.getBody()->getBeginLoc());
  const bool isInHeader = unit.getLangOpts().IsHeaderFile || !sources.isWrittenInMainFile(body);
  return isInHeader && &variable.getASTContext() == &unit && !variable.isStaticLocal();
}

}  // namespace

Root rootOfGlobal(const Subject& subject, NodeId node, const Accesses& accesses) {
  const ASTContext& unit = subject.function.getASTContext();
  const std::uint32_t id = subject.summary.nodes[node].id;
  const VarDecl& variable = *subject.program.globalIn(id, unit).getMostRecentDecl();
  const QualType type = variable.getType();
  const std::string name = variable.isStaticLocal() ? variable.getName().str() : qualifiedName(variable);
  const std::optional<std::string> visible = subject.naming.global(variable);
  Root root{{Cursor::Global,
             {variable.getCanonicalDecl(), {}},
             type,
             visible ? Expression::name(*visible) : Expression(),
             name,
             {{Object::Global, id}}},
            node,
            accesses};
  if (const auto declaration = root.cursor.expression.empty() ? subject.naming.externFor(variable) : std::nullopt) {
    root.declaration = *declaration;
    root.cursor.expression = Expression::name(variable.getNameAsString());
  }

  const bool isCheap = !root.cursor.expression.empty() && !type->isIncompleteType() && subject.shapes.isPlain(type) &&
                       dataSize(variable.getASTContext(), type) <= kSmallGlobal;
  const bool usesAddress = llvm::any_of(accesses, [](const Access& access) { return access.kind == Access::Address; });
  if (!subject.constants.startsAlikeInAllThreads(variable)) {
    root.cursor.expression = {};
    root.cursor.variesByThread = true;
  } else if (isThreadLocal(variable) && usesAddress) {
    root.cursor.isConstant = false;  // Its address differs by thread, even if its value does not.
  } else if (isImmutable(variable)) {
    // A small one that code computes is in the key, so that calls before `main` can use the table too.
    const bool isKeyed =
        isCheap && !isStaticallyInitialised(variable) && !variable.isStaticLocal() && !isLibrary(variable);
    root.cursor.isConstant = !isKeyed && subject.constants.keepsValue(variable);
  } else if (!isCheap && llvm::none_of(accesses, [](const Access& access) { return access.changes(); })) {
    root.cursor.isConstant = !variesByIncluder(subject, variable) && subject.constants.isEffectivelyConst(variable);
    root.cursor.isClosed = root.cursor.isConstant && !subject.program.initialPointers(id).targets.empty();
  }
  // Until then a constant does not have its value, and a key cannot read a container.
  root.awaitsStartup = isInitialisedAtStartup(variable) && (root.cursor.isConstant || type.isDestructedType());
  if (root.cursor.isConstant && subject.mark.outlivesProcess() && !subject.constants.isFixedByCode(variable)) {
    root.cursor.isConstant = root.cursor.isClosed = false;
    root.cursor.variesByRun = true;
  }
  return root;
}

}  // namespace memoize
