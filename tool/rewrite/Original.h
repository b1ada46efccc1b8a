// The declaration of the function that gets the user's body, and calls to it.
#pragma once

#include <string>
#include <string_view>

#include "plan/Outline.h"

namespace memoize {

/// A declaration of `declarator`, or without one the type alone.
std::string declare(const TypeName& type, std::string_view declarator);

/// `static long original_fib(int n)`
std::string siblingHead(const Outline& outline);

/// `auto original_at = [&]() -> double`
std::string closureHead(const Outline& outline);

/// The parameter list of a generated lambda that takes no arguments.
std::string emptyParameters(const Outline& outline);

/// The variable `name` as an rvalue, unless it is an lvalue reference.
std::string moved(const std::string& name);

/// `n, k`
std::string argumentsOfOriginal(const Outline& outline);

std::string callOfOriginal(const Outline& outline);

}  // namespace memoize
