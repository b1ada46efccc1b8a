#include "driver/parse/GccDialect.h"

#include <string>

#include "clang/Basic/DiagnosticSema.h"
#include "clang/Basic/TargetInfo.h"
#include "clang/Lex/Preprocessor.h"

namespace memoize {
namespace {

using namespace clang;

/// What follows counts as a system header.
constexpr const char* kCommon = R"(# 1 "<built-in>" 3
#define __memoize_CMPLX(x, y) __builtin_complex((double)(x), (double)(y))
#define __memoize_CMPLXF(x, y) __builtin_complex((float)(x), (float)(y))
#define __memoize_CMPLXL(x, y) __builtin_complex((long double)(x), (long double)(y))
int __builtin_va_arg_pack(void);
int __builtin_va_arg_pack_len(void);
)";

/// The C library gives Clang the same names for all but _Float128, if one of its headers is included.
constexpr const char* kX86 = R"(
typedef float _Float32;
typedef double _Float64;
typedef double _Float32x;
typedef long double _Float64x;
typedef long double __float80;
typedef __float128 _Float128;
#define __builtin_infq __builtin_inff128
#define __builtin_huge_valq __builtin_huge_valf128
#define __builtin_nanq __builtin_nanf128
#define __builtin_fabsq __builtin_fabsf128
#define __builtin_copysignq __builtin_copysignf128
)";

/// Defines CMPLX and its like along with the rest of <complex.h>. Without that header the names are the user's.
class ComplexMacros final : public PPCallbacks {
 public:
  explicit ComplexMacros(Preprocessor& preprocessor) : preprocessor_(preprocessor) {}

  void MacroDefined(const Token& name, const MacroDirective* /*directive*/) override {
    if (!name.getIdentifierInfo()->isStr("_Complex_I") || !preprocessor_.isMacroDefined("__USE_ISOC11")) return;
    for (const std::string macro : {"CMPLX", "CMPLXF", "CMPLXL"}) {
      preprocessor_.appendDefMacroDirective(
          preprocessor_.getIdentifierInfo(macro),
          preprocessor_.getMacroInfo(preprocessor_.getIdentifierInfo("__memoize_" + macro)), name.getLocation());
    }
  }

 private:
  Preprocessor& preprocessor_;
};

class Forgiver final : public DiagnosticConsumer {
 public:
  explicit Forgiver(DiagnosticsEngine& engine) : engine_(engine), next_(*engine.getClient()) {}

  void BeginSourceFile(const LangOptions& language, const Preprocessor* preprocessor) override {
    next_.BeginSourceFile(language, preprocessor);
  }
  void EndSourceFile() override { next_.EndSourceFile(); }

  void HandleDiagnostic(DiagnosticsEngine::Level level, const Diagnostic& diagnostic) override {
    if (isAboutMalloc(diagnostic)) {
      // Clang has dropped the attribute, and kept the declaration.
      if (getNumErrors() == 0) engine_.Reset(/*soft=*/true);
      isForgiving_ = true;
    } else if (level != DiagnosticsEngine::Note || !isForgiving_) {
      isForgiving_ = false;
      DiagnosticConsumer::HandleDiagnostic(level, diagnostic);
      next_.HandleDiagnostic(level, diagnostic);
    }
  }

 private:
  static bool isAboutMalloc(const Diagnostic& diagnostic) {
    if (diagnostic.getID() != diag::err_attribute_wrong_number_arguments) return false;
    llvm::SmallString<64> text;
    diagnostic.FormatDiagnostic(text);
    return text.starts_with("'malloc'") || text.starts_with("'__malloc__'");
  }

  DiagnosticsEngine& engine_;
  DiagnosticConsumer& next_;
  bool isForgiving_ = false;  ///< The notes that follow belong to a forgotten error.
};

}  // namespace

void declareGccNames(Preprocessor& preprocessor) {
  const TargetInfo& target = preprocessor.getTargetInfo();
  const bool hasX86Types = target.getTriple().isX86() && target.hasFloat128Type();
  preprocessor.setPredefines(std::string(kCommon) + (hasX86Types ? kX86 : "") + preprocessor.getPredefines());
  preprocessor.addPPCallbacks(std::make_unique<ComplexMacros>(preprocessor));
}

std::unique_ptr<DiagnosticConsumer> forgiveGccAttributes(DiagnosticsEngine& engine) {
  auto forgiver = std::make_unique<Forgiver>(engine);
  engine.setClient(forgiver.get(), /*ShouldOwnClient=*/false);
  return forgiver;
}

}  // namespace memoize
