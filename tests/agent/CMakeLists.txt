covey_test(agent
  SOURCES certificate_test.cc coarsen_test.cc dense.cc faults_test.cc linear_test.cc
          method_table_test.cc mixed_processors_test.cc newton_test.cc peer_test.cc
          relaxation_test.cc rig.cc robust_test.cc rotations_test.cc solve_test.cc world_test.cc
  LINK covey_agent covey_agent_larpg covey_runtime covey_server covey_server_larpg)
