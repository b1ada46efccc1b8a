// The guards that the bodies of one program may rely on, numbered, with the places where they are written.

#pragma once

#include <deque>
#include <map>

#include "analysis/forms/ReferenceGraph.h"
#include "analysis/ir/Body.h"
#include "plan/Additions.h"

namespace memoize {

class Linker;

class GuardTable {
 public:
  explicit GuardTable(Linker& linker) : linker_(linker) {}

  /// `point` is in the body of `function`.
  bool canGuard(const clang::FunctionDecl& function, const Body::Point& point);
  /// The guard at such a point. It keeps the cause that it was first given.
  GuardId guardAt(const clang::FunctionDecl& function, const Body::Point& point, const Obstacle::Cause& cause,
                  Site site);
  /// For Body::ifCopied.
  std::variant<std::monostate, GuardId, Effect> ifCopied(const clang::FunctionDecl& function);

  [[nodiscard]] const EffectGuard& operator[](GuardId id) const { return guards_[id]; }

 private:
  struct Spot {
    std::optional<Addition> addition;
    std::optional<GuardId> guard = std::nullopt;
  };

  Spot& spotAt(const clang::FunctionDecl& function, const Body::Point& point);
  GuardId add(EffectGuard guard);

  Linker& linker_;
  std::deque<EffectGuard> guards_;
  std::map<std::pair<const void*, Body::Point::Kind>, Spot> spots_;
  std::map<const clang::FunctionDecl*, std::variant<std::monostate, GuardId, Effect>> copies_;  ///< By pattern.
  std::map<const clang::ASTContext*, ReferenceGraph> graphs_;
};

}  // namespace memoize
