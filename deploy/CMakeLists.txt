covey_library(deploy
  SOURCES address.cc child.cc control_line.cc descriptor.cc evaluate.cc in_process.cc launched_member.cc launcher.cc
          member.cc mission_files.cc problem.cc quantity.cc roles.cc settings.cc signals.cc split.cc team_file.cc
          team_plan.cc
  PUBLIC covey_report covey_team
  PRIVATE covey_agent covey_io covey_server spdlog::spdlog tomlplusplus::tomlplusplus)
