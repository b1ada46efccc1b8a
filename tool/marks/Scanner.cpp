#include "marks/Scanner.h"

#include "clang/Lex/Pragma.h"
#include "clang/Lex/Preprocessor.h"

namespace memoize {
namespace {

using clang::CharSourceRange;
using clang::Token;
namespace tok = clang::tok;

int depthChange(const Token& token) {
  return static_cast<int>(token.isOneOf(tok::l_paren, tok::l_square)) -
         static_cast<int>(token.isOneOf(tok::r_paren, tok::r_square));
}

class Scanner final : public clang::PragmaHandler {
 public:
  Scanner(clang::Preprocessor& preprocessor, const clang::ASTContext& unit, Scan& scan)
      : PragmaHandler("memoize"),
        preprocessor_(preprocessor),
        sources_(preprocessor.getSourceManager()),
        unit_(unit),
        scan_(scan),
        directives_(preprocessor, scan.directives) {}

  void HandlePragma(clang::Preprocessor& /*preprocessor*/, clang::PragmaIntroducer introducer, Token& name) override {
    WrittenMark mark;
    mark.location = name.getLocation();
    Token token;
    // <tgmath.h> makes a macro of the first, and many programs of the second.
    llvm::SmallVector<clang::MacroInfo*, 2> hidden;
    for (const char* clause : {"round", "range"}) {
      clang::MacroInfo* macro = preprocessor_.getMacroInfo(preprocessor_.getIdentifierInfo(clause));
      if (macro && macro->isFunctionLike() && macro->isEnabled()) hidden.emplace_back(macro)->DisableMacro();
    }
    for (preprocessor_.Lex(token); token.isNot(tok::eod); preprocessor_.Lex(token)) mark.clauses.push_back(word(token));
    for (clang::MacroInfo* macro : hidden) macro->EnableMacro();
    if (introducer.Kind == clang::PIK_HashPragma) {
      mark.text = CharSourceRange::getCharRange(introducer.Loc, token.getLocation());
      mark.slot = {name.getEndLoc(), " ", ""};
    } else {
      mark.text = textOf(sources_.getImmediateExpansionRange(name.getLocation()).getAsRange());
    }
    add(std::move(mark));
  }

  void watch(const Token& token) {
    // The words of an OpenMP pragma come as tokens, and start no statement.
    if (token.isOneOf(tok::annot_pragma_openmp, tok::annot_pragma_openmp_end))
      inPragma_ = token.is(tok::annot_pragma_openmp);
    if (token.isAnnotation() || inPragma_) return;
    if (atStart_) scan_.statementStarts.push_back(sources_.getExpansionLoc(token.getLocation()));
    directives_.watch(token, scan_.statementStarts.back());
    atStart_ = token.isOneOf(tok::semi, tok::l_brace, tok::r_brace);

    for (std::size_t i = firstUnfinished_; i < scan_.marks.size(); ++i) {
      scan_.marks[i].following.push_back(token.getLocation());
    }
    if (atStart_) firstUnfinished_ = scan_.marks.size();

    if (attributes_.size() == 1 && token.isNot(tok::l_square)) attributes_.clear();
    if (attributes_.empty()) {
      if (token.isNot(tok::l_square)) return;
      depth_ = 0;
    }
    attributes_.push_back(token);
    depth_ += depthChange(token);
    if (depth_ == 0) readAttributes(std::exchange(attributes_, {}));
  }

 private:
  /// `all` runs from "[[" to "]]".
  void readAttributes(llvm::ArrayRef<Token> all) {
    if (all.size() < 5) return;
    const llvm::ArrayRef<Token> list = all.drop_front(2).drop_back(2);
    std::size_t start = 0;
    int depth = 0;
    for (std::size_t i = 0; i <= list.size(); ++i) {
      if (i < list.size() && (depth > 0 || list[i].isNot(tok::comma))) {
        depth += depthChange(list[i]);
        continue;
      }
      const llvm::ArrayRef<Token> attribute = list.slice(start, i - start);
      readAttribute(attribute, attribute.size() == list.size() ? all : attribute);
      start = i + 1;
    }
  }

  void readAttribute(llvm::ArrayRef<Token> attribute, llvm::ArrayRef<Token> toDelete) {
    if (attribute.empty() || attribute[0].isNot(tok::identifier)) return;
    if (!attribute[0].getIdentifierInfo()->isStr("memoize")) return;
    const bool hasClauses = attribute.size() > 1;
    if (hasClauses && (attribute.size() < 3 || attribute[1].isNot(tok::l_paren))) return;

    WrittenMark mark;
    mark.location = attribute[0].getLocation();
    mark.text = textOf({toDelete.front().getLocation(), toDelete.back().getLocation()});
    if (hasClauses) {
      for (const Token& token : attribute.drop_front(2).drop_back()) mark.clauses.push_back(word(token));
      mark.slot = {attribute.back().getLocation(), mark.clauses.empty() ? "" : ", ", ""};
    } else {
      mark.slot = {attribute[0].getEndLoc(), "(", ")"};
    }
    if (mark.slot.location.isMacroID()) mark.slot = {};
    add(std::move(mark));
  }

  /// The use of a macro that gives just these tokens, or else their place in its definition.
  [[nodiscard]] CharSourceRange textOf(clang::SourceRange tokens) const {
    const auto inFile = [&](clang::SourceRange range) {
      return clang::Lexer::makeFileCharRange(CharSourceRange::getTokenRange(range), sources_,
                                             preprocessor_.getLangOpts());
    };
    CharSourceRange text = inFile(tokens);
    if (text.isInvalid() && sources_.getFileID(tokens.getBegin()) == sources_.getFileID(tokens.getEnd())) {
      text = inFile({sources_.getSpellingLoc(tokens.getBegin()), sources_.getSpellingLoc(tokens.getEnd())});
    }
    const bool editable = text.isValid() && !sources_.isInSystemHeader(text.getBegin()) &&
                          sources_.getFileEntryRefForID(sources_.getFileID(text.getBegin()));
    return editable ? text : CharSourceRange();
  }

  [[nodiscard]] Word word(const Token& token) const {
    return {
        preprocessor_.getSpelling(token), {&unit_, token.getLocation().getRawEncoding()}, token.is(tok::identifier)};
  }

  void add(WrittenMark mark) {
    if (!atStart_) mark.statementStart = scan_.statementStarts.back();
    if (!sources_.isInSystemHeader(mark.location)) scan_.marks.push_back(std::move(mark));
  }

  clang::Preprocessor& preprocessor_;
  const clang::SourceManager& sources_;
  const clang::ASTContext& unit_;
  Scan& scan_;
  DirectiveWatcher directives_;
  llvm::SmallVector<Token, 16> attributes_;  ///< The tokens since an opening "[[".
  int depth_ = 0;
  bool atStart_ = true;
  bool inPragma_ = false;
  std::size_t firstUnfinished_ = 0;  ///< The marks from this one on still collect the tokens that follow them.
};

}  // namespace

void watchForMarks(clang::Preprocessor& preprocessor, const clang::ASTContext& unit, Scan& scan) {
  auto scanner = std::make_unique<Scanner>(preprocessor, unit, scan);
  preprocessor.setTokenWatcher([watcher = scanner.get()](const Token& token) { watcher->watch(token); });
  preprocessor.AddPragmaHandler(scanner.release());  // The preprocessor owns it.
}

}  // namespace memoize
