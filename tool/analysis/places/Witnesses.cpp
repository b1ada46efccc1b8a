#include "analysis/places/Witnesses.h"

#include "analysis/ast/Types.h"

namespace memoize {

using clang::FunctionDecl;

std::string nameOf(WholeProgram& program, FunctionId function) {
  const FunctionDecl& declaration = program.declarationOf(function);
  return program.linker().unitOf(declaration.getASTContext()).declarations.nameOf(declaration);
}

bool canBeTrusted(WholeProgram& program, FunctionId function) {
  return !llvm::StringRef(nameOf(program, function)).contains("(lambda)");
}

std::vector<Obstacle::Step> chainOf(WholeProgram& program, const Witness* witness) {
  std::vector<Obstacle::Step> chain;
  bool inLibrary = false;
  for (; witness; witness = witness->next) {
    if (witness->site.location == 0) continue;
    const bool isCall = witness->callee != kNoFunction;
    const bool entersLibrary = isCall && isLibrary(program.declarationOf(witness->callee));
    if (!inLibrary || (isCall && !entersLibrary))
      chain.push_back({witness->site, isCall ? nameOf(program, witness->callee) : ""});
    inLibrary = entersLibrary;
  }
  return chain;
}

Advice adviceToSkipCall(WholeProgram& program, const Witness* witness) {
  Advice advice{Advice::AssumePure};
  for (bool inLibrary = false; witness && witness->callee != kNoFunction; witness = witness->next) {
    const bool entersLibrary = isLibrary(program.declarationOf(witness->callee));
    if (!(inLibrary && entersLibrary) && canBeTrusted(program, witness->callee)) {
      const LibraryEntry* entry = program.libraryEntryOf(program.declarationOf(witness->callee));
      advice = {entry && entry->model == LibraryEntry::Impure ? Advice::SkipCall : Advice::TrustCallee,
                nameOf(program, witness->callee)};
    }
    inLibrary = entersLibrary;
  }
  return advice;
}

}  // namespace memoize
