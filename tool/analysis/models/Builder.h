// Writes the steps of a Body, in terms of types rather than offsets.
#pragma once

#include <map>
#include <vector>

#include "analysis/ast/Types.h"
#include "analysis/program/WholeProgram.h"

namespace memoize {

class Builder {
 public:
  /// Unless it `followsNumbers`, the body leaves out the steps that only the extent analysis reads.
  Builder(WholeProgram& program, const clang::ASTContext& unit, bool followsNumbers = false)
      : program(program), unit(unit), followsNumbers_(followsNumbers) {}

  Var newVariable();
  Var addressOf(Object object);
  Var parameter(unsigned slot) { return addressOf({Object::Parameter, slot}); }
  Var allocate(Allocation allocation = {}) { return addressOf({Object::Fresh, program.add(allocation)}); }
  Var local();

  // Numbers.
  [[nodiscard]] bool followsNumbers() const { return followsNumbers_; }
  Var constant(std::variant<std::int64_t, double> value);
  Var integer(std::int64_t value) { return constant(value); }
  [[nodiscard]] bool isConstant(Var variable) const { return is(variable, Sort::Constant); }
  /// Gives `computation` a variable for its result.
  Var compute(Body::Compute computation);
  /// In the width of an address.
  Var compute(Body::Compute::Operator op, Var left, Var right = 0);

  // Addresses.
  Var offset(Var address, Offset by);
  /// Moves by `bytes`, or by an unknown distance.
  Var index(Var address, Var bytes = 0, bool isSubscript = false);
  /// Some part of the object that is no member, such as one lane of a vector.
  Var part(Var object);
  Var member(Var object, std::int64_t offset, std::int64_t size = 0);
  Var firstElement(Var array, Var size = 0);
  /// The same address, for the read that is part of an update.
  Var updated(Var address) {
    return is(address, Sort::PrivateAddress) ? address : offset(address, {0, Offset::Updated});
  }
  /// The same, for the read and the write of one that only adds.
  Var added(Var address) { return is(address, Sort::PrivateAddress) ? address : offset(address, {0, Offset::Added}); }
  void flow(Var to, Var from);
  Var select(Var condition, Var left, Var right);
  Var join(Var left, Var right) { return left == 0 || right == 0 ? left + right : select(0, left, right); }

  // Memory.
  Var load(Var address, clang::QualType pointee);
  void store(Var address, Var value);
  void access(Body::Access access);
  void access(Var address, AccessKind kind, std::int64_t size = 0, bool number = false);
  /// Uses all of the `length` bytes at `address`, which are elements of `size` bytes. The length may be unknown.
  void accessElements(Var address, Var length, AccessKind kind, std::int64_t size, bool number = false);
  /// Reads a scalar, and returns its value. Touching the first byte of a bit-field is enough to find it again.
  Var read(Var address, clang::QualType type, bool isBitField = false);
  void write(Var address, clang::QualType type, Var value, bool isBitField = false);
  /// Copies the pointers in an object. `writeBytes` runs between their loads and their stores.
  void copyPointers(Var to, Var from, clang::QualType type, llvm::function_ref<void()> writeBytes);
  void copy(Var to, Var from, clang::QualType type);
  void compare(Var left, Var right, bool inLibrary);
  void escape(Var address, bool onlyContents = false);

  // Calls. They return a scalar result. `arguments` starts at kResultSlot.
  Var call(Body::Call call);
  Var call(FunctionId function, std::vector<Var> arguments);
  void callLater(FunctionId function, std::vector<Var> arguments);
  Var callThrough(Var pointer, std::vector<Var> arguments);
  Var callVirtual(FunctionId method, std::vector<Var> arguments);
  void effect(Effect::Kind kind, std::string subject = {});

  // Control flow.
  template <class Operation>
  void add(Operation operation) {
    body_.steps.push_back({std::move(operation)});
  }
  /// The steps that `write` adds, which stay out of the block at hand.
  Block nested(llvm::function_ref<void()> write);
  void branch(Var condition, llvm::function_ref<void()> then, llvm::function_ref<void()> otherwise = {});
  /// A branch that the source has.
  void choice(Var condition, llvm::function_ref<void()> then, llvm::function_ref<void()> otherwise = {});
  /// Adds the steps of `count` operands whose order the language leaves open.
  void unordered(std::size_t count, llvm::function_ref<void(std::size_t)> operand);
  void unordered(llvm::function_ref<void()> first, llvm::function_ref<void()> second);
  void jump(Body::Jump::Kind kind, Var operand = 0) { add(Body::Jump{kind, operand}); }
  void returns(Var value) { jump(Body::Jump::Return, value); }
  void mayNotReturn() { body_.mayNotReturn = true; }
  void catches() { body_.catches = site(); }
  void mustNotBeCaught() { body_.mustNotBeCaught = true; }
  void startsThreads() { body_.startsThreads = true; }
  void setsSigngam() { body_.setsSigngam = true; }

  Body finish() { return std::move(body_); }

  WholeProgram& program;
  const clang::ASTContext& unit;
  clang::SourceLocation location;  ///< Of the steps that follow.
  Body::Threads threads = {};      ///< Likewise.

 private:
  /// What is known of a variable without any analysis.
  enum class Sort : std::uint8_t { Any, PrivateAddress, Constant };

  [[nodiscard]] Site site() const { return siteAt(unit, location); }
  [[nodiscard]] bool is(Var variable, Sort sort) const { return sorts_[variable] == sort; }
  Var move(Body::Move move);
  Body::Access scalarAccess(Var address, AccessKind kind, clang::QualType type, bool isBitField);
  void checkPlain(Var address, clang::QualType type);

  const bool followsNumbers_;
  Body body_;
  std::vector<Sort> sorts_ = {Sort::Any};  ///< By variable.
  std::map<std::variant<std::int64_t, double>, Var> constants_;
};

/// None unless the extent analysis follows numbers of this type.
NumberType numberTypeOf(const clang::ASTContext& unit, clang::QualType type);

}  // namespace memoize
