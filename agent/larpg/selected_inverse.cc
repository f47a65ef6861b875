#include "agent/larpg/selected_inverse.h"

#include <algorithm>

namespace covey::larpg {
namespace {

constexpr int kSize = 6;

}  // namespace

SelectedInverse::SelectedInverse(std::span<const Panel> panels) : slabs_(panels.size()) {
  for (int slab = 0; slab < std::ssize(panels); ++slab) {
    slab_of_turn_.insert(slab_of_turn_.end(), panels[slab].width / kSize, slab);
  }
  turn_of_block_.resize(slab_of_turn_.size());
  int turn = 0;
  for (const Panel& panel : panels) {
    for (int row = 0; row < panel.width; row += kSize) {
      turn_of_block_[panel.rows[row] / kSize] = turn++;
    }
  }
  for (std::size_t slab = panels.size(); slab-- > 0;) invert(panels[slab], slabs_[slab]);
}

Matrix6 SelectedInverse::block(int row, int column) const {
  return block_by_turn(turn_of_block_[row], turn_of_block_[column]);
}

Matrix6 SelectedInverse::block_by_turn(int row, int column) const {
  const auto [first, last] = std::minmax(row, column);
  const auto& [turns, values] = slabs_[slab_of_turn_[first]];
  const Index depth = std::ranges::lower_bound(turns, last) - turns.begin();
  const auto stored = values.block<kSize, kSize>(kSize * depth, kSize * (first - turns.front()));
  if (row < column) return stored.transpose();
  return stored;
}

void SelectedInverse::invert(const Panel& panel, Slab& slab) const {
  for (int row = 0; row < panel.height(); row += kSize) {
    slab.turns.push_back(turn_of_block_[panel.rows[row] / kSize]);
  }
  const int own = panel.width;
  const int further = panel.height() - own;
  const std::span turns = std::span(slab.turns).subspan(own / kSize);
  Matrix later(further, further);
  for (int j = 0; j < std::ssize(turns); ++j) {
    for (int i = 0; i < std::ssize(turns); ++i) {
      later.block<kSize, kSize>(kSize * i, kSize * j) = block_by_turn(turns[i], turns[j]);
    }
  }

  const Matrix factor = Eigen::Map<const Matrix, 0, Eigen::OuterStride<>>(
      panel.values, panel.height(), own, Eigen::OuterStride<>(panel.stride));
  Matrix inverse = Matrix::Identity(own, own);
  factor.topRows(own).triangularView<Eigen::Lower>().solveInPlace(inverse);
  const Matrix u = factor.bottomRows(further) * inverse;
  const Matrix below = later * u;
  slab.values.resize(panel.height(), own);
  slab.values.topRows(own).noalias() = inverse.transpose() * inverse;
  slab.values.topRows(own).noalias() += u.transpose() * below;
  slab.values.bottomRows(further) = -below;
}

}  // namespace covey::larpg
