covey_library(runtime
  SOURCES config/hosts.cc config/keys.cc config/network_profile.cc config/quantity.cc
          config/setting_kinds.cc config/settings.cc config/settings_table.cc config/team_file.cc
          config/team_plan.cc config/toml_reader.cc
          eval/evaluate.cc
          input/graph_dataset.cc input/graph_plan.cc input/mission_files.cc input/scene_dataset.cc
          launch/control_line.cc launch/in_process.cc launch/launched_member.cc launch/launcher.cc
          launch/member_process.cc
          member/assignment.cc member/checkpoint.cc member/departure.cc member/epoch_loop.cc
          member/member_input.cc member/member_runtime.cc member/roles.cc
          member/standalone_member.cc member/status.cc
          member/live/follow_lines.cc member/live/journal.cc member/live/live_output.cc
          member/live/live_solver.cc member/live/measurement_store.cc member/live/messages.cc
          member/live/offers.cc member/live/replay.cc member/live/track.cc
          member/live/update_coordinator.cc member/live/update_leader.cc
          problem/graph_problem.cc problem/problem.cc problem/scene_problem.cc
          split/compose_file.cc split/container_plan.cc split/kubernetes.cc split/split.cc
  PUBLIC covey_agent covey_net covey_os covey_report covey_team
  PRIVATE covey_agent_larpg covey_io covey_scene_io covey_server covey_server_larpg
          nlohmann_json::nlohmann_json PkgConfig::ZeroMQ tomlplusplus::tomlplusplus)
