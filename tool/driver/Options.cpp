#include "driver/Options.h"

#include <array>
#include <memory>

#include "llvm/Config/llvm-config.h"
#include "llvm/Option/ArgList.h"
#include "llvm/Option/OptTable.h"
#include "llvm/Support/raw_ostream.h"

namespace memoize {
namespace {

using llvm::opt::Arg;
using llvm::opt::Option;
using llvm::opt::OptTable;
using Mode = RewriterOptions::Mode;

/// An option's position in kOptions, counted from 1.
enum Id : std::uint8_t {
  None,
  Input,
  Unknown,
  All,
  Check,
  Diff,
  FunctionJoined,
  Function,
  Help,
  ShortHelp,
  InPlace,
  Json,
  Jobs,
  Output,
  Database,
  Version
};

enum Audience : std::uint8_t { Rewriter = 1, Launcher = 2, Both = Rewriter | Launcher };

constexpr std::array<llvm::StringLiteral, 1> kShort = {"-"};
constexpr std::array<llvm::StringLiteral, 1> kLong = {"--"};

constexpr OptTable::Info option(Id id, llvm::StringLiteral name, Option::OptionClass kind, Audience audience,
                                const char* help = nullptr, const char* value = nullptr, Id aliasOf = None) {
  llvm::ArrayRef<llvm::StringLiteral> prefixes;
  if (!name.empty()) prefixes = name.data()[1] == '-' ? kLong : kShort;
  const auto kindCode = static_cast<unsigned char>(kind);
  return {prefixes, name, help, {}, value, id, kindCode, 0, 0, audience, None, aliasOf, nullptr, nullptr};
}

/// OptTable searches by halves: names are in alphabetical order, but a name comes after those that it is a prefix of.
constexpr std::array kOptions = {
    option(Input, "", Option::InputClass, Both),
    option(Unknown, "", Option::UnknownClass, Both),
    option(All, "--all", Option::FlagClass, Both, "Also take every unmarked function that is shown safe"),
    option(Check, "--check", Option::FlagClass, Rewriter, "Print the verdicts and write nothing"),
    option(Diff, "--diff", Option::FlagClass, Rewriter, "Print the changes as a unified diff"),
    option(FunctionJoined, "--function=", Option::JoinedClass, Both, nullptr, nullptr, Function),
    option(Function, "--function", Option::SeparateClass, Both, "Treat NAME as marked; may be repeated", "NAME"),
    option(Help, "--help", Option::FlagClass, Both, "Print this help"),
    option(ShortHelp, "-h", Option::FlagClass, Both, nullptr, nullptr, Help),
    option(InPlace, "-i", Option::FlagClass, Rewriter, "Rewrite the files in place"),
    option(Json, "--json", Option::FlagClass, Rewriter, "Print the verdicts as JSON"),
    option(Jobs, "-j", Option::JoinedOrSeparateClass, Rewriter, "Use N threads (default: one per processor)", "N"),
    option(Output, "-o", Option::SeparateClass, Rewriter, "Write a mirror of the sources into DIR", "DIR"),
    option(Database, "-p", Option::SeparateClass, Both, "Read the program's files from DIR/compile_commands.json",
           "DIR"),
    option(Version, "--version", Option::FlagClass, Both, "Print the version"),
};

struct Manual {
  const char* name;
  Audience audience;
  const char* usage;
  const char* summary;
};

constexpr Manual kRewriterManual = {"memoize-rewrite", Rewriter,
                                    "memoize-rewrite [options] [files...] [-- compiler flags]",
                                    "Memoizes the marked functions of C and C++ sources.\n"
                                    "Given one file and none of -o, -i, --diff and --check, prints the result.\n"
                                    "Exit status: 0 done, 1 refusal or bad input, 2 wrong usage."};
constexpr Manual kLauncherManual = {"memoize-cc", Launcher, "memoize-cc [options] COMPILER [compiler arguments]",
                                    "Runs GCC or Clang with the marked functions memoized, and links the runtime.\n"
                                    "Exit status: the compiler's, or 1 refusal or bad input, 2 wrong usage."};

/// Takes arguments one at a time, and keeps the options that both commands have.
class Reader {
 public:
  Reader(const Manual& manual, llvm::ArrayRef<const char*> arguments, CommonOptions& common)
      : manual_(manual), arguments_(arguments), list_(arguments.begin(), arguments.end()), common_(common) {}

  [[nodiscard]] bool done() const { return index_ >= arguments_.size() || !common_.reply.empty(); }
  [[nodiscard]] bool atSeparator() const { return llvm::StringRef(arguments_[index_]) == "--"; }
  [[nodiscard]] llvm::ArrayRef<const char*> rest() const { return arguments_.drop_front(index_); }

