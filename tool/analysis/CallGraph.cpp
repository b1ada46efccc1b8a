#include "analysis/CallGraph.h"

#include "analysis/ast/Types.h"
#include "analysis/lower/Lower.h"
#include "llvm/ADT/SetVector.h"
#include "support/Archive.h"

namespace memoize {

using clang::FunctionDecl;

static auto fieldsOf(Effect& v) { return std::tie(v.kind, v.subject); }
static auto fieldsOf(Symbol& v) { return std::tie(v.name, v.word, v.isOfLibrary); }
static auto fieldsOf(CallGraph::Function& v) { return std::tie(v.effect, v.callees, v.import, v.name); }
static auto fieldsOf(CallGraph& v) { return std::tie(v.functions, v.exports); }

namespace {

/// What one function adds to the graph, as its own unit sees it. At most one of the fields is set.
struct Direct {
  const Body::Perform* perform = nullptr;
  std::vector<const Body::Call*> calls = {};
  std::optional<Symbol> import = std::nullopt;
};

bool trustsAnything(const Mark* mark) {
  return mark && (mark->assumesPure() ||
                  llvm::any_of(mark->clauses, [](const Clause& clause) { return clause.kind == Clause::Trust; }));
}

Direct directPartOf(WholeProgram& program, FunctionId function) {
  if (!program.initialisedBy(function)) {
    const FunctionDecl& declaration = program.declarationOf(function);
    Linker& linker = program.linker();
    if (trustsAnything(linker.markOf(declaration))) return {};
    if (!declaration.hasBody() && !program.libraryEntryOf(declaration)) {
      // A builtin that no unit defines is refused in other words, which only its summary knows.
      if (std::optional<Symbol> import = linker.importedAs(declaration))
        return declaration.getBuiltinID() == 0 ? Direct{.import = std::move(import)} : Direct{};
    }
  }
  const Body& body = program.body(function);
  for (const Body::Perform* perform : stepsOf<Body::Perform>(body)) {
    // A caller's parallel region removes that effect.
    if (perform->effect.kind != Effect::BindsToTeam) return {.perform = perform};
  }
  std::vector<const Body::Call*> calls = stepsOf<Body::Call>(body);
  std::erase_if(calls, [](const Body::Call* call) { return call->indirect; });
  return {.calls = std::move(calls)};
}

}  // namespace

std::string callGraphOf(Linker& linker) {
  LoweredProgram program(linker);
  CallGraph graph;
  llvm::DenseMap<FunctionId, std::uint32_t> numbers;
  std::vector<FunctionId> met;
  const auto numberOf = [&](FunctionId function) {
    const auto [entry, added] = numbers.try_emplace(function, met.size());
    if (added) met.push_back(function);
    return entry->second;
  };
  for (const FunctionDecl* function : linker.home().declarations.definitions) {
    if (!function->isTemplated() && function->isExternallyVisible() && !isLibrary(*function))
      graph.exports[linker.symbolOf(*function)] = numberOf(program.idOf(*function));
  }
  while (graph.functions.size() < met.size()) {
    const FunctionId function = met[graph.functions.size()];
    const Direct direct = directPartOf(program, function);
    CallGraph::Function& node = graph.functions.emplace_back();
    if (direct.perform) node.effect = direct.perform->effect;
    node.import = direct.import;
    if (direct.import) node.name = qualifiedName(program.declarationOf(function));
    llvm::SetVector<std::uint32_t, std::vector<std::uint32_t>> callees;
    for (const Body::Call* call : direct.calls) callees.insert(numberOf(call->function));
    node.callees = callees.takeVector();
  }
  return serialise(graph);
}

std::optional<CallGraph> callGraphFromBytes(llvm::StringRef bytes) { return deserialise<CallGraph>(bytes); }

}  // namespace memoize
