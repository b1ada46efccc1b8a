#include "store/shared/address.h"

#include <algorithm>
#include <cstdarg>
#include <cstdio>
#include <cstdlib>
#include <span>

namespace memoize::runtime {
namespace {

using Text = std::string_view;
constexpr Text kDigits = "0123456789";

// Text::substr could throw, which needs the C++ library.
Text before(Text text, size_t position) { return {text.begin(), std::min(position, text.size())}; }
Text after(Text text, size_t position) {
  text.remove_prefix(position < text.size() ? position + 1 : text.size());
  return text;
}

bool copy(Text text, std::span<char> to) {
  if (text.size() >= to.size()) return false;
  *std::ranges::copy(text, to.begin()).out = '\0';
  return true;
}

bool isNumber(Text text) { return !text.empty() && text.find_first_not_of(kDigits) == Text::npos; }

// A % without two hexadecimal digits stands for itself.
bool decode(Text text, std::span<char> to, size_t& size) {
  for (; !text.empty() && size < to.size(); text.remove_prefix(1)) {
    char digits[3] = {};
    const bool is_escape = text.size() >= 3 && text[0] == '%' && copy(before(after(text, 0), 2), digits) &&
                           Text(digits).find_first_not_of("0123456789abcdefABCDEF") == Text::npos;
    to[size++] = is_escape ? static_cast<char>(std::strtoul(digits, nullptr, 16)) : text[0];
    if (is_escape) text.remove_prefix(2);
  }
  return text.empty();
}

bool refuse(memoize_store_problem* problem, const char* why) {
  setProblem(problem, "%s", why);
  return false;
}

}  // namespace

void setProblem(memoize_store_problem* problem, const char* format, ...) {
  va_list arguments;
  va_start(arguments, format);
  std::vsnprintf(problem->text, sizeof problem->text, format, arguments);
  va_end(arguments);
}

bool parseServer(Text text, unsigned default_port, Server& server, memoize_store_problem* problem) {
  const bool has_brackets = text.starts_with('[') && text.find(']') != Text::npos;
  const size_t end = has_brackets ? text.find(']') + 1 : std::min(text.find(':'), text.size());
  const Text host = has_brackets ? after(before(text, end - 1), 0) : before(text, end);
  const auto isOfHost = [](char c) {
    return ((c | ' ') >= 'a' && (c | ' ') <= 'z') || Text("0123456789.-_:%").find(c) != Text::npos;
  };
  if (host.empty() || !std::ranges::all_of(host, isOfHost) || !copy(host, server.host))
    return refuse(problem, "expected a host's name or address");
  server.port = default_port;
  if (end == text.size()) return true;
  char digits[6];
  const bool is_number = text[end] == ':' && isNumber(after(text, end)) && copy(after(text, end), digits);
  server.port = is_number ? static_cast<unsigned>(std::strtoul(digits, nullptr, 10)) : 0;
  return (server.port != 0 && server.port <= UINT16_MAX) || refuse(problem, "expected a port from 1 to 65535");
}

bool parseRedisAddress(Text text, RedisAddress& address, memoize_store_problem* problem) {
  if (const size_t at = text.rfind('@'); at != Text::npos) {
    const Text login = before(text, at);
    const size_t colon = login.find(':');
    if (!decode(colon == Text::npos ? "" : before(login, colon), address.user, address.user_size) ||
        !decode(colon == Text::npos ? login : after(login, colon), address.password, address.password_size))
      return refuse(problem, "the user's name or the password is too long");
    text = after(text, at);
  }
  const Text database = after(text, text.find('/'));
  if (!database.empty() && !(isNumber(database) && copy(database, address.database)))
    return refuse(problem, "expected the number of a database after '/'");
  constexpr unsigned kRedisPort = 6379;
  return parseServer(before(text, text.find('/')), kRedisPort, address.server, problem);
}

}  // namespace memoize::runtime