  llvm::Expected<std::unique_ptr<Arg>> next() {
    const std::string word = arguments_[index_];
    std::unique_ptr<Arg> arg = table_.ParseOneArg(list_, index_, visibility());
    if (!arg || llvm::is_contained(arg->getValues(), llvm::StringRef())) {
      return llvm::createStringError(word.empty() ? "an argument is empty" : "'" + word + "' needs a value");
    }
    switch (arg->getOption().getID()) {
      case Unknown: return unknown(word);
      case All: common_.selection.all = true; break;
      case Function: common_.selection.functions.emplace_back(arg->getValue()); break;
      case Database: common_.database = arg->getValue(); break;
      case Help: common_.reply = help(); break;
      case Version:
        common_.reply = std::string(manual_.name) + " " MEMOIZE_VERSION " (Clang " LLVM_VERSION_STRING ")\n";
        break;
      default: break;
    }
    return arg;
  }

 private:
  [[nodiscard]] llvm::opt::Visibility visibility() const { return llvm::opt::Visibility(manual_.audience); }

  [[nodiscard]] std::string help() const {
    std::string text;
    llvm::raw_string_ostream out(text);
    table_.printHelp(out, manual_.usage, manual_.summary, false, false, visibility());
    return text;
  }

  [[nodiscard]] llvm::Error unknown(const std::string& word) const {
    std::string advice = manual_.audience == Rewriter ? "compiler flags go after '--'" : "the compiler comes first";
    if (std::string nearest; table_.findNearest(word, nearest, visibility(), /*MinimumLength=*/3) <= 2) {
      advice = "did you mean '" + nearest + "'?";
    }
    return llvm::createStringError("unknown option '" + word + "': " + advice);
  }

  struct Table : llvm::opt::GenericOptTable {
    Table() : GenericOptTable(kOptions) {}
  };

  const Manual& manual_;
  Table table_;
  llvm::ArrayRef<const char*> arguments_;
  llvm::opt::InputArgList list_;
  CommonOptions& common_;
  unsigned index_ = 0;
};

llvm::Error setMode(RewriterOptions& options, Mode mode) {
  if (options.mode != Mode::Print && options.mode != mode) {
    return llvm::createStringError("choose one of -o, -i, --diff and --check");
  }
  options.mode = mode;
  return llvm::Error::success();
}

llvm::Error apply(const Arg& arg, RewriterOptions& options) {
  switch (arg.getOption().getID()) {
    case Input: options.files.emplace_back(arg.getValue()); break;
    case Json: options.json = true; break;
    case Check: return setMode(options, Mode::Check);
    case Diff: return setMode(options, Mode::Diff);
    case InPlace: return setMode(options, Mode::InPlace);
    case Output: options.outputDirectory = arg.getValue(); return setMode(options, Mode::Mirror);
    case Jobs:
      if (llvm::StringRef(arg.getValue()).getAsInteger(10, options.jobs) || options.jobs == 0) {
        return llvm::createStringError("-j needs a positive number, not '" + llvm::Twine(arg.getValue()) + "'");
      }
      break;
    default: break;
  }
  return llvm::Error::success();
}

}  // namespace

llvm::Expected<RewriterOptions> parseRewriterOptions(llvm::ArrayRef<const char*> arguments) {
  RewriterOptions options;
  Reader reader(kRewriterManual, arguments, options);
  while (!reader.done() && !reader.atSeparator()) {
    auto arg = reader.next();
    if (!arg) return arg.takeError();
    if (llvm::Error error = apply(**arg, options)) return error;
  }
  if (!options.reply.empty()) return options;
  if (!reader.done()) options.compilerFlags.assign(reader.rest().begin() + 1, reader.rest().end());

  if (options.files.empty() && options.database.empty()) {
    return llvm::createStringError("no input: name a source file, or a build directory with -p");
  }
  if (options.json && options.mode == Mode::Diff) {
    return llvm::createStringError("--json and --diff would both print to standard output");
  }
  if (options.json && options.mode == Mode::Print) options.mode = Mode::Check;
  if (options.mode == Mode::Print && options.files.size() != 1) {
    return llvm::createStringError("only one file can be printed: for several, choose -o, -i, --diff or --check");
  }
  return options;
}

llvm::Expected<LauncherOptions> parseLauncherOptions(llvm::ArrayRef<const char*> arguments) {
  LauncherOptions options;
  Reader reader(kLauncherManual, arguments, options);
  while (!reader.done() && !reader.atSeparator() && reader.rest().front()[0] == '-') {
    if (auto arg = reader.next(); !arg) return arg.takeError();
  }
  if (!options.reply.empty()) return options;
  const auto command = reader.rest().drop_front(!reader.done() && reader.atSeparator() ? 1 : 0);
  if (command.empty()) return llvm::createStringError("no compiler: write, for example, 'memoize-cc g++ main.cpp'");
  options.command.assign(command.begin(), command.end());
  return options;
}

}  // namespace memoize
