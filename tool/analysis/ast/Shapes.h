// Which types the runtime can turn into bytes and back, and the descriptions that it needs for that.
#pragma once

#include <functional>
#include <optional>
#include <set>

#include "analysis/ast/Naming.h"
#include "llvm/ADT/SmallPtrSet.h"
#include "plan/Plan.h"
#include "plan/TypeObstacle.h"

namespace memoize {

enum class Use : std::uint8_t {
  Input,
  Output,   ///< Assigned in place.
  Result,   ///< Constructed.
  Element,  ///< Of an output container: assigned or constructed.
};

/// A member of a record, with bases and anonymous structs dissolved.
struct Member {
  clang::QualType type;
  std::int64_t offset;  ///< In bytes.
  std::int64_t size;
  const clang::FieldDecl* field;  ///< Null for a base that counts as one value.
  std::int64_t bitOffset = 0;
};

class Shapes {
 public:
  /// Says whether copying or destroying objects does more than move bytes and memory.
  using HasEffects = std::function<bool(const clang::CXXMethodDecl&)>;

  Shapes(const clang::ASTContext& unit, const Naming& naming, HasEffects hasEffects)
      : unit_(unit), naming_(naming), hasEffects_(std::move(hasEffects)) {}

  /// Empty if the type can be used so.
  [[nodiscard]] std::optional<TypeObstacle> obstacle(clang::QualType type, Use use) const;
  /// Adds the records within the type, which must have no obstacle, to `records`.
  Layout describe(clang::QualType type, std::vector<Record>& records) const;

  /// A record that is looked into, as opposed to one that counts as a single value.
  [[nodiscard]] bool isTransparent(clang::QualType type) const;
  [[nodiscard]] std::vector<Member> membersOf(const clang::RecordDecl& record) const;
  /// Every byte counts.
  [[nodiscard]] bool isDense(clang::QualType type) const;
  /// Made of a fixed set of numbers.
  [[nodiscard]] bool isPlain(clang::QualType type) const;
  /// A const object of this type can lead to nothing that changes.
  [[nodiscard]] bool isDeeplyConst(clang::QualType type) const;
  /// All that it leads to is its own, so that a copy shares nothing.
  [[nodiscard]] bool ownsAll(clang::QualType type) const;
  /// A string_view, span or initializer_list.
  [[nodiscard]] bool isView(clang::QualType type) const;
  [[nodiscard]] bool holdsView(clang::QualType type) const;
  /// Assigning it runs an operator of the user's, which may keep some of the old value.
  [[nodiscard]] bool hasOwnAssignment(clang::QualType type) const;
  [[nodiscard]] bool hasDestructorWithEffects(clang::QualType type) const;
  [[nodiscard]] bool hasCodec(clang::QualType type) const;
  /// The qualified name of its template if it is a library type that the runtime knows. Otherwise empty.
  [[nodiscard]] llvm::StringRef libraryName(clang::QualType type) const;
  /// Whether it contains a known library type whose name starts so.
  [[nodiscard]] bool mentions(clang::QualType type, llvm::StringRef libraryPrefix) const;
  /// Of an array or a known library type.
  [[nodiscard]] clang::QualType elementOf(clang::QualType type) const;

 private:
  using Seen = llvm::SmallPtrSet<const clang::Type*, 8>;
  using SeenAs = std::set<std::pair<const clang::Type*, Use>>;

  std::optional<TypeObstacle> obstacle(clang::QualType written, Use use, SeenAs& seen) const;
  [[nodiscard]] std::optional<TypeObstacle> policyObstacle(clang::QualType written, Use use) const;
  std::optional<TypeObstacle> recordObstacle(const clang::RecordDecl& declared, Use use, SeenAs& seen) const;
  Layout describe(clang::QualType type, std::vector<Record>& records, Seen& seen) const;
  [[nodiscard]] std::optional<Record::Field> fieldFor(const clang::RecordDecl& record, const Member& member) const;
  /// Whether `test` holds for the type and for all that it contains.
  bool holdsThroughout(clang::QualType type, llvm::function_ref<bool(clang::QualType)> test, Seen& seen) const;
  bool holdsThroughout(clang::QualType type, llvm::function_ref<bool(clang::QualType)> test) const;

  const clang::ASTContext& unit_;
  const Naming& naming_;
  HasEffects hasEffects_;
};

/// The functions of that name that argument-dependent lookup finds, and whose second parameter is the record.
llvm::SmallVector<const clang::FunctionDecl*, 1> freeFunctionsFor(const clang::CXXRecordDecl& record,
                                                                  llvm::StringRef name);

/// It may be misaligned, so no reference or pointer can be bound to it.
bool isPacked(const clang::FieldDecl& field);

}  // namespace memoize
