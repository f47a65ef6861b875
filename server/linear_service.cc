#include "server/linear_service.h"

#include <tuple>
#include <utility>

#include "common/wire/message.h"
#include "server/parts.h"

namespace covey {
namespace {

constexpr std::uint32_t kMaxIds = 16;
constexpr std::uint32_t kLargestBlock = 16;

/// Returns the fields that all agents' requests in one round must have in common.
auto heading(const v1::LinearRequest& request) {
  const v1::Summary& summary = request.summary();
  return std::tuple(request.system(), request.columns(), request.has_summary(),
                    summary.structure_id(), summary.has_structure(), summary.has_laplacian(),
                    summary.block_size());
}

}  // namespace

std::vector<v1::LinearReply> LinearService::answer(
    std::span<const v1::LinearRequest* const> requests) {
  const v1::LinearRequest& first = *requests.front();
  for_each_agent(roster_, [&](MemberId agent) {
    wire::require(heading(*requests[agent]) == heading(first), "it is solving another system");
  });
  if (first.has_summary()) replace_system(requests);
  const auto system = systems_.find(first.system());
  wire::require(system != systems_.end(), "the agents ask for a matrix that they never sent");
  return system->second->solve(requests);
}

void LinearService::replace_system(std::span<const v1::LinearRequest* const> requests) {
  const v1::LinearRequest& first = *requests.front();
  const std::uint32_t size = first.summary().block_size();
  wire::require(first.system() < kMaxIds, "the agents keep too many matrices");
  wire::require(size >= 1 && size <= kLargestBlock, "a block size is out of range");
  wire::require(size == 1 || !first.summary().has_laplacian(), "a Laplacian has blocks");
  const auto summaries = parts(requests, &v1::LinearRequest::summary);
  const SeparatorGraph& graph = graph_of(summaries);

  std::unique_ptr<SeparatorSystem>& system = systems_[first.system()];
  if (!system || !system->is_on(graph) || std::cmp_not_equal(system->block_size(), size)) {
    system.reset();  // Free the old factor before making room for the new.
    system = std::make_unique<SeparatorSystem>(roster_, graph, static_cast<int>(size));
  }
  system->factorise(summaries);
}

const SeparatorGraph& LinearService::graph_of(std::span<const v1::Summary* const> summaries) {
  const v1::Summary& first = *summaries.front();
  const std::uint32_t id = first.structure_id();
  wire::require(id < kMaxIds && (first.has_structure() || graphs_.contains(id)),
                "a structure is unknown");
  if (first.has_structure()) {
    SeparatorGraph& graph = graphs_[id];
    std::erase_if(systems_, [&](const auto& entry) { return entry.second->is_on(graph); });
    graph = join_structures(roster_, parts(summaries, &v1::Summary::structure));
  }
  return graphs_.at(id);
}

}  // namespace covey
