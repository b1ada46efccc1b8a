#include "diagnostics/Types.h"

namespace memoize {

std::string describe(const TypeObstacle& obstacle) {
  const std::string subject = "'" + obstacle.subject + "'";
  switch (obstacle.kind) {
    case TypeObstacle::Pointer: return subject + " is a pointer";
    case TypeObstacle::Reference: return subject + " is a reference";
    case TypeObstacle::FlexibleArray: return subject + " is an array of unknown length";
    case TypeObstacle::Volatile: return subject + " is volatile";
    case TypeObstacle::VariableSize: return subject + " has a variable size and padding";
    case TypeObstacle::NotStorable: return subject + " is not a type that can be stored";
    case TypeObstacle::Incomplete: return subject + " is incomplete";
    case TypeObstacle::Opaque: return subject + " has insides that cannot be described";
    case TypeObstacle::NoReader: return subject + " has a memoize_write but no memoize_read";
    case TypeObstacle::View: return subject + " refers to memory that it does not own";
    case TypeObstacle::OwningPointer: return subject + " cannot be assigned as the function would";
    case TypeObstacle::UnknownSize: return subject + " does not say how large its object is";
    case TypeObstacle::MixedUnion: return subject + " is a union of more than numbers";
    case TypeObstacle::UnevenUnion: return subject + " is a union whose members differ in size";
    case TypeObstacle::Unnameable: return subject + " cannot be named here";
    case TypeObstacle::UnnameableField: return "the type of " + subject + " cannot be named here";
    case TypeObstacle::UnnameableBase: return "the type of a base of " + subject + " cannot be named here";
    case TypeObstacle::DeclaredLater: return subject + " is not defined before the function";
    case TypeObstacle::Polymorphic: return subject + " has virtual functions";
    case TypeObstacle::MoveHasEffects: return subject + " cannot be moved or destroyed without effects";
    case TypeObstacle::Immovable: return subject + " has no plain, public way to be moved or copied";
    case TypeObstacle::UnfaithfulCopy: return subject + " has a copy or move constructor that may change its value";
    case TypeObstacle::StatefulPolicy: return subject + " holds a '" + obstacle.policy + "'";
    case TypeObstacle::PolicyHasEffects: return subject + " uses '" + obstacle.policy + "', which has effects";
    case TypeObstacle::HiddenPointers: return "it holds pointers that its type does not show";
    case TypeObstacle::TakesOwnership: return "the call takes ownership of it";
    case TypeObstacle::PaddingIsRead: return "it is read as bytes, and some of those are padding";
    case TypeObstacle::Linked: return "it is a linked structure; give its type a codec";
    case TypeObstacle::Private: return "its type is private";
  }
  return {};
}

}  // namespace memoize
