#include "driver/Diagnostics.h"

#include "clang/AST/ASTContext.h"
#include "clang/Frontend/TextDiagnostic.h"

namespace memoize {

std::string format(const Problem& problem, const ClauseSlot& slot, bool color) {
  std::string text;
  llvm::raw_string_ostream out(text);
  out.enable_colors(color);
  const auto options = llvm::makeIntrusiveRefCnt<clang::DiagnosticOptions>();
  options->ShowColors = color;
  options->ShowNoteIncludeStack = false;
  const auto emit = [&](Site site, clang::DiagnosticsEngine::Level level, const std::string& message,
                        llvm::ArrayRef<clang::FixItHint> hints) {
    if (site.location == 0) site = problem.site;
    const clang::FullSourceLoc location(clang::SourceLocation::getFromRawEncoding(site.location),
                                        site.unit->getSourceManager());
    clang::TextDiagnostic(out, site.unit->getLangOpts(), options.get())
        .emitDiagnostic(location, level, message, {}, hints);
  };

  emit(problem.site, clang::DiagnosticsEngine::Error, problem.message, {});
  for (const Problem::Note& note : problem.notes) emit(note.site, clang::DiagnosticsEngine::Note, note.text, {});
  if (problem.clause.empty()) return text;
  std::vector<clang::FixItHint> hints;
  if (slot.location.isValid())
    hints.push_back(clang::FixItHint::CreateInsertion(slot.location, slot.before + problem.clause + slot.after));
  emit({problem.site.unit, slot.location.getRawEncoding()}, clang::DiagnosticsEngine::Note,
       "add " + quoted(problem.clause) + " " + problem.when, hints);
  return text;
}

}  // namespace memoize
