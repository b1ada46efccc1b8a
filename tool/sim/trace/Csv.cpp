// CSV traces, as people and spreadsheets save them. Whatever could be read in two ways is refused.
#include <array>
#include <charconv>
#include <cmath>

#include "llvm/ADT/StringExtras.h"
#include "llvm/ADT/StringMap.h"
#include "llvm/Support/xxhash.h"
#include "sim/trace/Formats.h"
#include "sim/trace/Rows.h"

namespace memoize {
namespace {

using llvm::Error;
using llvm::StringRef;

enum Column : std::uint8_t { Key, Time, Size, Cost, Device, Op, Function };
constexpr std::array<llvm::StringLiteral, 7> kColumns = {"key", "time", "size", "cost", "device", "op", "function"};
constexpr std::size_t kMostTitleLines = 20;
constexpr std::size_t kAbsent = StringRef::npos;

struct Header {
  char separator = ',';
  Row row;
  std::size_t end = 0, lines = 0;  ///< With what stands above it.
};

bool names(StringRef field, Column column) { return field.ltrim("# ").equals_insensitive(kColumns[column]); }

std::optional<Header> findHeader(StringRef text) {
  Header header;
  for (std::size_t titles = 0; header.end < text.size() && titles <= kMostTitleLines;) {
    const StringRef line = text.drop_front(header.end).take_until([](char c) { return c == '\n' || c == '\r'; });
    header.end += line.size() + (text.drop_front(header.end + line.size()).starts_with("\r\n") ? 2 : 1);
    ++header.lines;
    for (const char separator : {',', ';', '\t', '|'}) {
      splitRow(line, header.separator = separator, true, header.row);
      if (llvm::any_of(header.row.fields, [](StringRef field) { return names(field, Key); })) return header;
    }
    titles += line.trim(",;\t ").empty() ? 0 : 1;
  }
  return std::nullopt;
}

/// Such as 1,234 or 1.234, whose mark may set thousands apart.
bool mayBeGrouped(StringRef text, char mark) {
  const auto [whole, rest] = text.split(mark);
  return !whole.empty() && whole.size() <= 3 && whole.front() != '0' && rest.size() == 3 &&
         llvm::all_of(rest, llvm::isDigit);
}

class CsvTrace final : public Trace {
 public:
  CsvTrace(TraceInput input, const Header& header) : input_(std::move(input)), header_(header), line_(header.lines) {}

  Error start() {
    places_.fill(kAbsent);
    for (const auto& [place, field] : llvm::enumerate(header_.row.fields)) {
      for (std::size_t column = 0; column < kColumns.size(); ++column) {
        if (names(field, Column(column)) && std::exchange(places_[column], place) != kAbsent)
          return fail("two columns are named '" + kColumns[column] + "'");
        const StringRef rest = StringRef(field).substr(kColumns[column].size()).ltrim();
        if (StringRef(field).starts_with_insensitive(kColumns[column]) &&
            (rest.starts_with("(") || rest.starts_with("[")))
          return fail("name the column '" + field + "' just '" + kColumns[column] +
                      "', and give times and costs in seconds and sizes in bytes");
      }
    }
    facts.hasTimes = places_[Time] != kAbsent;
    facts.hasSizes = places_[Size] != kAbsent;
    facts.hasCosts = places_[Cost] != kAbsent;
    Error error = input_.read(header_.end, text_);
    text_.clear();
    return error;
  }

  Error read(std::size_t bytes, Stretch& stretch) override {
    stretch.requests.clear();
    while (stretch.requests.size() * sizeof(Request) < bytes) {
      const StringRef rest = StringRef(text_.data(), text_.size()).drop_front(taken_);
      const std::size_t size = splitRow(rest.take_front(kLongestLine), header_.separator,
                                        isAll_ && !input_.isCutOff() && rest.size() <= kLongestLine, row_);
      if (size == 0 && rest.size() > kLongestLine)
        return ++line_, fail("a row is longer than the limit of 64 KB, or a quote is not closed");
      if (size == 0 && isAll_ && !total_.empty())
        facts.warnings.push_back(input_.describe("ends with a row '" + std::exchange(total_, "") +
                                                 "', which counts as a request: remove it if it is a sum"));
      if (size == 0 && isAll_) break;
      if (Error error = size == 0 ? refill() : takeRow(size, stretch.requests)) return error;
    }
    return Error::success();
  }

 private:
  Error refill() {
    text_.erase(text_.begin(), text_.begin() + std::exchange(taken_, 0));
    const std::size_t wanted = text_.size() + 4 * kLongestLine;
    Error error = input_.read(4 * kLongestLine, text_);
    isAll_ = text_.size() < wanted;
    if (isAll_ && input_.isCutOff()) facts.warnings.push_back(input_.describe(kCutOff));
    return error;
  }

  Error takeRow(std::size_t size, std::vector<Request>& requests) {
    taken_ += size;
    ++line_;
    if (row_.hasOpenQuote) return fail("a quote is not closed");
    if (!row_.isBlank() && row_.fields != header_.row.fields &&
        !(row_.fields.size() == 1 && row_.fields[0] == "\x1A")) {
      if (Error error = parse(requests.emplace_back())) return error;
    }
    line_ += row_.lines - 1;
    return Error::success();
  }

  [[nodiscard]] Error fail(const llvm::Twine& problem) const {
    return llvm::createStringError(input_.name() + ":" + llvm::Twine(line_) + ": " + problem);
  }
  [[nodiscard]] Error reject(Column column, const llvm::Twine& why) const {
    return fail("the " + kColumns[column] + " '" + StringRef(field(column)).take_front(40) + "' " + why);
  }
  [[nodiscard]] const std::string& field(Column column) const { return row_.fields[places_[column]]; }

