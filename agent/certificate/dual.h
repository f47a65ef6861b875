#pragma once

// Stack the poses as X = [R_1 t_1 ... R_n t_n]. The cost is then tr(X Q X') for a sparse matrix Q.
// Let Lambda be any block-diagonal symmetric matrix on the rotation rows, and I the identity on
// those rows. Since R_i' R_i is the identity, every estimate X has
//
//   cost(X) = tr(X (Q - Lambda + eta I) X') + tr(Lambda) - eta d n.
//
// So if Q - Lambda + eta I is positive semidefinite, tr(Lambda) - eta d n is a lower bound on every
// estimate's cost. That holds whatever Lambda is; the estimate only supplies a good guess,
//
//   Lambda_i = sym(R_i' (X Q)_i),
//
// whose trace is the cost when the translations are optimal for the rotations.
// (Rosen, Carlone, Bandeira and Leonard, SE-Sync, 2019; Tian, 2023 thesis, chapter 4.)

#include <vector>

#include "agent/robot.h"
#include "common/linalg/block_matrix.h"

namespace covey {

/// Lambda_i for each of the robot's own poses. In 2D the last row and column are zero.
std::vector<Matrix3> multipliers(const LocalGraph& graph, const Poses& poses);

/// The robot's rows of Q - Lambda + eta I, with each pose's rotation rows before its translation's.
///
/// The anchors' translations are tied to the origin, which loses nothing: any estimate can be moved
/// there at no cost. Each pose's rotation rows are turned by its agreed frame. That changes no
/// eigenvalue, and keeps Q's entries, which are the measurements themselves, off the wire.
BlockMatrix certificate_matrix(const Robot& robot, const std::vector<Matrix3>& lambda, double eta);

/// This robot's part of an allowance for rounding: how far tr(X Q X') can move when each diagonal
/// entry of Q changes in its last place, as a factorisation in floating point makes it do.
double rounding_allowance(const Robot& robot, const Poses& poses);

}  // namespace covey
