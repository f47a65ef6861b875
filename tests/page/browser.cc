#include "tests/page/browser.h"

#include <fmt/format.h>

#include <stdexcept>

#include "common/io/atomic_file.h"
#include "common/os/child.h"
#include "tests/support/temp_dir.h"

namespace covey {
namespace {

constexpr std::string_view kWatch =
#include "tests/page/watch.js.inc"
    ;

// The sandbox cannot start as root or in most containers, and the pages are the tests' own.
constexpr const char* kOpenPage = R"(
  cd "$1" && HOME=$1 exec timeout --signal=KILL 120 chromium --headless --no-sandbox --disable-gpu \
    --disable-dev-shm-usage --no-first-run --disable-background-networking --disable-sync \
    --disable-component-update --no-proxy-server --host-resolver-rules='MAP * ~NOTFOUND' \
    --user-data-dir="$1/profile" --window-size=1200,900 --dump-dom "file://$1/page.html" \
    >dom 2>log)";

std::string run_shell(const std::string& script, const std::string& argument = "") {
  return Child({.program = "/bin/sh", .arguments = {"sh", "-c", script, "sh", argument}}).wait();
}

}  // namespace

bool has_browser() { return run_shell("command -v chromium >/dev/null") == "exited with code 0"; }

nlohmann::json inspect_page(std::string page, std::string_view probe) {
  page.insert(page.find("</head>"), fmt::format("<script>{}\n{}</script>", kWatch, probe));
  const TempDir dir;
  dir.write("page.html", page);
  const std::string ending = run_shell(kOpenPage, dir.path());

  constexpr std::string_view kOpening = "<!--found ";
  const std::string dom = read_file(dir / "dom");
  const std::size_t start = dom.rfind(kOpening);
  if (start == std::string::npos) {
    throw std::runtime_error(
        fmt::format("chromium {} without loading the page: {}", ending, read_file(dir / "log")));
  }
  const std::string rest = dom.substr(start + kOpening.size());
  const nlohmann::json found = nlohmann::json::parse(rest.substr(0, rest.rfind("-->")));
  if (!found.at("errors").empty()) throw std::runtime_error(found.at("errors").dump());
  return found.at("value");
}

}  // namespace covey
