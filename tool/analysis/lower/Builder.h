// Writes the operations of a Body, in terms of types rather than offsets.
#pragma once

#include <vector>

#include "analysis/Types.h"
#include "analysis/WholeProgram.h"

namespace memoize {

class Builder {
 public:
  Builder(WholeProgram& program, const clang::ASTContext& unit) : program(program), unit(unit) {}

  Var newVariable();
  Var take(Object object);
  Var parameter(unsigned slot) { return take({Object::Parameter, slot}); }
  Var allocate(Allocation allocation = {}) { return take({Object::Fresh, program.add(allocation)}); }
  /// Says that reading or writing straight through `address` is no effect, which keeps the body small.
  Var markPrivate(Var address);
  [[nodiscard]] bool isPrivate(Var address) const { return address < private_.size() && private_[address]; }
  Var local() { return markPrivate(allocate()); }

  Var shift(Var address, Shift by);
  Var index(Var address) { return shift(address, {0, Shift::Indexed}); }
  Var member(Var object, std::int64_t offset);
  void flow(Var to, Var from);
  Var join(Var left, Var right);

  Var load(Var address, clang::QualType pointee);
  void store(Var address, Var value);
  void access(Var address, AccessKind kind, std::int64_t size = 0, bool number = false);
  /// Reads a scalar, and returns the addresses that it holds.
  Var read(Var address, clang::QualType type);
  void write(Var address, clang::QualType type, Var value);
  void copyPointers(Var to, Var from, clang::QualType type);
  void copy(Var to, Var from, clang::QualType type);
  void compare(Var left, Var right, bool inLibrary);

  /// Returns the addresses in a scalar result. `arguments` starts at kResultSlot.
  Var call(FunctionId function, std::vector<Var> arguments);
  Var callThrough(Var pointer, std::vector<Var> arguments);
  Var callVirtual(FunctionId method, std::vector<Var> arguments);
  void fault(std::string reason);
  void returns(Var value);
  void catches() { body_.catches = site(); }
  void mustNotBeCaught() { body_.mustNotBeCaught = true; }

  Body finish() { return std::move(body_); }

  WholeProgram& program;
  const clang::ASTContext& unit;
  clang::SourceLocation location;  ///< Of the operations that follow.

 private:
  [[nodiscard]] Site site() const { return siteAt(unit, location); }
  void checkPlain(Var address, clang::QualType type);
  Var add(Body::Call call);

  Body body_;
  std::vector<bool> private_;
};

}  // namespace memoize
