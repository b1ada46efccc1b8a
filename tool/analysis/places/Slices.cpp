#include "analysis/places/Slices.h"

#include "analysis/ast/Types.h"

namespace memoize {
namespace {

using namespace clang;

class Slicer {
 public:
  Slicer(const std::vector<Accesses>& all, const FunctionDecl& context)
      : all_(all),
        context_(context),
        unit_(context.getASTContext()),
        naming_(context),
        shapes_(unit_, naming_, [](const CXXMethodDecl& /*method*/) { return false; }) {}

  /// A whole object: the variable, or what a pointer leads to.
  bool object(QualType type, const Accesses& accesses, std::int64_t depth) {
    constexpr std::int64_t kDeepest = 4;  // A list has no end.
    if (type->isIncompleteType() || !type->isObjectType() || !type->isConstantSizeType() || depth > kDeepest)
      return false;
    const std::int64_t size = unit_.getTypeSizeInChars(type).getQuantity();
    const auto isOutside = [&](const Access& access) {
      if (depth == 0) return false;
      return (access.offset.flags & Offset::Indexed) ||
             (!access.isAnywhere() && (access.offset.bytes < 0 || access.offset.bytes + access.size > size));
    };
    return !find(accesses, isOutside) && part(type, accesses, depth, 0);
  }

  /// All that happens to what the loads lead to.
  [[nodiscard]] Accesses behind(const Accesses& accesses) const {
    Accesses found;
    for (const Access& access : accesses) {
      if (access.kind == Access::Load) llvm::append_range(found, all_[access.loaded]);
    }
    return found;
  }

  Slices found;

 private:
  bool part(QualType type, const Accesses& accesses, std::int64_t depth, std::int64_t offset) {
    const Access* load = find(accesses, Access::Load);
    if (holdsAddress(type))
      return !type->isMemberPointerType() && pointer(type->getPointeeType(), accesses, depth, offset);
    if (shapes_.isTransparent(type) && !type->isUnionType())
      return members(*type->getAsRecordDecl(), accesses, depth, offset);
    if (!load) {
      if (const std::int64_t size = dataSize(unit_, type); size > 0) found.slices.push_back({depth, offset, size});
      return true;
    }
    const bool isSmart = llvm::is_contained({"std::unique_ptr", "std::shared_ptr"}, shapes_.libraryName(type));
    const auto isElsewhere = [&](const Access& other) {
      return other.isAnywhere() || other.offset.bytes != load->offset.bytes;
    };
    if (isSmart && !find(accesses, isElsewhere) &&
        pointerCells(unit_, type).front().offset + offset == load->offset.bytes)
      return pointer(shapes_.elementOf(type), accesses, depth, load->offset.bytes);
    return container(type, depth, offset);
  }

  bool pointer(QualType pointee, const Accesses& accesses, std::int64_t depth, std::int64_t offset) {
    found.slices.push_back({depth, offset, 0});
    const Accesses inner = behind(accesses);
    return !find(accesses, Access::Load) || (!inner.empty() && object(pointee, inner, depth + 1));
  }

  bool members(const RecordDecl& record, const Accesses& accesses, std::int64_t depth, std::int64_t offset) {
    const std::vector<Member> all = shapes_.membersOf(record);
    const auto sizeOf = [](const Member& member) { return std::max<std::int64_t>(member.size, 1); };
    const auto isStray = [&](const Access& access) {
      return llvm::none_of(all, [&](const Member& one) { return access.overlaps(offset + one.offset, sizeOf(one)); });
    };
    const auto isOdd = [](const Member& one) {
      return one.field && (one.field->isBitField() || isFlexibleArray(*one.field));
    };
    if (find(accesses, isStray) || llvm::any_of(all, isOdd)) {
      found.slices.push_back({depth, offset, std::max<std::int64_t>(dataSize(unit_, typeOf(record)), 1)});
      return depth == 0 && !find(accesses, Access::Load) && !record.hasFlexibleArrayMember();
    }
    return llvm::all_of(all, [&](const Member& member) {
      Accesses inside;
      llvm::copy_if(accesses, std::back_inserter(inside),
                    [&](const Access& access) { return access.overlaps(offset + member.offset, sizeOf(member)); });
      return inside.empty() || part(member.type, inside, depth, offset + member.offset);
    });
  }

  bool container(QualType type, std::int64_t depth, std::int64_t offset) {
    // The runtime's codecs need C++14, and the instantiations of a template share one text.
    if (!unit_.getLangOpts().CPlusPlus14 || context_.isTemplateInstantiation() || shapes_.isPlain(type) ||
        shapes_.holdsView(type) || shapes_.obstacle(type, Use::Input))
      return false;
    const std::optional<std::string> name = naming_.type(type.getUnqualifiedType());
    if (!name) return false;
    shapes_.describe(type, found.records);
    found.slices.push_back({depth, offset, dataSize(unit_, type), *name});
    return true;
  }

  const std::vector<Accesses>& all_;
  const FunctionDecl& context_;
  const ASTContext& unit_;
  const Naming naming_;
  const Shapes shapes_;
};

}  // namespace

std::optional<Slices> slicesOf(const VarDecl& variable, const Accesses& own, const std::vector<Accesses>& all,
                               const FunctionDecl& context) {
  Slicer slicer(all, context);
  const QualType type = variable.getType();
  // The address of a reference is that of its object.
  const bool isComplete = type->isReferenceType() ? slicer.object(type.getNonReferenceType(), slicer.behind(own), 0)
                                                  : slicer.object(type, own, 0);
  if (!isComplete || slicer.found.slices.empty()) return std::nullopt;
  // A record that is known by its fields must not take the place of one that has those and more.
  llvm::stable_sort(slicer.found.records,
                    [](const Record& a, const Record& b) { return a.fields.size() > b.fields.size(); });
  return std::move(slicer.found);
}

}  // namespace memoize
