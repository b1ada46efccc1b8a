#include "driver/Diagnostics.h"

#include "clang/AST/ASTContext.h"
#include "clang/Basic/FileManager.h"
#include "clang/Basic/SourceManager.h"
#include "clang/Frontend/TextDiagnostic.h"
#include "clang/Frontend/TextDiagnosticPrinter.h"
#include "support/Compat.h"

namespace memoize {
namespace {

struct Style {
  explicit Style(bool color) { options->ShowColors = color; }

  const compat::DiagnosticOptionsOwner<clang::DiagnosticOptions> options{new clang::DiagnosticOptions};
};

struct Printer final : Style, clang::TextDiagnosticPrinter {
  Printer(llvm::raw_ostream& out, bool color) : Style(color), TextDiagnosticPrinter(out, compat::passed(options)) {}
};

}  // namespace

std::unique_ptr<clang::DiagnosticConsumer> printerTo(llvm::raw_ostream& out, bool color) {
  return std::make_unique<Printer>(out, color);
}

std::string format(const Problem& problem, const ClauseSlot& slot, bool color, bool isError) {
  std::string text;
  llvm::raw_string_ostream out(text);
  out.enable_colors(color);
  const Style style(color);
  style.options->ShowNoteIncludeStack = false;
  const auto emit = [&](Site site, clang::DiagnosticsEngine::Level level, const std::string& message,
                        llvm::ArrayRef<clang::FixItHint> hints) {
    if (site.location == 0) site = problem.site;
    const clang::FullSourceLoc location(clang::SourceLocation::getFromRawEncoding(site.location),
                                        site.unit->getSourceManager());
    clang::TextDiagnostic(out, site.unit->getLangOpts(), compat::passed(style.options))
        .emitDiagnostic(location, level, message, {}, hints);
  };

  emit(problem.site, isError ? clang::DiagnosticsEngine::Error : clang::DiagnosticsEngine::Note, problem.message, {});
  for (const Problem::Note& note : problem.notes) emit(note.site, clang::DiagnosticsEngine::Note, note.text, {});
  if (problem.clause.empty()) return text;
  std::vector<clang::FixItHint> hints;
  if (slot.location.isValid())
    hints.push_back(clang::FixItHint::CreateInsertion(slot.location, slot.before + problem.clause + slot.after));
  emit({problem.site.unit, slot.location.getRawEncoding()}, clang::DiagnosticsEngine::Note,
       "add " + quoted(problem.clause) + " " + problem.when, hints);
  return text;
}

std::string formatAsItem(const Problem& problem, std::size_t number) {
  const auto at = [](Site site) -> std::string {
    if (site.location == 0) return "";
    const clang::PresumedLoc place =
        site.unit->getSourceManager().getPresumedLoc(clang::SourceLocation::getFromRawEncoding(site.location));
    return place.isValid() ? place.getFilename() + (":" + std::to_string(place.getLine()) + ": ") : "";
  };
  const std::string label = "  " + std::to_string(number) + ". ";
  const std::string indent(label.size(), ' ');
  std::string text = label + at(problem.site) + problem.message + "\n";
  for (const Problem::Note& note : problem.notes) text += indent + at(note.site) + note.text + "\n";
  if (!problem.clause.empty()) text += indent + "add " + quoted(problem.clause) + " " + problem.when + "\n";
  return text;
}

Position positionOf(Site site) {
  const clang::SourceManager& sources = site.unit->getSourceManager();
  const clang::SourceLocation place = sources.getExpansionLoc(clang::SourceLocation::getFromRawEncoding(site.location));
  const clang::OptionalFileEntryRef file = sources.getFileEntryRefForID(sources.getFileID(place));
  return {file ? sources.getFileManager().getCanonicalName(*file).str() : "", sources.getExpansionLineNumber(place)};
}

}  // namespace memoize
