#include "runtime/sweep/csv.h"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <optional>
#include <set>

#include "runtime/sweep/store.h"

namespace covey::sweep {
namespace {

bool is_formula(std::string_view text) {
  const std::size_t first = text.find_first_not_of(" \t\r\n");
  return first != std::string_view::npos && text.find_first_of("=+-@") == first;
}

std::string number(std::optional<double> value) { return value ? fmt::format("{}", *value) : ""; }

std::string format_header(const std::set<std::string>& settings) {
  std::string line = "input,command,method,solver,agents,network,seed,";
  for (const std::string& name : settings) line += name + ',';
  line += "status,";
  for (const Figure& figure : kFigures) line += fmt::format("{},", figure.name);
  return line + "reason,folder\n";
}

std::string format_row(const Row& row, const std::set<std::string>& settings) {
  const auto& [run, measures] = row;
  std::vector<std::string> cells{
      csv_text(run.input),
      run.arguments.front(),
      csv_text(run.method),
      run.solver,
      run.agents ? number(*run.agents) : number(measures.figure("agents")),
      csv_text(run.network),
      csv_text(run.seed)};
  for (const std::string& name : settings) {
    cells.push_back(run.values.contains(name) ? csv_text(run.values.at(name)) : "");
  }
  cells.push_back(measures.status);
  for (const Figure& figure : kFigures) cells.push_back(number(measures.figure(figure.name)));
  cells.push_back(csv_text(measures.reason));
  cells.push_back(measures.status == kPending ? "" : folder_of(run).string());
  return fmt::format("{}\n", fmt::join(cells, ","));
}

}  // namespace

std::string csv_text(std::string_view text) {
  std::string cell = is_formula(text) ? "'" : "";
  // Where the separator is a semicolon or a tab, a spreadsheet begins a new cell after one, within
  // our quotes or not.
  for (std::size_t i = 0; i < text.size(); ++i) {
    cell.append(text[i] == '"' ? 2 : 1, text[i]);
    if ((text[i] == ';' || text[i] == '\t') && is_formula(text.substr(i + 1))) cell += '\'';
  }
  return cell.find_first_of(",;\"\t\r\n") == std::string::npos ? cell : '"' + cell + '"';
}

std::string format_csv(const std::vector<Row>& rows) {
  std::set<std::string> settings;
  for (const Row& row : rows) {
    for (const auto& [name, value] : row.run.values) settings.insert(name);
  }
  std::string text = format_header(settings);
  for (const Row& row : rows) text += format_row(row, settings);
  return text;
}

}  // namespace covey::sweep
