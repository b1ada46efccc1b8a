#include "analysis/models/Escapes.h"

#include "marks/Declarations.h"

namespace memoize {

using namespace clang;

namespace {

/// Far from any field, so that what has escaped is not loaded again and followed for nothing.
constexpr Offset kSink{1 << 30, 0};
constexpr Offset kAnywhere{Offset::kAnywhere, 0};

bool keepsAddressesInSight(Effect::Kind effect) {
  switch (effect) {
    case Effect::SetsSigngam:
    case Effect::Alias:
    case Effect::FirstCallDecides:
    case Effect::BindsToTeam:
    case Effect::Volatile:
    case Effect::ReadsErrno:
    case Effect::SetsErrno:
    case Effect::FormatsPointer: return true;
    default: return false;
  }
}

}  // namespace

void modelUnseenBody(Builder& builder, const FunctionDecl& function, const LibraryEntry* entry) {
  const std::string name = qualifiedName(function);
  builder.effect(entry ? entry->effect : Effect::UnseenCallee, name);
  builder.mayNotReturn();
  const Var outside = builder.addressOf({Object::Thrown});
  const Var sink = builder.offset(outside, kSink);
  builder.returns(outside);
  builder.store(sink, builder.parameter(kResultSlot));
  builder.store(sink, builder.parameter(kThisSlot));

  const bool isOfLibrary = entry || isLibrary(function);
  const LibraryEntry* borrows = isOfLibrary ? findFact(LibraryEntry::Borrows, name) : nullptr;
  for (unsigned position = 0; position < function.getNumParams() + (function.isVariadic() ? 1 : 0); ++position) {
    const Var given = builder.parameter(kFirstArgument + position);
    const bool isDeclared = position < function.getNumParams();
    const QualType pointee = isDeclared ? function.getParamDecl(position)->getType()->getPointeeType() : QualType();
    if (!borrows || (isDeclared && (pointee.isNull() || !pointerCells(builder.unit, pointee).empty()))) {
      builder.store(sink, given);
    } else if (isDeclared ? !pointee.isConstQualified() : borrows->use(0) != 'r') {
      builder.access(builder.offset(given, kAnywhere), AccessKind::Write, 1);
    }
  }
}

bool losesAddresses(const Body& body) {
  return !llvm::all_of(stepsOf<Body::Perform>(body),
                       [](const Body::Perform* step) { return keepsAddressesInSight(step->effect.kind); });
}

void addEscapes(Body& body, const FunctionDecl* function, WholeProgram& program) {
  // The solver drops what is stored in an unknown object, or passed to an unknown function.
  for (Body::AddressOf& address : body.addresses) {
    if (address.object.kind == Object::Unknown) address.object = {Object::Thrown};
  }
  const auto addressOf = [&](Object object) {
    return body.addresses.emplace_back(Body::AddressOf{body.variables++, object}).to;
  };
  std::vector<Var> lost;
  const bool losesAll = losesAddresses(body);
  for (Var variable = 1; losesAll && variable < body.variables; ++variable) lost.push_back(variable);
  if (function && function->isVariadic())
    lost.push_back(addressOf({Object::Parameter, kFirstArgument + function->getNumParams()}));
  // Without a prototype, the callee's body has no parameters to receive the arguments.
  for (const Body::Call* call : stepsOf<Body::Call>(body)) {
    const FunctionDecl* callee = call->indirect ? nullptr : &program.declarationOf(call->function);
    if (callee && !callee->hasPrototype() && !callee->hasBody()) llvm::append_range(lost, call->arguments);
  }
  if (lost.empty()) return;

  const Var outside = addressOf({Object::Thrown});
  const Var sink = body.variables++;
  body.steps.push_back({Body::Move{sink, outside, kSink}});
  for (const Var variable : lost) body.steps.push_back({Body::Store{sink, variable}});
  if (losesAll) body.steps.push_back({Body::Jump{Body::Jump::Return, outside}});
}

}  // namespace memoize
