// The transcript of how code is compiled.
#include "analysis/ast/Types.h"
#include "analysis/fingerprint/Transcript.h"
#include "clang/AST/Attr.h"
#include "clang/Basic/SourceManager.h"
#include "llvm/ADT/StringExtras.h"

namespace memoize {

using namespace clang;

namespace {

std::string digestOf(StringRef text) { return llvm::toHex(llvm::BLAKE3::hash<16>(llvm::arrayRefFromStringRef(text))); }

/// Whether `start` is that of one of the function's declarations.
bool startsDeclarationOf(SourceLocation start, const FunctionDecl& function, const Scan& scan) {
  const SourceManager& sources = function.getASTContext().getSourceManager();
  return llvm::any_of(function.getTemplateInstantiationPattern() ? patternOf(function).redecls() : function.redecls(),
                      [&](const FunctionDecl* one) {
                        const SourceLocation name = sources.getExpansionLoc(one->getLocation());
                        if (name.isInvalid()) return false;
                        const auto next = llvm::partition_point(scan.statementStarts, [&](SourceLocation other) {
                          return !sources.isBeforeInTranslationUnit(name, other);
                        });
                        return next != scan.statementStarts.begin() && *std::prev(next) == start;
                      });
}

std::uint64_t statementsBefore(SourceLocation place, const Stmt* body, const SourceManager& sources) {
  std::uint64_t count = 0;
  walk(body, [&](const Stmt& part) {
    const bool isEarlier = part.getBeginLoc().isValid() &&
                           sources.isBeforeInTranslationUnit(sources.getExpansionLoc(part.getBeginLoc()), place);
    count += isEarlier ? 1 : 0;
    return isEarlier;
  });
  return count;
}

}  // namespace

void Transcript::build() {
  std::string& digits = builds_[unit_];
  if (digits.empty()) digits = digestOf(program_.linker().unitOf(*unit_).describeBuild());
  word(digits);
}

void Transcript::surroundings(const FunctionDecl& function) {
  build();
  if (const auto* target = function.getAttr<TargetAttr>()) word(target->getFeaturesStr());
  if (const auto* clones = function.getAttr<TargetClonesAttr>()) word(llvm::join(clones->featuresStrs(), ","));
  if (function.hasAttr<OptimizeNoneAttr>()) word("optnone");

  const SourceManager& sources = unit_->getSourceManager();
  const CharSourceRange body = sources.getExpansionRange(function.getBody()->getSourceRange());
  if (body.isInvalid()) return;
  const Scan& scan = program_.linker().unitOf(*unit_).scan;
  std::vector<std::string> inForce;
  std::vector<std::size_t> pushed;
  for (const Directive& directive : scan.directives) {
    const SourceLocation place = sources.getExpansionLoc(directive.location);
    if (sources.isBeforeInTranslationUnit(body.getEnd(), place)) break;
    if (!sources.isBeforeInTranslationUnit(place, body.getBegin())) {
      inForce.push_back(directive.text + std::to_string(statementsBefore(place, function.getBody(), sources)));
    } else if (directive.text.starts_with("GCC push_options")) {
      pushed.push_back(inForce.size());
    } else if (directive.text.starts_with("GCC pop_options") && !pushed.empty()) {
      // It restores only GCC's own options.
      const auto since = inForce.begin() + static_cast<std::ptrdiff_t>(pushed.back());
      inForce.erase(
          std::remove_if(since, inForce.end(), [](const std::string& text) { return text.starts_with("GCC "); }),
          inForce.end());
      pushed.pop_back();
    } else if (directive.carriesOn ||
               (directive.text.starts_with("optimize ") && startsDeclarationOf(place, function, scan))) {
      inForce.push_back(directive.text);
    }
  }
  for (const std::string& text : inForce) word(text);
}

/// System headers are read as Clang sees them, so of one that asks which compiler this is, all the text counts.
void Transcript::header(SourceLocation location) {
  const SourceManager& sources = unit_->getSourceManager();
  const SourceLocation place = sources.getSpellingLoc(location);
  if (place.isInvalid() || !sources.isInSystemHeader(place) ||
      !headers_.insert({unit_, sources.getFileID(place)}).second)
    return;
  const StringRef name = sources.getFilename(place);
  const StringRef text = sources.getBufferData(sources.getFileID(place));
  const bool isOfUsers =
      !name.empty() && !name.starts_with(MEMOIZE_CLANG_RESOURCE_DIR) && !name.contains("include/memoize/");
  if (isOfUsers && (text.contains("__clang") || text.contains("__GNUC"))) word(digestOf(text));
}

}  // namespace memoize
