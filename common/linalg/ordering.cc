#include "common/linalg/ordering.h"

#include <algorithm>
#include <span>

#include "common/linalg/cholmod_session.h"

namespace covey {

Ordering fill_reducing_ordering(const BlockPattern& pattern, int interior, int size) {
  Ordering ordering{interior, std::vector<int>(size)};
  if (size == 0) return ordering;

  CholmodSession session;
  ScalarPattern scalar(pattern, size, 1);
  cholmod_sparse graph = scalar.view();
  if (interior == 0 || interior == size) {
    cholmod_amd(&graph, nullptr, 0, ordering.blocks.data(), session.common());
  } else {
    std::vector<int> stage(size, 1);
    std::fill_n(stage.begin(), interior, 0);
    cholmod_camd(&graph, nullptr, 0, stage.data(), ordering.blocks.data(), session.common());
  }
  session.check();

  // A postorder of the elimination tree puts columns with the same rows side by side, where they
  // become dense panels. It may move a separator ahead of unrelated interior blocks: undo that.
  session.common()->supernodal = CHOLMOD_SIMPLICIAL;
  cholmod_factor* tree =
      cholmod_analyze_p(&graph, ordering.blocks.data(), nullptr, 0, session.common());
  session.check();
  const std::span postorder(static_cast<const int*>(tree->Perm), size);
  int next_interior = 0;
  int next_separator = interior;
  for (const int block : postorder) {
    ordering.blocks[block < interior ? next_interior++ : next_separator++] = block;
  }
  cholmod_free_factor(&tree, session.common());
  return ordering;
}

}  // namespace covey
