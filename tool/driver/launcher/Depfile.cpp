#include "driver/launcher/Depfile.h"

namespace memoize {
namespace {

/// As GCC escapes names, which Make and Ninja both read.
std::string escape(llvm::StringRef name) {
  std::string out;
  std::size_t backslashes = 0;
  for (const char c : name) {
    if (c == ' ' || c == '\t') out.append(backslashes + 1, '\\');
    if (c == '#') out += '\\';
    if (c == '$') out += '$';
    out += c;
    backslashes = c == '\\' ? backslashes + 1 : 0;
  }
  return out;
}

}  // namespace

std::string addPrerequisites(llvm::StringRef depfile, llvm::ArrayRef<std::string> files, bool phonyTargets) {
  std::size_t ruleEnd = depfile.find('\n');
  while (ruleEnd != llvm::StringRef::npos && depfile.take_front(ruleEnd).ends_with("\\")) {
    ruleEnd = depfile.find('\n', ruleEnd + 1);
  }
  std::string rule = depfile.take_front(ruleEnd).str();
  std::string rest = ruleEnd == llvm::StringRef::npos ? "\n" : depfile.drop_front(ruleEnd).str();
  for (const std::string& file : files) {
    rule += " \\\n " + escape(file);
    if (phonyTargets) rest += escape(file) + ":\n";
  }
  return rule + rest;
}

}  // namespace memoize
