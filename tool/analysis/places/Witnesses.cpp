#include "analysis/places/Witnesses.h"

#include "analysis/ast/Types.h"

namespace memoize {

using clang::FunctionDecl;

namespace {

std::string nameOf(WholeProgram& program, FunctionId function) {
  const FunctionDecl& declaration = program.declarationOf(function);
  return program.linker().unitOf(declaration.getASTContext()).declarations.nameOf(declaration);
}

}  // namespace

Problem explain(WholeProgram& program, std::string message, const Witness* witness, llvm::StringRef what) {
  Problem problem{{}, std::move(message)};
  bool inLibrary = false;
  for (; witness; witness = witness->next) {
    if (witness->site.location == 0) continue;
    const bool isCall = witness->callee != kNoFunction;
    const bool entersLibrary = isCall && isLibrary(program.declarationOf(witness->callee));
    // What a library does on its own way is of no help.
    if (!inLibrary || (isCall && !entersLibrary)) {
      problem.notes.push_back(
          {witness->site, isCall ? "through this call to " + quoted(nameOf(program, witness->callee)) : what.str()});
    }
    inLibrary = entersLibrary;
  }
  return problem;
}

Problem explainEffect(WholeProgram& program, std::string message, const Witness* witness, llvm::StringRef what) {
  Problem problem = explain(program, std::move(message), witness, what);
  // The innermost callee that the user's own code names: trusting it gives up the least.
  std::string callee;
  bool isKnownEffect = false;
  for (bool inLibrary = false; witness && witness->callee != kNoFunction; witness = witness->next) {
    const bool entersLibrary = isLibrary(program.declarationOf(witness->callee));
    const std::string name = nameOf(program, witness->callee);
    if (!(inLibrary && entersLibrary) && !llvm::StringRef(name).contains("(lambda)")) {
      const LibraryEntry* entry = program.libraryEntryOf(program.declarationOf(witness->callee));
      isKnownEffect = entry && entry->model == LibraryEntry::Impure;
      callee = name;
    }
    inLibrary = entersLibrary;
  }
  problem.clause = callee.empty() ? "assume_pure" : "trust(" + callee + ")";
  problem.when = callee.empty()  ? "if the result does not depend on this, and a hit may skip it"
                 : isKnownEffect ? "if the result does not depend on that call, and a hit may skip it"
                                 : "if " + quoted(callee) + " is pure, or a hit may skip what else it does";
  return problem;
}

}  // namespace memoize
