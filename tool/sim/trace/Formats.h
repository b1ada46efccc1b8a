// The reader of each format.
#pragma once

#include "sim/trace/Input.h"
#include "sim/trace/Trace.h"

namespace memoize {

inline constexpr std::size_t kLongestLine = 64 << 10;
/// Names are the only text of a trace that stays in memory.
inline constexpr std::size_t kMostNameBytes = 64 << 20;
inline constexpr const char* kTooManyNames = "has names that together take more than the limit of 64 MB";
inline constexpr const char* kCutOff = "is cut off, and has been read up to the cut";

llvm::Expected<std::unique_ptr<Trace>> readMemoizeTrace(TraceInput input);
llvm::Expected<std::unique_ptr<Trace>> readTextTrace(TraceInput input);
llvm::Expected<std::unique_ptr<Trace>> readCsvTrace(TraceInput input);
llvm::Expected<std::unique_ptr<Trace>> readOracleTrace(TraceInput input);

/// Whether one of the first lines of the text names a column `key`.
bool hasCsvHeader(llvm::StringRef start);

}  // namespace memoize
