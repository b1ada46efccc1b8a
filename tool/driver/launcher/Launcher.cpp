#include "driver/launcher/Launcher.h"

#include <unistd.h>

#include <set>

#include "driver/CompilerCommand.h"
#include "driver/Database.h"
#include "driver/Engine.h"
#include "driver/Frontend.h"
#include "driver/Installation.h"
#include "driver/launcher/Depfile.h"
#include "driver/launcher/MarkSearch.h"
#include "driver/launcher/Objects.h"
#include "driver/process/Overlay.h"
#include "driver/process/Process.h"
#include "driver/project/Askers.h"
#include "llvm/Support/FileSystem.h"
#include "llvm/Support/Path.h"
#include "llvm/Support/xxhash.h"
#include "support/Files.h"
#include "support/Main.h"

namespace memoize {
namespace {

using Goal = CompilerCommand::Goal;

/// How much a unit needs the engine.
enum class Need : std::uint8_t {
  None,
  IfParsed,  ///< Nothing in it is known to be asked for, so an error in it is left to the real compiler.
  Always,
};

llvm::Expected<Need> needOf(const CompilerCommand& command, const Unit& unit, const Selection& selection) {
  if (!command.convertsInput) {
    auto text = readFile(unit.file);
    if (!text) return text.takeError();
    if (llvm::Error error = checkEncoding(unit.file, *text)) return error;
  }
  const std::optional<std::string> text = llvm::expectedToOptional(captureOutput(preprocessorFor(command, unit)));
  if (!text) return Need::IfParsed;
  const auto isNamed = [&](llvm::StringRef function) { return mayDefine(*text, function); };
  if (mayHaveMarks(*text) || llvm::any_of(selection.functions, isNamed)) return Need::Always;
  return selection.all ? Need::IfParsed : Need::None;
}

/// The units of the command, in order, and then the other files of the database.
llvm::Expected<std::vector<Source>> programOf(CompilerCommand command, const std::string& database,
                                              const Installation& installation) {
  Translator translator(installation.includeDirectory);
  std::vector<Source> program;
  std::set<std::string> present;
  for (const Unit& unit : command.units) {
    if (standardFor(command, unit).empty()) {
      if (std::string flag = defaultStandard(command, unit); !flag.empty()) command.standards.push_back(flag);
    }
    program.push_back(translator.translate(command, unit));
    present.insert(realPath(unit.file, command.directory));
  }
  if (database.empty()) return program;

  auto others = readDatabase(database, {}, translator);
  if (!others) return others.takeError();
  for (Source& other : *others) {
    if (!present.contains(realPath(other.file, other.directory))) program.push_back(std::move(other));
  }
  return program;
}

/// Gives each unit the guards and states that the marks of the command and of the database need in it.
llvm::Error grantRequests(const CompilerCommand& command, llvm::ArrayRef<Request> ofProject,
                          std::vector<Outcome>& outcomes) {
  for (const auto& [unit, outcome] : llvm::zip(command.units, outcomes)) {
    const std::string path = realPath(unit.file, command.directory);
    std::vector<const Request*> requests;
    const auto take = [&, &outcome = outcome](llvm::ArrayRef<Request> some, bool isOwn) {
      for (const Request& request : some) {
        if (request.unit != path) continue;
        requests.push_back(&request);
        outcome.headersChanged.insert(request.headers.begin(), request.headers.end());
        if (!isOwn && !llvm::is_contained(outcome.filesUsed, request.asker)) outcome.filesUsed.push_back(request.asker);
      }
    };
    for (const Outcome& asker : outcomes) take(asker.requests, &asker == &outcome);
    take(ofProject, false);
    if (llvm::Error error = applyRequests(requests, outcome.files)) return error;
  }
  return llvm::Error::success();
}

/// One outcome for each unit, empty if it is to be compiled as it stands. Prints the diagnostics.
llvm::Expected<std::vector<Outcome>> rewrite(const CompilerCommand& command, const LauncherOptions& options,
                                             const Installation& installation) {
  std::vector<Outcome> outcomes(command.units.size());
  std::optional<Engine> engine;
  Engine::Settings settings = {.selection = options.selection,
                               .colorDiagnostics = command.colorDiagnostics.value_or(wantsColor(llvm::errs())),
                               .listsFilesUsed = true,
                               .cacheDirectory = cacheDirectoryFor(options.database),
                               .overlayLibrary = installation.overlayLibrary};
  settings.selection.isForCompiler = true;
  // First, since its records may spare this command a parse.
  const bool asksProject = !options.database.empty() && !command.units.empty();
  const std::vector<Request> ofProject =
      asksProject ? requestsInProject(options.database, {}, settings, installation) : std::vector<Request>();
  for (const auto& [index, unit] : llvm::enumerate(command.units)) {
    llvm::Expected<Need> need = needOf(command, unit, options.selection);
    if (!need) return need.takeError();
    if (*need == Need::None) continue;
    if (!engine) {
      auto program = programOf(command, options.database, installation);
      if (!program) return program.takeError();
      engine.emplace(std::move(*program), settings);
    }
    Outcome outcome = engine->run(index);
    if (!outcome.parsed && *need == Need::IfParsed) continue;
    llvm::errs() << outcome.diagnostics;
    if (!outcome.parsed) {
      noteStream(kLauncherName) << "to memoize functions in '" << unit.file << "', Clang must be able to parse it\n";
    }
    outcomes[index] = std::move(outcome);
  }
  if (llvm::Error error = grantRequests(command, ofProject, outcomes)) return error;
  return outcomes;
}

/// A build compiles many files that do not define a named function, so this only warns, and only for a whole program.
void warnOfMissingFunctions(const CompilerCommand& command, const Selection& selection,
                            llvm::ArrayRef<Outcome> outcomes) {
  if (command.goal != Goal::Link || command.units.empty()) return;
  for (const std::string& name : selection.functions) {
    if (llvm::none_of(outcomes, [&](const Outcome& outcome) { return llvm::is_contained(outcome.namesFound, name); })) {
      warningStream(kLauncherName) << "no source of this command defines a function named '" << name << "'\n";
    }
  }
}

/// A precompiled header holds no intercepts, so a unit that needs one there reads the header itself.
Arguments withoutStalePrecompiled(const Arguments& given, const CompilerCommand& command,
                                  llvm::ArrayRef<Outcome> outcomes) {
  const std::string header = command.precompiledHeader.empty() ? "" : headerOfPrecompiled(command.precompiledHeader);
  Arguments words = command.words;
  auto option = llvm::find(words, "-include-pch");
  const auto changesIt = [&](const Outcome& outcome) {
    // CMake precompiles an empty file, with the header that gives the result its name forced in.
    return outcome.headersChanged.contains(llvm::sys::path::filename(header).str()) ||
           outcome.headersChanged.contains(llvm::sys::path::stem(command.precompiledHeader).str());
  };
  if (option == words.end() || llvm::none_of(outcomes, changesIt)) return given;
  option = option[-1] == "-Xclang" ? words.erase(option - 1, option + 3) : words.erase(option, option + 2);
  if (!forcesInclusionOf(command, header)) words.insert(option, {"-include", header});
  return words;
}

Arguments withRuntime(Arguments words, const CompilerCommand& command, const Installation& installation) {
  if (command.goal != Goal::Link) return words;
  // -Xlinker keeps an earlier -x from applying to the archive. -pthread would also define a macro.
  Arguments added = {"-Xlinker", installation.runtime};
  if (command.linksDefaultLibraries) added.emplace_back("-lpthread");
  if (llvm::is_contained(words, "--")) added = {installation.runtime};
  llvm::append_range(words, added);
  return words;
}

/// GCC reports an intercept that it does not inline at each call, where no pragma of ours reaches.
Arguments withoutInlineWarning(Arguments words, const CompilerCommand& command) {
  const auto asksForIt = [](const std::string& word) { return word == "-Winline" || word == "-Werror=inline"; };
  if (llvm::any_of(command.words, asksForIt)) words.insert(llvm::find(words, "--"), "-Wno-inline");
  return words;
}

/// Returns the compiler's status as waitpid() gives it.
llvm::Expected<int> compile(const Arguments& words, const CompilerCommand& command, llvm::ArrayRef<Outcome> outcomes,
                            const Installation& installation) {
  const HeldSignals signals;  // It outlives the overlay, so that no signal leaves the directory behind.
  Overlay overlay;
  for (const auto& [unit, outcome] : llvm::zip(command.units, outcomes)) {
    if (llvm::Error error = overlay.add(unit.file, outcome.files)) return error;
  }
  for (const Outcome& outcome : outcomes) {
    for (const std::string& header : outcome.headersChanged) {
      if (llvm::Error error = overlay.hidePrecompiled(header)) return error;
    }
  }
  llvm::Expected<int> status = signals.run(words, overlay.environment(installation.overlayLibrary));
  if (status && *status == 0) {
    for (const std::string& source : overlay.unseen()) {
      warningStream(kLauncherName) << "nothing in '" << source << "' was memoized, because '" << words.front()
                                   << "' ignores LD_PRELOAD: use a dynamically linked compiler, or memoize-rewrite\n";
    }
  }
  return status;
}

/// Has the build check a caller again when a callee in another file changes.
llvm::Error recordFilesUsed(const CompilerCommand& command, llvm::ArrayRef<Outcome> outcomes) {
  for (const auto& [unit, outcome] : llvm::zip(command.units, outcomes)) {
    const std::string depfile = depfileFor(command, unit);
    if (outcome.filesUsed.empty() || !llvm::sys::fs::is_regular_file(depfile)) continue;
    auto text = readFile(depfile);
    if (!text) return text.takeError();
    const FileText longer = {realPath(depfile, command.directory),
                             addPrerequisites(*text, outcome.filesUsed, command.phonyTargets)};
    if (llvm::Error error = writeFiles(longer)) return error;
  }
  return llvm::Error::success();
}

/// ccache in front of the launcher decides by the preprocessed text and the files that it names whether to reuse an
/// object. It must see the other files that a verdict relies on, and what came of them.
llvm::Expected<int> preprocessForCcache(const Arguments& words, const CompilerCommand& command,
                                        const Outcome& outcome) {
  llvm::Expected<int> status = HeldSignals().run(words, {});
  if (!status || *status != 0) return status ? endLike(*status) : std::move(status);
  std::error_code error;
  llvm::raw_fd_ostream out(command.output.empty() ? "-" : command.output, error, llvm::sys::fs::OF_Append);
  if (error) return fileError("write", command.output, error);
  for (const std::string& file : outcome.filesUsed) out << "\n# 1 \"" << file << "\"\n";
  for (const EditedFile& file : outcome.files) out << "#pragma memoized " << llvm::xxh3_64bits(render(file)) << '\n';
  return kDone;
}

bool isRunByCcache() {
  return llvm::sys::path::filename(realPath("/proc/" + std::to_string(getppid()) + "/exe", "/")) == "ccache";
}

}  // namespace

llvm::Expected<int> launch(const LauncherOptions& options) {
  auto installation = findInstallation();
  if (!installation) return installation.takeError();
  auto directory = currentDirectory();
  if (!directory) return directory.takeError();
  auto command = parseCompilerCommand(options.command, *directory);
  if (!command) return command.takeError();

  // These act as -isystem does, and leave the command line as the user wrote it.
  for (const char* variable : {"C_INCLUDE_PATH", "CPLUS_INCLUDE_PATH"}) {
    setenv(variable, variableWith(variable, installation->includeDirectory).c_str(), /*replace=*/1);
  }
  const bool answersCcache = command->onlyPreprocesses && !options.database.empty() && isRunByCcache();
  if (command->goal == Goal::Inspect && !answersCcache) return replaceProcess(options.command);

  // The compiler reports a missing file, and only it may read from a pipe.
  std::erase_if(command->units, [](const Unit& unit) { return !llvm::sys::fs::is_regular_file(unit.file); });
  auto outcomes = rewrite(*command, options, *installation);
  if (!outcomes) return outcomes.takeError();
  if (llvm::any_of(*outcomes, [](const Outcome& outcome) { return outcome.failed; })) return kFailed;
  if (answersCcache && outcomes->size() == 1) return preprocessForCcache(options.command, *command, outcomes->front());
  warnOfMissingFunctions(*command, options.selection, *outcomes);
  if (llvm::Error error = remakeStaleObjects(options, *command)) return error;

  const Arguments words =
      withRuntime(withoutStalePrecompiled(options.command, *command, *outcomes), *command, *installation);
  const auto isPlain = [](const Outcome& outcome) { return outcome.files.empty() && outcome.filesUsed.empty(); };
  if (llvm::all_of(*outcomes, isPlain)) return replaceProcess(words);

  llvm::Expected<int> status = compile(withoutInlineWarning(words, *command), *command, *outcomes, *installation);
  if (!status) return status.takeError();
  if (*status != 0) return endLike(*status);
  if (llvm::Error error = recordFilesUsed(*command, *outcomes)) return error;
  rememberObjects(options, *command, *outcomes);
  outdateObjectsWithoutGuards(options, *command, *outcomes, *installation);
  return kDone;
}

}  // namespace memoize
