// Detects the format of a trace.
#include "sim/trace/Formats.h"

namespace memoize {
namespace {

using llvm::StringRef;

llvm::Expected<std::unique_ptr<Trace>> openIn(TraceInput input, TraceFormat format) {
  llvm::Expected<StringRef> start = input.peek(kLongestLine);
  if (!start) return start.takeError();
  for (const auto& [magic, packer] : {std::pair("\x28\xB5\x2F\xFD", "zstd"),
                                      {"\xFD"
                                       "7zXZ",
                                       "xz"},
                                      {"PK\3\4", "zip, as a workbook is"}}) {
    if (start->starts_with(magic))
      return input.fail(llvm::Twine("is packed with ") + packer + ": unpack it, or save it as CSV");
  }
  std::string name = StringRef(input.name()).lower();
  if (name.ends_with(".gz")) name.resize(name.size() - 3);
  const bool isWide = start->starts_with("\xFF\xFE") || start->starts_with("\xFE\xFF");
  const bool isNamedText = name.ends_with(".txt") || name.ends_with(".csv") || name.ends_with(".tsv");
  if (format == TraceFormat::Detect && start->starts_with("\x89MEM")) format = TraceFormat::Memoize;
  if (format == TraceFormat::Detect && !isNamedText &&
      (StringRef(name).contains("oraclegeneral") || (start->contains('\0') && !isWide)))
    format = TraceFormat::Oracle;
  if (format == TraceFormat::Memoize) return readMemoizeTrace(std::move(input));
  if (format == TraceFormat::Oracle) return readOracleTrace(std::move(input));

  if (llvm::Error error = input.decodeAsText()) return error;
  if (llvm::Error error = input.peek(kLongestLine).moveInto(*start)) return error;
  if (start->contains('\0'))
    return input.fail("has zero bytes, so it is not text in UTF-8: save it so, or give its --format");
  if (format == TraceFormat::Csv ||
      (format == TraceFormat::Detect && (name.ends_with(".csv") || name.ends_with(".tsv") || hasCsvHeader(*start))))
    return readCsvTrace(std::move(input));
  const StringRef first = start->ltrim().split('\n').first;
  if (format == TraceFormat::Detect && first.starts_with("{\"version\""))
    return input.fail("holds statistics, which 'memoize report' reads: record a trace with MEMOIZE_TRACE");
  const bool hasColumns = format == TraceFormat::Detect && first.trim().find_first_of(",;\t") != StringRef::npos;
  const std::string warning =
      input.describe("seems to have columns but none named 'key', so each whole line is taken for a key");
  llvm::Expected<std::unique_ptr<Trace>> trace = readTextTrace(std::move(input));
  if (trace && hasColumns) (*trace)->facts.warnings.push_back(warning);
  return trace;
}

}  // namespace

llvm::Expected<std::unique_ptr<Trace>> openTrace(const std::string& path, TraceFormat format) {
  llvm::Expected<TraceInput> input = TraceInput::open(path);
  if (!input) return input.takeError();
  return openIn(std::move(*input), format);
}

}  // namespace memoize
