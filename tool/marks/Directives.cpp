#include "marks/Directives.h"

#include <array>

#include "clang/Lex/Preprocessor.h"

namespace memoize {
namespace {

using clang::Token;
namespace tok = clang::tok;

constexpr std::array kCarryOn = {
    "STDC ",     "GCC optimize ",   "GCC target ",    "GCC push_options ",     "GCC pop_options ", "GCC reset_options ",
    "clang fp ", "clang optimize ", "float_control ", "scalar_storage_order ", "clang attribute "};
constexpr std::array kLocal = {"omp ", "acc ", "GCC ivdep ", "GCC unroll ", "clang loop ", "unroll ", "nounroll "};

class PragmaWatcher final : public clang::PPCallbacks {
 public:
  PragmaWatcher(clang::Preprocessor& preprocessor, std::vector<Directive>& directives)
      : preprocessor_(preprocessor), directives_(directives) {}

  void PragmaDirective(clang::SourceLocation location, clang::PragmaIntroducerKind introducer) override {
    if (introducer == clang::PIK___pragma) return;
    // For _Pragma too, the lexer stands before the pragma's first word.
    const auto& current = *static_cast<const clang::Lexer*>(preprocessor_.getCurrentLexer());
    const llvm::StringRef buffer = current.getBuffer();
    clang::Lexer lexer({}, preprocessor_.getLangOpts(), buffer.begin(), current.getBufferLocation(), buffer.end());
    lexer.setParsingPreprocessorDirective(true);
    std::string text;
    for (Token token; lexer.LexFromRawLexer(token), !token.isOneOf(tok::eod, tok::eof);) {
      text.append(lexer.getBufferLocation() - token.getLength(), token.getLength()) += ' ';
    }
    const auto begins = [&](const char* words) { return text.starts_with(words); };
    const bool carriesOn = llvm::any_of(kCarryOn, begins);
    const bool isUsers = !preprocessor_.getSourceManager().isInSystemHeader(location);
    if (isUsers ? carriesOn || llvm::any_of(kLocal, begins) : carriesOn && !begins("clang "))
      directives_.push_back({location, std::move(text), carriesOn});
  }

 private:
  clang::Preprocessor& preprocessor_;
  std::vector<Directive>& directives_;
};

}  // namespace

DirectiveWatcher::DirectiveWatcher(clang::Preprocessor& preprocessor, std::vector<Directive>& directives)
    : preprocessor_(preprocessor),
      directives_(directives),
      names_{preprocessor.getIdentifierInfo("optimize"), preprocessor.getIdentifierInfo("__optimize__"),
             preprocessor.getIdentifierInfo("scalar_storage_order")} {
  preprocessor.addPPCallbacks(std::make_unique<PragmaWatcher>(preprocessor, directives));
}

// Whatever looks like one of the attributes counts. The order of bytes acts wherever its type is used.
void DirectiveWatcher::watch(const Token& token, clang::SourceLocation statement) {
  if (token.is(tok::identifier) && llvm::is_contained(names_, token.getIdentifierInfo())) {
    const llvm::StringRef name = token.getIdentifierInfo()->getName().trim('_');
    attribute_ = {statement, name.str() + ' ', name != "optimize"};
  } else if (attribute_.text.empty()) {
    return;
  } else if (token.isLiteral() || token.isOneOf(tok::l_paren, tok::comma)) {
    attribute_.text += preprocessor_.getSpelling(token) + ' ';
  } else {
    Directive read = std::exchange(attribute_, {});
    const bool hasArguments =
        llvm::StringRef(read.text).split(' ').second.starts_with("( ") && !read.text.ends_with("( ");
    if (token.is(tok::r_paren) && hasArguments) directives_.push_back(std::move(read));
  }
}

}  // namespace memoize
