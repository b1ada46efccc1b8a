// Lets Clang read what GCC takes, where the two differ only in small ways.
#pragma once

#include <memory>

namespace clang {
class DiagnosticConsumer;
class DiagnosticsEngine;
class Preprocessor;
}  // namespace clang

namespace memoize {

/// Declares the types, macros and built-in functions that only GCC has, or that the C library gives only to GCC.
/// Call it before the main file is entered.
void declareGccNames(clang::Preprocessor& preprocessor);

/// Has `engine` forget the error for `__attribute__((malloc(free)))`, which only serves GCC's warnings. The result is
/// its new client, and passes all other diagnostics on to the old one.
std::unique_ptr<clang::DiagnosticConsumer> forgiveGccAttributes(clang::DiagnosticsEngine& engine);

}  // namespace memoize
