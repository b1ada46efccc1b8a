// The functions, globals and classes of a program, numbered, across its translation units.
#pragma once

#include <deque>
#include <functional>
#include <map>
#include <set>

#include "analysis/effects/Portable.h"
#include "analysis/effects/Summaries.h"
#include "analysis/library/Library.h"
#include "analysis/program/Linker.h"
#include "clang/AST/DeclCXX.h"

namespace memoize {

/// LoweredProgram adds the bodies.
class WholeProgram : public BodySource {
 public:
  enum class Purpose : std::uint8_t {
    Results,  ///< Bodies leave out what only leads up to the end of the program.
    Escapes,  ///< Bodies leave out nothing, and show where an address goes out of sight. See models/Escapes.h.
    Guards,   ///< As for results, with the points where a guard could stand, and so that a part can be cut out.
  };

  explicit WholeProgram(Linker& linker, Purpose purpose = Purpose::Results) : linker_(linker), purpose_(purpose) {}

  FunctionId idOf(const clang::FunctionDecl& function);
  [[nodiscard]] const clang::FunctionDecl& declarationOf(FunctionId function) const {
    return *functions_[function].declaration;
  }
  /// In any unit. Null if there is none, or no telling which one the linker will take.
  const clang::FunctionDecl* definitionOf(FunctionId function);
  /// The entry that stands in for the function's body, or null.
  const LibraryEntry* libraryEntryOf(const clang::FunctionDecl& function);
  /// A function that runs the variable's initialiser, and leaves the value at its result address.
  FunctionId initialiserOf(const clang::VarDecl& variable);
  /// Null unless the function is such an initialiser.
  [[nodiscard]] const clang::VarDecl* initialisedBy(FunctionId function) const {
    return functions_[function].initialises;
  }

  std::uint32_t idOf(const clang::VarDecl& global);
  /// Its declaration in `unit` if there is one, or else in the unit where it was first met.
  const clang::VarDecl& globalIn(std::uint32_t global, const clang::ASTContext& unit);
  /// What the constant initialiser of `definition` points to.
  std::vector<Object> staticTargetsOf(const clang::VarDecl& definition);
  std::uint32_t idOf(const clang::CXXRecordDecl& dynamicType);
  std::uint32_t idOf(clang::QualType pointee);
  std::uint32_t add(Allocation allocation);
  [[nodiscard]] Allocation allocation(std::uint32_t id) const { return allocations_[id]; }
  [[nodiscard]] Linker& linker() const { return linker_; }
  [[nodiscard]] Purpose purpose() const { return purpose_; }
  [[nodiscard]] bool followsExits() const { return purpose_ == Purpose::Escapes; }

  /// Whether every imported summary is exact.
  [[nodiscard]] bool isExact() const { return isExact_; }
  /// Whether a clause may trust what an imported summary leaves out. Definitions must then be used instead.
  [[nodiscard]] bool isInDoubt() const { return !isExact_ && sawAssumption_; }

  /// Whether its summary from another unit has effects, behind which an address may have escaped.
  [[nodiscard]] bool isImportedInVain(FunctionId function) const { return functions_[function].isImportedInVain; }

  const Summary* importedSummary(FunctionId function) override;
  std::vector<Overrider> overriders(std::uint32_t dynamicType, FunctionId method) override;
  const InitialPointers& initialPointers(std::uint32_t global) override;
  std::vector<std::string> namesTrustedBy(FunctionId function) override;
  bool isTrusted(FunctionId function, const std::vector<std::string>& names) override;

 private:
  struct Function {
    const clang::FunctionDecl* declaration = nullptr;
    const clang::VarDecl* initialises = nullptr;
    std::optional<const clang::FunctionDecl*> definition = std::nullopt;
    std::optional<const LibraryEntry*> entry = std::nullopt;
    std::optional<const Summary*> imported = std::nullopt;
    bool isImportedInVain = false;
  };
  struct Global {
    const clang::VarDecl* declaration = nullptr;
    std::optional<InitialPointers> initial = std::nullopt;
  };

  const LibraryEntry* findEntry(const clang::FunctionDecl& function);
  const Mark* markOf(FunctionId function);
  const Summary* adopt(PortableSummary portable);
  std::optional<std::uint32_t> globalNamed(const std::string& symbol);

  Linker& linker_;
  const Purpose purpose_;
  std::deque<Function> functions_;
  std::deque<Global> globals_;
  std::vector<const clang::CXXRecordDecl*> dynamicTypes_;
  std::vector<Allocation> allocations_;
  llvm::DenseMap<const void*, std::uint32_t> functionIds_, globalIds_, dynamicTypeIds_, pointeeIds_;
  llvm::StringMap<std::uint32_t> globalsBySymbol_;
  std::map<std::pair<std::uint32_t, FunctionId>, std::vector<Overrider>> overriders_;
  std::deque<PortableSummary> imported_;
  /// By number of arguments. A caller merges the open calls that share an origin, or they would multiply with each
  /// file.
  std::map<std::size_t, Body::Call> importedCalls_;
  std::uint32_t pointeeTypes_ = 0;
  bool isExact_ = true;
  bool sawAssumption_ = false;
};

/// Nothing can change the variable once it is initialised.
bool isImmutable(const clang::VarDecl& variable);

/// It has its initial value before any code runs.
bool isStaticallyInitialised(const clang::VarDecl& variable);

}  // namespace memoize
