#include "driver/CompilerCommand.h"

#include <array>
#include <memory>

#include "llvm/ADT/SmallString.h"
#include "llvm/Option/ArgList.h"
#include "llvm/Support/Allocator.h"
#include "llvm/Support/CommandLine.h"
#include "llvm/Support/Path.h"
#include "support/Compat.h"
#include "support/Files.h"

#include MEMOIZE_DRIVER_OPTIONS_HEADER

namespace memoize {
namespace {

namespace ids = compat::driver::options;
namespace path = llvm::sys::path;
using Goal = CompilerCommand::Goal;
using llvm::StringRef;
using llvm::opt::Arg;
using Words = llvm::ArrayRef<const char*>;

constexpr std::array kWrappers = {"ccache", "sccache", "distcc", "icecc"};

/// Clang's table does not know that the word after these is their value.
constexpr std::array kGccOptionsWithValue = {"-aux-info", "-dumpbase", "-dumpbase-ext", "-imultiarch", "-wrapper"};

/// The -f and -m options that begin so load, write or print something, or have values that only GCC knows.
/// None changes what source means.
constexpr std::array kIdlePrefixes = {"-fcolor-",      "-fcoverage-", "-fcrash-", "-fdiagnostics-", "-fmodule",
                                      "-fpass-",       "-fplugin",    "-fproc-",  "-fprofile-",     "-fsave-",
                                      "-fstack-usage", "-ftest-",     "-ftime-",  "-mfpmath",       "-mtune"};

/// The -f options that begin so, with or without "no-", are about messages, debugging, linking or limits of the
/// compiler.
constexpr std::array kNeutralPrefixes = {"asynchronous-unwind",
                                         "cf-protection",
                                         "color-",
                                         "constexpr-",
                                         "coverage-",
                                         "crash-",
                                         "data-sections",
                                         "debug-",
                                         "deps-",
                                         "diagnostics-",
                                         "directives-only",
                                         "dump-",
                                         "error-limit",
                                         "file-prefix-map",
                                         "function-sections",
                                         "macro-prefix-map",
                                         "max-errors",
                                         "message-length",
                                         "module",
                                         "omit-frame-pointer",
                                         "opt-info",
                                         "pch-",
                                         "permissive",
                                         "PI",
                                         "pic",
                                         "pie",
                                         "plt",
                                         "random-seed",
                                         "save-",
                                         "stack-",
                                         "syntax-only",
                                         "template-",
                                         "test-",
                                         "time-",
                                         "use-ld",
                                         "visibility"};

/// An option that is not known to be neutral counts, since a fingerprint that leaves one out gives wrong results.
bool mayChangeArithmetic(StringRef option) {
  if (option.consume_front("-f")) {
    option.consume_front("no-");
    return llvm::none_of(kNeutralPrefixes, [&](StringRef prefix) { return option.starts_with(prefix); });
  }
  constexpr std::array kOthers = {"-m", "-O", "--param", "-target", "--target", "-stdlib"};
  return llvm::any_of(kOthers, [&](StringRef prefix) { return option.starts_with(prefix); });
}

template <class... Ids>
bool isAny(const Arg& arg, Ids... candidates) {
  return (arg.getOption().matches(candidates) || ...);
}

bool isPreprocessorFlag(const Arg& arg) {
  if (isAny(arg, ids::OPT_include_pch, ids::OPT_I_)) return false;
  return isAny(arg, ids::OPT_D, ids::OPT_U, ids::OPT_undef, ids::OPT_I_Group, ids::OPT_clang_i_Group, ids::OPT_nostdinc,
               ids::OPT_nostdincxx, ids::OPT_nostdlibinc, ids::OPT_nobuiltininc, ids::OPT__sysroot_EQ);
}

bool isDialectOption(const Arg& arg) {
  const StringRef name = arg.getOption().getPrefixedName();
  if (llvm::any_of(kIdlePrefixes, [&](StringRef prefix) { return name.starts_with(prefix); }) ||
      isAny(arg, ids::OPT_pedantic_Group, ids::OPT_clang_ignored_f_Group, ids::OPT_clang_ignored_m_Group,
            ids::OPT_clang_ignored_gcc_optimization_f_Group)) {
    return false;
  }
  return isAny(arg, ids::OPT_f_Group, ids::OPT_f_clang_Group, ids::OPT_m_Group, ids::OPT_O_Group, ids::OPT_pthread,
               ids::OPT_target, ids::OPT_stdlib_EQ, ids::OPT_gcc_toolchain, ids::OPT_gcc_install_dir_EQ,
               ids::OPT_faligned_new_EQ, ids::OPT_fno_unsigned_char, ids::OPT_fcheck_new);
}

/// Whether the argument decides what is written, or would spoil the output of -E.
bool shapesOutput(const Arg& arg) {
  return isAny(arg, ids::OPT_o, ids::OPT_Action_Group, ids::OPT_M_Group, ids::OPT_d_Group, ids::OPT_save_temps_EQ,
               ids::OPT_C, ids::OPT_CC, ids::OPT_fdirectives_only) ||
         (isAny(arg, ids::OPT_Wp_COMMA) && arg.getNumValues() > 0 && StringRef(arg.getValue()).starts_with("-M"));
}

/// Calls `visit` with each argument and the words that it was made from. The argument is null if only GCC knows how to
/// read it. Returns false if the last one lacks its value.
bool forEachArgument(Words words, llvm::function_ref<void(const Arg*, Words)> visit) {
  const llvm::opt::InputArgList list(words.begin(), words.end());
  for (unsigned index = 0; index < words.size();) {
    const unsigned start = index;
    std::unique_ptr<Arg> arg;
    if (llvm::is_contained(kGccOptionsWithValue, StringRef(words[index]))) {
      index += 2;
    } else {
      arg = compat::driver::getDriverOptTable().ParseOneArg(list, index, llvm::opt::Visibility(ids::ClangOption));
    }
    if (index > words.size()) return false;
    visit(arg.get(), words.slice(start, index - start));
  }
  return true;
}

class Parser {
 public:
  explicit Parser(CompilerCommand& command) : command_(command) {}

