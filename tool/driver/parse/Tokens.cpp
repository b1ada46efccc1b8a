#include "driver/parse/Tokens.h"

#include "clang/Lex/Lexer.h"

namespace memoize {

std::vector<llvm::StringRef> tokensOf(llvm::StringRef text) {
  clang::LangOptions language;
  language.CPlusPlus = language.CPlusPlus11 = language.CPlusPlus14 = true;
  language.LineComment = language.Digraphs = language.RawStringLiterals = true;
  clang::Lexer lexer(clang::SourceLocation(), language, text.begin(), text.begin(), text.end());
  std::vector<llvm::StringRef> tokens;
  for (clang::Token token; lexer.LexFromRawLexer(token), token.isNot(clang::tok::eof);) {
    const char* start = lexer.getBufferLocation() - token.getLength();
    const bool startsDirective = token.is(clang::tok::hash) && token.isAtStartOfLine();
    if (startsDirective) lexer.setParsingPreprocessorDirective(true);
    // Any other "#" would look like the start of a directive.
    if (token.is(clang::tok::hash) && !startsDirective) continue;
    tokens.emplace_back(start, token.is(clang::tok::eod) ? 0 : token.getLength());
  }
  return tokens;
}

}  // namespace memoize
