// Quantities as people read them, in about three digits.
#pragma once

#include <string>

namespace memoize {

std::string showBytes(double bytes);      ///< "1.50 MB", in powers of 1,024
std::string showSeconds(double seconds);  ///< "12.3 ms"
std::string showCount(double count);      ///< "999", "12.3k"
std::string showJoules(double joules);
std::string showGrams(double grams);
std::string showPercent(double fraction);  ///< "99.09%"

}  // namespace memoize
