#include "driver/Engine.h"

#include <mutex>

#include "driver/Check.h"
#include "driver/project/Resolver.h"
#include "llvm/Support/thread.h"
#include "support/Archive.h"

namespace memoize {

static auto fieldsOf(Edit& v) { return std::tie(v.offset, v.length, v.text); }
static auto fieldsOf(EditedFile& v) { return std::tie(v.realPath, v.spelledPath, v.original, v.prologue, v.edits); }
static auto fieldsOf(Candidate& v) {
  return std::tie(v.symbol, v.signature, v.callCost, v.hitCost, v.loops, v.recurses, v.branches, v.hasOutput,
                  v.isMarked, v.offset, v.advice);
}
static auto fieldsOf(ObstacleReport& v) { return std::tie(v.kind, v.message, v.file, v.line, v.advice); }
static auto fieldsOf(Verdict& v) {
  return std::tie(v.name, v.file, v.line, v.memoizable, v.reason, v.requested, v.candidate, v.obstacles, v.explanation);
}
static auto fieldsOf(Outcome& v) {
  return std::tie(v.parsed, v.failed, v.diagnostics, v.verdicts, v.files, v.namesFound, v.filesRead, v.headersChanged,
                  v.hasFingerprints, v.requests);
}

/// Parsing and lowering recurse as deeply as expressions nest.
constexpr unsigned kStackBytes = 512U << 20;

class Engine::State {
 public:
  State(std::vector<Source> program, Settings settings) : project(std::move(program), std::move(settings)) {}

  Outcome run(std::size_t index) {
    const Settings& settings = project.settings();
    const Selection& selection = settings.selection;
    // No symbol starts with a space.
    const std::string key = " " + serialise(selection.all, selection.functions, selection.isForCompiler,
                                            selection.describes, selection.listsObstacles, selection.explained,
                                            selection.dumpsAnalysis, settings.colorDiagnostics);

    std::unique_ptr<Resolver> resolver = takeResolver();
    const Finding finding = resolver->find(index, key, selection.takesUnmarked(), [&](auto& parsed, auto& others) {
      return serialise(check(parsed, others, selection, settings.colorDiagnostics));
    });
    Outcome outcome = *deserialise<Outcome>(*finding.bytes);
    if (settings.listsFilesUsed) outcome.filesUsed = resolver->filesBehind(finding, index);
    project.records().save();

    const std::scoped_lock lock(mutex_);
    idle_.push_back(std::move(resolver));
    return outcome;
  }

  Project project;

 private:
  std::unique_ptr<Resolver> takeResolver() {
    const std::scoped_lock lock(mutex_);
    return idle_.empty() ? std::make_unique<Resolver>(project) : idle_.pop_back_val();
  }

  std::mutex mutex_;
  llvm::SmallVector<std::unique_ptr<Resolver>> idle_;
};

Engine::Engine(std::vector<Source> program, Settings settings)
    : state_(std::make_unique<State>(std::move(program), std::move(settings))) {}

Engine::~Engine() = default;

Outcome Engine::run(std::size_t index) {
  Outcome outcome;
  llvm::thread(std::optional(kStackBytes), [&] { outcome = state_->run(index); }).join();
  return outcome;
}

bool Engine::sawOtherBranches() const { return state_->project.sawOtherBranches; }

}  // namespace memoize
