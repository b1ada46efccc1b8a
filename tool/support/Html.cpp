#include "support/Html.h"

#include "llvm/ADT/STLExtras.h"
#include "llvm/ADT/StringExtras.h"
#include "support/TextTable.h"

namespace memoize {
namespace {

// The colours are Okabe and Ito's, which stay apart with colour blindness.
constexpr const char* kStyle = R"(
:root { color-scheme: light dark; --ink: #1c2430; --soft: #5b6675; --line: #dde2e8; --well: #f1f4f7; --paper: #fff;
        --good: #00775a; --bad: #b84a00; --note: #0065a0 }
@media (prefers-color-scheme: dark) {
  :root { --ink: #e6eaef; --soft: #9aa6b5; --line: #343c47; --well: #222831; --paper: #15191f;
          --good: #3fd0a4; --bad: #ff9a57; --note: #6fbdf0 }
}
body { font: 14px/1.45 system-ui, sans-serif; color: var(--ink); background: var(--paper); max-width: 1120px;
       margin: 0 auto; padding: 24px }
h1 { font-size: 24px; margin: 0 } h2 { font-size: 17px; margin: 32px 0 4px }
p { color: var(--soft); margin: 4px 0 10px } small { color: var(--soft); display: block }
code { font: 13px ui-monospace, monospace; overflow-wrap: anywhere }
.cards { display: flex; flex-wrap: wrap; gap: 12px; margin: 16px 0 }
.cards div { flex: 1 1 150px; background: var(--well); border-radius: 8px; padding: 12px 16px }
.cards b { font-size: 22px; display: block }
.scroll { overflow-x: auto } table { border-collapse: collapse; width: 100% }
th, td { padding: 6px 10px; border-bottom: 1px solid var(--line); text-align: right; white-space: nowrap;
         font-variant-numeric: tabular-nums }
th { color: var(--soft); font-weight: 600 } .text { text-align: left; white-space: normal }
td.text:first-child { width: 24%; min-width: 160px; overflow-wrap: anywhere }
.good { color: var(--good) } .bad { color: var(--bad) } .note { color: var(--note) }
.bar { position: relative; height: 14px; min-width: 260px; background: var(--well); border-radius: 3px }
.bar i { position: absolute; height: 100%; background: var(--c) }
.bar .mark { width: 2px; top: -3px; height: 20px; background: var(--ink) }
.legend span { margin-right: 16px; white-space: nowrap }
.legend i { display: inline-block; width: 10px; height: 10px; margin-right: 5px; background: var(--c) }
.c0 { --c: #0072b2 } .c1 { --c: #e69f00 } .c2 { --c: #009e73 } .c3 { --c: #cc79a7 }
.c4 { --c: #d55e00 } .c5 { --c: #56b4e9 } .c6 { --c: #8a8f98 } .c7 { --c: #b8a600 }
svg { width: 100%; height: auto } svg text { fill: var(--soft); font-size: 12px } svg line { stroke: var(--line) }
svg polyline { fill: none; stroke: var(--c); stroke-width: 2 } svg circle { fill: var(--c) }
)";

}  // namespace

Html::Html(llvm::StringRef text) {
  llvm::raw_string_ostream out(markup_);
  llvm::printHTMLEscaped(printable(text), out);
}

Html Html::element(llvm::StringLiteral tag, const Attributes& attributes, const Html& inside) {
  Html made;
  made.markup_ = "<" + tag.str();
  for (const auto& [name, value] : attributes) made.markup_ += " " + name.str() + "=\"" + Html(value).markup_ + "\"";
  made.markup_ +=
      ">" + inside.markup_ + "</" + tag.str() + ">" + (llvm::is_contained({"tr", "p", "h2"}, tag) ? "\n" : "");
  return made;
}

std::string Html::page(llvm::StringRef title, const Html& body) {
  return "<!DOCTYPE html>\n<html lang=\"en\"><head><meta charset=\"utf-8\">\n"
         "<meta name=\"viewport\" content=\"width=device-width, initial-scale=1\">\n" +
         tag("title", title).markup_ + "<style>" + kStyle + "</style></head>\n" +
         tag("body", tag("h1", title) + body).markup_ + "</html>\n";
}

Html card(llvm::StringRef figure, llvm::StringRef label) { return tag("div", tag("b", figure) + tag("small", label)); }

Html legend(llvm::ArrayRef<std::string> names) {
  Html items;
  for (const auto& [index, name] : llvm::enumerate(names))
    items += tag("span", tag("i", "c" + std::to_string(index % 8), {}) + name) + " ";
  return tag("p", "legend", items);
}

Html table(llvm::ArrayRef<std::string> headings, llvm::ArrayRef<std::vector<Html>> rows) {
  const auto cell = [&](llvm::StringLiteral name, std::size_t column, const Html& inside) {
    return headings[column].starts_with('<') ? tag(name, "text", inside) : tag(name, inside);
  };
  Html head, body;
  for (const auto& [column, heading] : llvm::enumerate(headings))
    head += cell("th", column, llvm::StringRef(heading).ltrim('<'));
  for (const std::vector<Html>& row : rows) {
    Html cells;
    for (const auto& [column, inside] : llvm::enumerate(row)) cells += cell("td", column, inside);
    body += tag("tr", cells);
  }
  return tag("div", "scroll", tag("table", tag("thead", tag("tr", head)) + tag("tbody", body)));
}

}  // namespace memoize
