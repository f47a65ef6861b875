#include "common/page/page.h"

#include <fmt/format.h>

namespace covey {
namespace {

constexpr std::string_view kSkeleton =
#include "common/page/page.html.inc"
    ;
constexpr std::string_view kStyle =
#include "common/page/page.css.inc"
    ;
constexpr std::string_view kSharedScripts =
#include "common/page/chart.js.inc"
#include "common/page/dom.js.inc"
#include "common/page/format.js.inc"
    ;

std::string replaced(std::string_view text, char unsafe, std::string_view escape) {
  std::string safe;
  safe.reserve(text.size());
  for (std::size_t at = 0; (at = text.find(unsafe)) != std::string_view::npos;) {
    (safe += text.substr(0, at)) += escape;
    text.remove_prefix(at + 1);
  }
  safe += text;
  return safe;
}

}  // namespace

std::string format_page(std::string_view title, std::initializer_list<std::string_view> scripts,
                        std::string_view json) {
  std::string code(kSharedScripts);
  for (const std::string_view script : scripts) code += script;
  // Only a '<' can end a script element, and JSON has one only inside a string.
  return fmt::format(fmt::runtime(kSkeleton),
                     fmt::arg("title", replaced(replaced(title, '&', "&amp;"), '<', "&lt;")),
                     fmt::arg("style", kStyle), fmt::arg("data", replaced(json, '<', "\\u003c")),
                     fmt::arg("code", code));
}

}  // namespace covey
