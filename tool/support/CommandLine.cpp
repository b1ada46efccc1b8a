#include "support/CommandLine.h"

#include "llvm/ADT/StringExtras.h"
#include "llvm/Config/llvm-config.h"
#include "llvm/Option/ArgList.h"
#include "llvm/Support/raw_ostream.h"
#include "support/Compat.h"

namespace memoize {
namespace {

using llvm::Error;
using llvm::StringRef;
using llvm::opt::Option;

/// Options are numbered by their position, from 1, and the table starts with these.
enum : std::uint8_t { Operand = 1, Unknown, FirstFlag };

/// OptTable searches by halves: names are in alphabetical order, but a name comes after those that it is a prefix of.
std::string sortKey(const Flag& flag) { return flag.name.ltrim('-').lower() + '\x7f'; }

std::vector<compat::OptionInfo> infosOf(llvm::ArrayRef<Flag> flags, compat::OptionNames& names) {
  std::vector<compat::OptionInfo> infos;
  const auto add = [&](llvm::StringLiteral name, Option::OptionClass kind, const char* help, const char* value) {
    compat::OptionInfo& info = infos.emplace_back(names.add(name));
    info.ID = infos.size();
    info.Kind = kind;
    info.HelpText = help;
    info.MetaVar = value;
    info.Visibility = llvm::opt::DefaultVis;
  };
  add("", Option::InputClass, nullptr, nullptr);
  add("", Option::UnknownClass, nullptr, nullptr);
  for (const Flag& flag : flags) {
    add(flag.name,
        !flag.value         ? Option::FlagClass
        : flag.name == "-j" ? Option::JoinedOrSeparateClass
                            : Option::SeparateClass,
        flag.help, flag.value);
  }
  return infos;
}

Error unknown(const Manual& manual, const compat::OptionTable& table, StringRef word) {
  std::string advice = manual.adviceOnUnknown ? std::string(": ") + manual.adviceOnUnknown : "";
  if (std::string nearest; table.findNearest(word, nearest, llvm::opt::Visibility(), /*MinimumLength=*/3) <= 2) {
    advice = ": did you mean '" + nearest + "'?";
  }
  return llvm::createStringError("unknown option '" + word + "'" + advice);
}

Error take(const Flag& flag, StringRef value) {
  return flag.value && value.empty() ? llvm::createStringError("'" + flag.name + "' needs a value") : flag.take(value);
}

}  // namespace

llvm::Expected<Reading> readCommandLine(Manual manual, llvm::ArrayRef<const char*> arguments) {
  bool wantsHelp = false;
  bool wantsVersion = false;
  manual.flags.push_back({"--help", nullptr, "Print this help", setTrue(wantsHelp)});
  manual.flags.push_back({"-h", nullptr, nullptr, setTrue(wantsHelp)});
  manual.flags.push_back({"--version", nullptr, "Print the version", setTrue(wantsVersion)});
  std::ranges::sort(manual.flags, {}, sortKey);
  compat::OptionNames names;
  const std::vector<compat::OptionInfo> infos = infosOf(manual.flags, names);
  const compat::OptionTable table(names, infos);
  const llvm::opt::InputArgList list(arguments.begin(), arguments.end());

  unsigned index = 0;
  while (index < arguments.size() && !wantsHelp && !wantsVersion) {
    const StringRef word = arguments[index];
    if (word == "--") return Reading{{}, arguments.drop_front(index + 1)};
    if (!word.starts_with('-') && !manual.takeOperand) break;
    if (word.empty()) return llvm::createStringError("an argument is empty");
    const auto joined = llvm::find_if(manual.flags, [&](const Flag& flag) {
      return flag.value && flag.name.starts_with("--") && word.starts_with((flag.name + "=").str());
    });
    if (joined != manual.flags.end()) {
      if (Error error = take(*joined, word.split('=').second)) return error;
      ++index;
      continue;
    }
    const std::unique_ptr<llvm::opt::Arg> arg = table.ParseOneArg(list, index);
    if (!arg) return llvm::createStringError("'" + word + "' needs a value");
    const unsigned id = arg->getOption().getID();
    if (id == Unknown || (id == Operand && !manual.takeOperand)) return unknown(manual, table, word);
    if (Error error = id == Operand ? manual.takeOperand(word)
                                    : take(manual.flags[id - FirstFlag], arg->getNumValues() ? arg->getValue() : ""))
      return error;
  }
  Reading reading = {{}, arguments.drop_front(index)};
  llvm::raw_string_ostream out(reading.reply);
  if (wantsHelp) table.printHelp(out, manual.usage, manual.summary);
  if (wantsVersion) out << manual.name << " " MEMOIZE_VERSION " (Clang " LLVM_VERSION_STRING ")\n";
  return reading;
}

Take setTrue(bool& flag) {
  return [&flag](StringRef /*value*/) {
    flag = true;
    return Error::success();
  };
}

Take setText(std::string& text) {
  return [&text](StringRef value) {
    text = value;
    return Error::success();
  };
}

Take addText(std::vector<std::string>& texts) {
  return [&texts](StringRef value) {
    texts.emplace_back(value);
    return Error::success();
  };
}

Take forEachItem(Take take) {
  return [take = std::move(take)](StringRef list) -> Error {
    for (const StringRef item : llvm::split(list, ',')) {
      if (Error error = take(item.trim())) return error;
    }
    return Error::success();
  };
}

Take setCount(llvm::StringLiteral option, unsigned& count) {
  return [option, &count](StringRef value) -> Error {
    if (!value.getAsInteger(10, count) && count != 0) return Error::success();
    return llvm::createStringError(option + " needs a positive number, not '" + value + "'");
  };
}

Take setPositive(llvm::StringLiteral option, double& number) {
  return [option, &number](StringRef value) -> Error {
    if (llvm::to_float(value, number) && number > 0 && number <= 1e12) return Error::success();
    return llvm::createStringError(option + " needs a positive number up to 1e12, not '" + value + "'");
  };
}

}  // namespace memoize
