covey_library(deploy
  SOURCES assignment.cc checkpoint.cc child.cc compose_file.cc container_plan.cc control_line.cc
          dataset.cc descriptor.cc epochs.cc evaluate.cc hosts.cc in_process.cc keys.cc
          kubernetes.cc launched_member.cc launcher.cc loopback.cc member.cc member_input.cc
          mission_files.cc presence.cc quantity.cc quoting.cc resident.cc roles.cc scene_dataset.cc
          setting_kinds.cc settings.cc signals.cc split.cc status.cc team_file.cc team_plan.cc
          network_profile.cc settings_table.cc toml_reader.cc
          live/follow_lines.cc live/follower.cc live/journal.cc live/leader.cc live/logbook.cc
          live/muster.cc live/news.cc live/offers.cc live/readout.cc live/replay.cc
          live/track.cc
  PUBLIC covey_net covey_report covey_team
  PRIVATE covey_agent covey_agent_larpg covey_io covey_proto covey_reconcile covey_scene_io
          covey_server covey_server_larpg nlohmann_json::nlohmann_json PkgConfig::ZeroMQ
          tomlplusplus::tomlplusplus)
