// libFuzzer's target for the readers of traces. Each input is read as it is, and again gzipped and in other stretches,
// which must change nothing. A recorded trace is also read with its checksums made right, so that its blocks can lie.

#include <zlib.h>

#include <cmath>
#include <cstring>

#include "profile/trace_format.h"
#include "readers.h"
#include "sim/trace/Rows.h"
#include "sim/trace/Trace.h"
#include "table/hash.h"

namespace memoize::fuzz {
namespace {

using llvm::StringRef;

template <class T>
void append(std::string& bytes, T value) {
  bytes.append(reinterpret_cast<const char*>(&value), sizeof value);
}

/// In one stored block, since to set up deflate takes longer than all the reading.
std::string gzipped(StringRef bytes) {
  std::string file("\x1F\x8B\x08\0\0\0\0\0\0\x03\x01", 11);
  append(file, static_cast<std::uint16_t>(bytes.size()));
  append(file, static_cast<std::uint16_t>(~bytes.size()));
  file += bytes;
  append(file, static_cast<std::uint32_t>(crc32_z(0, bytes.bytes_begin(), bytes.size())));
  append(file, static_cast<std::uint32_t>(bytes.size()));
  return file;
}

std::string withChecksums(std::string file) {
  runtime::TraceBlock block{};
  for (std::size_t at = sizeof(runtime::TraceHeader); at + sizeof block <= file.size();
       at += sizeof block + block.size) {
    std::memcpy(&block, &file[at], sizeof block);
    if (block.size > file.size() - at - sizeof block) break;
    block.checksum = runtime::hashBytes(&file[at + sizeof block], block.size, block.kind);
    std::memcpy(&file[at], &block, sizeof block);
  }
  return file;
}

void check(const Request& request, const TraceFacts& facts) {
  expect(request.table < facts.tables.size() && request.device < facts.devices.size(),
         "a request's function and device are listed");
  expect(std::isfinite(request.time) && std::isfinite(request.cost) && request.cost >= 0,
         "times and costs are finite, and costs not negative");
  expect((facts.hasTimes || request.time == 0) && (facts.hasSizes || request.size == 0) &&
             (facts.hasCosts || request.cost == 0),
         "a request has only what its trace is said to have");
}

/// The error, or else all the requests and warnings, as bytes to compare.
std::string outcomeOf(StringRef file, TraceFormat format, std::size_t stretchBytes) {
  const std::string path = fileWith(file);
  llvm::Expected<std::unique_ptr<Trace>> opened = openTrace(path, format);
  if (!opened) return checkedMessage(opened.takeError(), path);
  Trace& trace = **opened;
  std::string outcome;
  Stretch stretch;
  do {
    if (llvm::Error error = trace.read(stretchBytes, stretch)) return checkedMessage(std::move(error), path);
    stretch.forEach([&](llvm::ArrayRef<Request> requests) {
      for (const Request& request : requests) {
        check(request, trace.facts);
        append(outcome, request.key);
        append(outcome, request.time);
        append(outcome, request.table);
      }
    });
  } while (!stretch.empty());
  const std::vector<std::string> warnings = trace.facts.warnings;
  expect(!llvm::errorToBool(trace.read(stretchBytes, stretch)) && stretch.empty() && warnings == trace.facts.warnings,
         "a trace that has ended stays so, and warns no more");
  for (const std::string& warning : warnings) {
    expect(StringRef(warning).contains(path), "a warning names its file");
    outcome += warning;
  }
  return outcome;
}

void read(StringRef file, TraceFormat format) {
  const std::string outcome = outcomeOf(file, format, 1 << 16);
  if (file.starts_with("\x1F\x8B") || file.size() > UINT16_MAX) return;
  expect(outcome == outcomeOf(gzipped(file), format, 1), "gzip and the length of stretches change nothing");
}

/// An input is too short to cross the end of the reader's buffer, so this moves that end through its first row.
void splitAtEachByte(StringRef text) {
  Row whole, part;
  const std::size_t size = splitRow(text, ',', true, whole);
  for (std::size_t end = 0; end <= text.size(); ++end) {
    const std::size_t taken = splitRow(text.take_front(end), ',', false, part);
    expect(taken == 0 || (taken == size && part.fields == whole.fields), "a row is the same wherever a buffer ends");
  }
}

}  // namespace
}  // namespace memoize::fuzz

extern "C" int LLVMFuzzerTestOneInput(const unsigned char* data, std::size_t size) {
  using memoize::TraceFormat;
  using namespace memoize::fuzz;  // NOLINT(google-build-using-namespace)
  constexpr TraceFormat kFormats[] = {TraceFormat::Memoize, TraceFormat::Text, TraceFormat::Csv, TraceFormat::Oracle};
  const llvm::StringRef file(reinterpret_cast<const char*>(data), size);
  read(file, TraceFormat::Detect);
  if (file.starts_with("\x89MEM")) {
    read(withChecksums(file.str()), TraceFormat::Memoize);
  } else {
    outcomeOf(file, kFormats[size % std::size(kFormats)], 1 << 16);
    splitAtEachByte(file.take_back(24));
  }
  return 0;
}