  Error parse(Request& request) {
    const std::size_t columns = header_.row.fields.size();
    if (!llvm::all_of(llvm::drop_begin(row_.fields, std::min(columns, row_.fields.size())),
                      std::mem_fn(&std::string::empty)))
      return fail("there are more fields than the header's " + llvm::Twine(columns) +
                  "; is there a decimal comma, or a missing quote?");
    for (std::size_t column = 0; column < kColumns.size(); ++column) {
      if (places_[column] != kAbsent && (places_[column] >= row_.fields.size() || field(Column(column)).empty()))
        return fail("the " + kColumns[column] + " is missing");
    }
    const StringRef key = field(Key);
    if (key.size() > 4 && llvm::isDigit(key[0]) && (key[1] == '.' || key[1] == ',') && key.contains("E+"))
      return reject(Key, "has been rounded by a spreadsheet: save that column as text");
    request.key = llvm::xxh3_64bits(key);
    total_ = key.equals_insensitive("total") || key.equals_insensitive("sum") ? key : "";

    double size = 0, cost = 0;
    for (const auto& [column, number] : {std::pair(Time, &request.time), {Size, &size}, {Cost, &cost}}) {
      if (Error error = places_[column] == kAbsent ? Error::success() : parseNumber(column, *number)) return error;
    }
    if (size != std::floor(size) || size > UINT32_MAX) return reject(Size, "is not a whole number of bytes below 4 GB");
    request.size = static_cast<std::uint32_t>(size);
    request.cost = static_cast<float>(cost);
    if (places_[Op] != kAbsent) {
      const std::string op = StringRef(field(Op)).lower();
      request.isWrite = op == "write" || op == "w";
      if (!request.isWrite && op != "read" && op != "r") return reject(Op, "is neither read nor write");
    }
    if (Error error = number(Device, devices_, facts.devices, request.device)) return error;
    return number(Function, functions_, facts.tables, request.table);
  }

  Error parseNumber(Column column, double& number) {
    constexpr double kLargest = 1e19;
    std::string text = field(column);
    const char mark = StringRef(text).contains(',') ? ',' : StringRef(text).contains('.') ? '.' : '\0';
    // Only semicolons say that commas are decimal.
    const bool isDoubtful = column == Size || (mark == ',' ? header_.separator != ';' && decimalMark_ != ','
                                                           : header_.separator == ';' && decimalMark_ == ',');
    if (mark != '\0' && isDoubtful && mayBeGrouped(text, mark))
      return reject(column, "may have a mark for thousands: save numbers without one");
    std::ranges::replace(text, ',', '.');
    const auto [end, status] =
        std::from_chars(text.data() + (text[0] == '+' ? 1 : 0), text.data() + text.size(), number);
    if (status != std::errc() || end != text.data() + text.size() || !(std::abs(number) <= kLargest))
      return reject(column, column == Size ? "is not a plain number of bytes" : "is not a plain number of seconds");
    if (number < 0 && column != Time) return reject(column, "is negative");
    if (mark != '\0' && std::exchange(decimalMark_, mark) == (mark == ',' ? '.' : ','))
      return reject(column, "has another decimal mark than the numbers before it");
    return Error::success();
  }

  template <class Named>
  Error number(Column column, llvm::StringMap<std::uint16_t>& numbers, std::vector<Named>& all, std::uint16_t& number) {
    if (places_[column] == kAbsent) return Error::success();
    const auto [entry, added] = numbers.try_emplace(field(column), numbers.size());
    if (numbers.size() > UINT16_MAX) return reject(column, "is one more than the limit of 65,535");
    number = entry->second;
    if (!added) return Error::success();
    nameBytes_ += field(column).size();
    if (nameBytes_ > kMostNameBytes) return input_.fail(kTooManyNames);
    all.resize(numbers.size());
    if constexpr (std::is_same_v<Named, std::string>) {
      all.back() = field(column);
    } else {
      all.back().name = field(column);
    }
    return Error::success();
  }

  TraceInput input_;
  const Header header_;
  std::array<std::size_t, kColumns.size()> places_{};
  llvm::SmallVector<char, 0> text_;
  std::size_t taken_ = 0;  ///< Of `text_`.
  bool isAll_ = false;
  std::size_t line_;
  Row row_;
  std::string total_;  ///< The last key, if it looks like the label of a sum.
  char decimalMark_ = '\0';
  llvm::StringMap<std::uint16_t> devices_, functions_;
  std::size_t nameBytes_ = 0;
};

}  // namespace

// A lone word "key" further down is a key like any other.
bool hasCsvHeader(StringRef start) {
  const std::optional<Header> header = findHeader(start);
  return header && (header->row.fields.size() > 1 || header->lines == 1);
}

llvm::Expected<std::unique_ptr<Trace>> readCsvTrace(TraceInput input) {
  llvm::Expected<StringRef> start = input.peek(kLongestLine);
  if (!start) return start.takeError();
  const std::optional<Header> header = findHeader(*start);
  if (!header)
    return llvm::createStringError(input.name() +
                                   ":1: expected a header that names a column 'key', here or in the next " +
                                   llvm::Twine(kMostTitleLines) + " lines, within the limit of 64 KB");
  if (start->size() == kLongestLine && header->end > start->size())
    return llvm::createStringError(input.name() + ":" + llvm::Twine(header->lines) +
                                   ": the header, with what stands above it, is longer than the limit of 64 KB");
  auto trace = std::make_unique<CsvTrace>(std::move(input), *header);
  if (Error error = trace->start()) return error;
  return trace;
}

}  // namespace memoize
