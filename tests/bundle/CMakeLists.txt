covey_test(bundle
  SOURCES dense.cc formats_test.cc larpg_test.cc model_test.cc rig.cc
  LINK covey_agent_larpg covey_scene_io covey_io covey_server_larpg covey_test_support)