  void parse(Words words) {
    const bool complete = forEachArgument(words, [&](const Arg* arg, Words spelling) {
      if (arg) {
        readFiles(*arg);
        readBehaviour(*arg);
        readMeaning(*arg, spelling);
      }
      if (!arg || !(shapesOutput(*arg) || isAny(*arg, ids::OPT_INPUT, ids::OPT_x, ids::OPT__DASH_DASH))) {
        llvm::append_range(command_.settings, spelling);
      }
    });
    std::vector<const char*> forwarded;
    for (const std::string& word : forwarded_) forwarded.push_back(word.c_str());
    forEachArgument(forwarded, [&](const Arg* arg, Words spelling) {
      if (arg) readMeaning(*arg, spelling);
    });

    if (inputs_ > 0 && llvm::count_if(command_.units, [](const Unit& unit) { return unit.isHeader(); }) == inputs_) {
      stopAt(Goal::Compile);
    }
    if (!complete || inputs_ == 0) stopAt(Goal::Inspect);
  }

 private:
  void stopAt(Goal goal) { command_.goal = std::min(command_.goal, goal); }

  void readFiles(const Arg& arg) {
    if (isAny(arg, ids::OPT_INPUT, ids::OPT__DASH_DASH)) {
      for (const StringRef file : arg.getValues()) addInput(file);
    } else if (isAny(arg, ids::OPT_l, ids::OPT_Wl_COMMA, ids::OPT_Xlinker)) {
      ++inputs_;
    } else if (isAny(arg, ids::OPT_x)) {
      language_ = arg.getValue();
    } else if (isAny(arg, ids::OPT_o)) {
      command_.output = arg.getValue();
    } else if (isAny(arg, ids::OPT_MF)) {
      command_.depfile = arg.getValue();
    } else if (isAny(arg, ids::OPT_MD, ids::OPT_MMD)) {
      command_.writesDepfile = true;
    } else if (isAny(arg, ids::OPT_Wp_COMMA, ids::OPT_Xpreprocessor, ids::OPT_Xclang)) {
      llvm::append_range(forwarded_, arg.getValues());
      if (arg.getNumValues() > 1 && (arg.containsValue("-MD") || arg.containsValue("-MMD"))) {
        command_.writesDepfile = true;
        command_.depfile = arg.getValue(1);
      }
    }
  }

  void readBehaviour(const Arg& arg) {
    if (isAny(arg, ids::OPT_E, ids::OPT_M, ids::OPT_MM, ids::OPT__HASH_HASH_HASH)) {
      stopAt(Goal::Inspect);
      command_.onlyPreprocesses |= isAny(arg, ids::OPT_E);
    } else if (isAny(arg, ids::OPT_c, ids::OPT_S, ids::OPT_fsyntax_only, ids::OPT__precompile, ids::OPT_emit_ast,
                     ids::OPT__analyze, ids::OPT_r)) {
      stopAt(Goal::Compile);
    } else if (isAny(arg, ids::OPT_MP)) {
      command_.phonyTargets = true;
    } else if (isAny(arg, ids::OPT_nostdlib, ids::OPT_nodefaultlibs)) {
      command_.linksDefaultLibraries = false;
    } else if (isAny(arg, ids::OPT_finput_charset_EQ)) {
      command_.convertsInput = true;
    } else if (isAny(arg, ids::OPT_fcolor_diagnostics, ids::OPT_fno_color_diagnostics)) {
      command_.colorDiagnostics = isAny(arg, ids::OPT_fcolor_diagnostics);
    } else if (isAny(arg, ids::OPT_fdiagnostics_color_EQ) && !arg.containsValue("auto")) {
      command_.colorDiagnostics = arg.containsValue("always");
    }
  }

