covey_library(agent
  SOURCES check_input.cc coarsen.cc communicator.cc local_graph.cc methods.cc options.cc solve.cc
          stage.cc update_policy.cc
          asapp/asapp.cc asapp/contacts.cc asapp/gossip.cc
          certificate/certify.cc certificate/curvature.cc certificate/geodesic.cc
          certificate/power.cc
          init/align_pieces.cc init/align_team.cc init/chordal.cc init/consensus.cc
          init/frame_fit.cc init/initialise.cc init/pieces.cc init/public_poses.cc
          init/rotation_problem.cc init/sweep_translations.cc init/translations.cc
          init/warm_start.cc init/world.cc
          linear/clusters.cc linear/laplacian.cc linear/reduction.cc linear/summary.cc
          linear/team_solver.cc
          newton/full_noise_problem.cc newton/lbfgs.cc newton/lifted_problem.cc
          newton/minimiser.cc newton/newton.cc newton/pose_problem.cc
          peer/exchange.cc peer/flood.cc peer/gauss_seidel.cc peer/team_components.cc
          peer/team_map.cc
          rbcd/block.cc rbcd/rbcd.cc
          reconcile/measurements.cc reconcile/reconcile.cc
          relaxation/escape.cc relaxation/lifted.cc relaxation/quadratic.cc relaxation/rounding.cc
          relaxation/staircase.cc relaxation/staircase_result.cc
          robust/gnc_weights.cc robust/kept_edges.cc robust/reject.cc robust/solve_inliers.cc
          robust/unsupported.cc
          rotations/cycle.cc rotations/eigenvectors.cc rotations/primal_dual.cc rotations/rs_ps.cc
          rotations/two_stage.cc
  PUBLIC covey_graph covey_team covey_wire
  PRIVATE covey_linalg Boost::headers)
