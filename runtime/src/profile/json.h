// The two kinds of JSON value that printf cannot be trusted with. The runtime can link no JSON library.

#pragma once

#include "profile/text.h"

namespace memoize::runtime {

// A byte that is not part of valid UTF-8 is taken for Latin-1.
void writeJsonString(Text& out, const char* text);

// A number that is not negative, with two decimals and a point whatever the locale.
void writeJsonDecimal(Text& out, double number);

}  // namespace memoize::runtime
