#include "common/page/page.h"

#include <gmock/gmock.h>

#include <stdexcept>

#include "tests/page/browser.h"

namespace covey {
namespace {

using nlohmann::json;
using testing::ElementsAre;
using testing::HasSubstr;
using testing::Not;

constexpr const char* kMarkup = "</title></script><!--<script><b>&amp;{0}\"'";

/// The labels of the chart that `call` makes.
std::vector<std::string> labels_of(const std::string& call) {
  const std::string script = "document.querySelector('main').append(" + call + ");";
  return inspect_page(
      format_page("", {script}, "null"),
      "const probe = () => [...document.querySelectorAll('text, p')].map(e => e.textContent);");
}

TEST(Page, HasNoMarkupFromItsTitleOrData) {
  EXPECT_THAT(format_page(kMarkup, {}, json(kMarkup).dump()),
              testing::AllOf(Not(HasSubstr("<b>")), Not(HasSubstr("<!--"))));
}

TEST(Page, ShowsAnyNameAsText) {
  COVEY_SKIP_WITHOUT_BROWSER();
  const std::string page = format_page(kMarkup, {R"(
      const name = pageData();
      document.querySelector('main').append(table([name], [[name]]), legend([name]),
        barChart({title: name, rows: [{label: name, values: [1]}]}));)"},
                                       json(kMarkup).dump());
  EXPECT_EQ(inspect_page(page, R"(const probe = () => [document.title,
      document.querySelector('main').textContent.split(pageData()).length - 1,
      document.querySelectorAll('b').length];)"),
            json({kMarkup, 5, 0}));
}

TEST(Page, FailsItsTestIfAScriptDoes) {
  COVEY_SKIP_WITHOUT_BROWSER();
  EXPECT_THAT([] { inspect_page(format_page("", {"absent();"}, "0"), "const probe = () => 0;"); },
              testing::ThrowsMessage<std::runtime_error>(HasSubstr("absent is not defined")));
}

TEST(LineChart, HasRoundTicksAndLeavesOutWhatItCannotShow) {
  COVEY_SKIP_WITHOUT_BROWSER();
  EXPECT_THAT(labels_of(R"(lineChart({title: '', x: {label: 'step', whole: true}, y: {log: true},
      series: [{name: '', points: [[1, 2000], [2, 0.5], [3, 0], [4, null]]}]}))"),
              ElementsAre("1", "10", "100", "1000", "1", "2", "step"));
  EXPECT_THAT(labels_of("lineChart({title: '', series: [{name: '', points: [[1, null]]}]})"),
              ElementsAre("There is nothing to plot."));
}

}  // namespace
}  // namespace covey