  void readMeaning(const Arg& arg, Words spelling) {
    if (mayChangeArithmetic(spelling.front())) llvm::append_range(command_.arithmeticOptions, spelling);
    if (isAny(arg, ids::OPT_include)) {
      // Given a plain -include, Clang's driver would prefer a precompiled header, in which no marks can be seen.
      command_.preprocessorFlags.insert(command_.preprocessorFlags.end(),
                                        {"-Xclang", "-include", "-Xclang", arg.getValue()});
    } else if (isAny(arg, ids::OPT_include_pch)) {
      command_.precompiledHeader = arg.getValue();
    } else if (isPreprocessorFlag(arg)) {
      llvm::append_range(command_.preprocessorFlags, spelling);
    } else if (isAny(arg, ids::OPT_std_EQ)) {
      command_.standards.push_back(std::string("-std=") + arg.getValue());
    } else if (isAny(arg, ids::OPT_ansi)) {
      command_.standards.emplace_back("-ansi");
    } else if (isDialectOption(arg) && !shapesOutput(arg)) {
      command_.dialectOptions.emplace_back(spelling.begin(), spelling.end());
    }
  }

  void addInput(StringRef file) {
    ++inputs_;
    const StringRef language = language_ == "none" ? languageOf(file) : language_;
    if (file != "-" && llvm::is_contained({"c", "c++", "c-header", "c++-header"}, language)) {
      command_.units.push_back({file.str(), language.str()});
    }
  }

  [[nodiscard]] StringRef languageOf(StringRef file) const {
    const bool cxxDriver = path::filename(command_.compiler).contains("++");
    const StringRef extension = path::extension(file);
    if (extension == ".c") return cxxDriver ? "c++" : "c";
    if (extension == ".h") return cxxDriver ? "c++-header" : "c-header";
    if (llvm::is_contained({".cc", ".cp", ".cpp", ".cxx", ".c++", ".C", ".CPP"}, extension)) return "c++";
    return llvm::is_contained({".hh", ".hp", ".hpp", ".hxx", ".h++", ".H", ".HPP", ".tcc"}, extension) ? "c++-header"
                                                                                                       : "";
  }

  CompilerCommand& command_;
  Arguments forwarded_;  ///< The words inside -Wp, -Xpreprocessor and -Xclang.
  StringRef language_ = "none";
  int inputs_ = 0;
};

/// A database that was recorded from a build may have our own launcher too.
llvm::ArrayRef<std::string> withoutWrappers(llvm::ArrayRef<std::string> words) {
  const bool isLauncher = path::filename(words[0]) == "memoize-cc";
  if (!isLauncher && !llvm::is_contained(kWrappers, path::filename(words[0]))) return words;
  std::size_t next = 1;
  while (isLauncher && next < words.size() && words[next].starts_with('-')) {
    next += words[next] == "-p" || words[next] == "--function" ? 2 : 1;
  }
  return next < words.size() && !words[next].starts_with('-') ? withoutWrappers(words.drop_front(next)) : words;
}

}  // namespace

llvm::Expected<CompilerCommand> parseCompilerCommand(llvm::ArrayRef<std::string> all, StringRef directory) {
  const llvm::ArrayRef<std::string> words = withoutWrappers(all);
  llvm::SmallVector<const char*> arguments;
  for (const std::string& word : words.drop_front()) arguments.push_back(word.c_str());
  llvm::BumpPtrAllocator allocator;
  llvm::cl::ExpansionContext responseFiles(allocator, llvm::cl::TokenizeGNUCommandLine);
  if (llvm::Error error = responseFiles.setCurrentDir(directory).expandResponseFiles(arguments)) return error;

  CompilerCommand command;
  command.directory = directory;
  command.compiler = words.front();
  command.words = all.drop_back(words.size() - 1);
  llvm::append_range(command.words, arguments);
  Parser(command).parse(arguments);
  return command;
}

std::string standardFor(const CompilerCommand& command, const Unit& unit) {
  for (const StringRef standard : llvm::reverse(command.standards)) {
    if (standard == "-ansi" || standard.contains("++") == unit.isCxx()) return standard.str();
  }
  return "";
}

std::string depfileFor(const CompilerCommand& command, const Unit& unit) {
  if (!command.writesDepfile) return "";
  if (!command.depfile.empty()) return command.depfile;
  llvm::SmallString<128> name(command.output.empty() ? path::filename(unit.file) : command.output);
  path::replace_extension(name, "d");
  return std::string(name);
}

Arguments preprocessorFor(const CompilerCommand& command, const Unit& unit) {
  Arguments words = {command.compiler};
  llvm::append_range(words, command.settings);
  words.insert(words.end(), {"-E", "-P", "-w", "-x", unit.language, unit.file});
  return words;
}

bool forcesInclusionOf(const CompilerCommand& command, StringRef header) {
  return llvm::any_of(command.preprocessorFlags,
                      [&](const std::string& flag) { return realPath(flag, command.directory) == header; });
}

}  // namespace memoize
