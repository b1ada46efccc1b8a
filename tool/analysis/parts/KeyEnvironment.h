// Answers the extent analysis from a function's places: a count may use only what the key holds and no output changes.
#pragma once

#include "analysis/extents/Footprint.h"
#include "analysis/places/Places.h"

namespace memoize {

class KeyEnvironment final : public Environment {
 public:
  KeyEnvironment(const Subject& subject, std::vector<Place> places) : subject_(subject), places_(std::move(places)) {}

  Argument argument(unsigned slot) override;
  std::optional<Input> numberAt(const Location& location, NumberType type) override;
  std::optional<Input> containerAt(const Location& location, std::uint32_t type) override;
  std::optional<Input> pointerTo(const Location& object) override;
  std::optional<Input> stringAt(const Location& object) override;
  bool isWritten(const Location& object) override;
  bool mayOverwriteInputs() override;
  const Body* bodyOf(FunctionId callee) override;
  bool mayNotReturn(FunctionId callee) override;

 private:
  using IsWanted = llvm::function_ref<bool(clang::QualType)>;

  [[nodiscard]] const clang::ParmVarDecl* parameterAt(unsigned slot) const;
  [[nodiscard]] std::optional<Input> inputAt(const Location& location, IsWanted isWanted) const;
  [[nodiscard]] Expression memberAt(Expression object, clang::QualType type, std::int64_t offset,
                                    IsWanted isWanted) const;

  const Subject& subject_;
  const std::vector<Place> places_;
  llvm::DenseMap<FunctionId, const Body*> bodies_;
};

}  // namespace memoize
