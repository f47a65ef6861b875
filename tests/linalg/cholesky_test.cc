#include "common/linalg/cholesky.h"

#include <gtest/gtest.h>

#include <Eigen/Cholesky>
#include <limits>
#include <tuple>

#include "common/graph/random.h"
#include "common/linalg/schur.h"

namespace covey {
namespace {

constexpr int kInterior = 45;
constexpr int kOwn = 60;
constexpr int kAll = 66;

Matrix random_matrix(Random& random, Index rows, Index columns) {
  return Matrix::NullaryExpr(rows, columns, [&] { return random.normal(); });
}

BlockPattern random_pattern(Random& random, int count) {
  std::vector<std::pair<int, int>> links(count);
  for (auto& [a, b] : links) {
    a = static_cast<int>(random.below(kAll));
    b = static_cast<int>(random.below(kAll));
  }
  return pattern_of_graph(kAll, links);
}

/// Block size and number of links: CHOLMOD takes its simplicial path with few, and its supernodal
/// one with many.
class RandomMatrix : public testing::TestWithParam<std::tuple<int, int>> {
 protected:
  RandomMatrix() {
    for (int j = 0; j < kAll; ++j) {
      matrix_.block(0, j).diagonal().array() += 0.1;
      for (const int i : pattern_.column(j).subspan(1)) {
        const Matrix left = random_matrix(random_, size_, size_);
        const Matrix right = random_matrix(random_, size_, size_);
        matrix_.block(0, i) += left.transpose() * left;
        matrix_.block(0, j) += right.transpose() * right;
        matrix_.block(pattern_.find(i, j), j) = left.transpose() * right;
      }
    }
  }

  Matrix dense(BlockMatrix& matrix, Index blocks) const {
    Matrix lower = Matrix::Zero(blocks * size_, blocks * size_);
    for (int j = 0; j < blocks; ++j) {
      for (const int i : matrix.pattern().column(j)) {
        if (i >= blocks) continue;
        lower.block(i * size_, j * size_, size_, size_) =
            matrix.block(matrix.pattern().find(i, j), j);
      }
    }
    return lower.selfadjointView<Eigen::Lower>();
  }

  Matrix dense_schur_complement() {
    const Matrix a = dense(matrix_, kOwn);
    const Index inside = kInterior * size_;
    const Index outside = a.rows() - inside;
    const Matrix coupling = a.topRightCorner(inside, outside);
    return a.bottomRightCorner(outside, outside) -
           coupling.transpose() * a.topLeftCorner(inside, inside).llt().solve(coupling);
  }

  int block_size_ = std::get<0>(GetParam());
  Index size_ = block_size_;
  Random random_{7};
  BlockPattern pattern_ = random_pattern(random_, std::get<1>(GetParam()));
  Ordering ordering_ = fill_reducing_ordering(pattern_, kInterior, kOwn);
  BlockMatrix matrix_{pattern_, block_size_};
  Cholesky cholesky_{pattern_, ordering_, block_size_};
};

TEST_P(RandomMatrix, IsSolvedAsByADenseFactorisation) {
  ASSERT_TRUE(cholesky_.factorise(matrix_));
  const Matrix b = random_matrix(random_, kOwn * size_, 3);
  Matrix x = b;
  cholesky_.solve(x);
  EXPECT_TRUE(x.isApprox(dense(matrix_, kOwn).llt().solve(b), 1e-10));
}

TEST_P(RandomMatrix, GivesTheDenseSchurComplement) {
  ASSERT_TRUE(cholesky_.factorise(matrix_));
  const Matrix expected = dense_schur_complement();
  const BlockPattern pattern = schur_pattern(pattern_, ordering_);
  BlockMatrix schur(pattern, block_size_);
  add_schur_complement(cholesky_, ordering_, schur);
  EXPECT_TRUE(dense(schur, kOwn - kInterior).isApprox(expected, 1e-11));

  const Matrix basis = random_matrix(random_, expected.rows(), 5);
  EXPECT_TRUE(project_schur_complement(cholesky_, ordering_, size_, basis)
                  .isApprox(basis.transpose() * expected * basis, 1e-11));
}

TEST_P(RandomMatrix, CanBeSolvedAroundItsSchurComplement) {
  ASSERT_TRUE(cholesky_.factorise(matrix_));
  const Matrix b = random_matrix(random_, kOwn * size_, 2);
  const Index outside = (kOwn - kInterior) * size_;
  Matrix x = b;
  substitute_forward(cholesky_.interior(), x);
  x.bottomRows(outside) = dense_schur_complement().llt().solve(Matrix(x.bottomRows(outside)));
  substitute_backward(cholesky_.interior(), x);
  EXPECT_TRUE((dense(matrix_, kOwn) * x).isApprox(b, 1e-10));
}

TEST_P(RandomMatrix, IsRefusedIfIndefiniteOrNotFinite) {
  for (const int block : {0, kInterior - 1, kOwn - 1}) {
    for (const double entry : {-1e-3, std::numeric_limits<double>::quiet_NaN(),
                               std::numeric_limits<double>::infinity()}) {
      BlockMatrix spoilt = matrix_;
      spoilt.block(0, block)(0, 0) = entry;
      EXPECT_FALSE(cholesky_.factorise(spoilt)) << block << " " << entry;
      EXPECT_TRUE(cholesky_.interior().empty());
      EXPECT_TRUE(cholesky_.factorise(matrix_));
    }
  }
}

TEST_P(RandomMatrix, SurvivesPacking) {
  const std::vector<double> packed = matrix_.packed();
  ASSERT_EQ(packed.size(), matrix_.packed_size(0, kAll));
  const std::size_t split = matrix_.packed_size(0, kInterior);
  BlockMatrix copy(pattern_, block_size_);
  copy.unpack(kInterior, kAll, std::span(packed).subspan(split));
  copy.unpack(0, kInterior, std::span(packed).first(split));
  EXPECT_EQ(dense(copy, kAll), dense(matrix_, kAll));
}

INSTANTIATE_TEST_SUITE_P(Sizes, RandomMatrix,
                         testing::Combine(testing::Values(1, 3, 4, 6),
                                          testing::Values(50, 150, 1500)));

}  // namespace
}  // namespace covey
