#include "driver/rewriter/Runs.h"

#include <mutex>

#include "driver/Database.h"
#include "driver/Engine.h"
#include "llvm/Support/Path.h"
#include "llvm/Support/ThreadPool.h"
#include "support/TextTable.h"

namespace memoize {
namespace {

class Progress {
 public:
  explicit Progress(std::size_t total) : total_(total), isShown_(total > 1 && llvm::errs().is_displayed()) {}
  ~Progress() {
    if (isShown_) llvm::errs() << kClearLine;
  }
  Progress(const Progress&) = delete;
  Progress& operator=(const Progress&) = delete;

  void start(llvm::StringRef file) {
    constexpr std::size_t kLongestName = 60;
    const std::scoped_lock lock(mutex_);
    if (!isShown_) return;
    llvm::errs() << kClearLine << '[' << ++started_ << '/' << total_ << "] ";
    llvm::errs().write_escaped(llvm::sys::path::filename(file).take_back(kLongestName));
  }

 private:
  static constexpr const char* kClearLine = "\r\x1b[K";

  const std::size_t total_;
  const bool isShown_;
  std::mutex mutex_;
  std::size_t started_ = 0;
};

/// Returns Engine::sawOtherBranches.
bool runAll(const Program& program, const Engine::Settings& settings, unsigned jobs, Runs& runs) {
  const std::size_t first = runs.outcomes.size();
  llvm::append_range(runs.sources, program.targets());
  runs.outcomes.resize(runs.sources.size());

  Engine engine(program.sources, settings);
  Progress progress(program.targetCount);
  llvm::DefaultThreadPool pool(llvm::hardware_concurrency(jobs));
  for (std::size_t index = 0; index < program.targetCount; ++index) {
    pool.async([&, index] {
      progress.start(program.sources[index].file);
      runs.outcomes[first + index] = engine.run(index);
    });
  }
  pool.wait();
  return engine.sawOtherBranches();
}

}  // namespace

Runs runEngine(Program program, const RewriterOptions& options, const Installation& installation) {
  const Engine::Settings settings = {.selection = options.selection,
                                     .colorDiagnostics = wantsColor(llvm::errs()),
                                     .cacheDirectory = cacheDirectoryFor(options.database),
                                     .overlayLibrary = installation.overlayLibrary};
  Runs runs;
  if (runAll(program, settings, options.jobs, runs) && options.database.empty()) {
    for (Source& source : program.sources) source.preprocessor.clear();
    runAll(program, settings, options.jobs, runs);
  }
  return runs;
}

}  // namespace memoize
